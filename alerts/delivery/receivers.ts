import type { SecretReference } from '../../lib/service/secret.js';
import { literal } from '../annotations.js';
import { MESSAGES } from './messages.js';
import {
  type DeliveryOptions,
  type EmailOptions,
  listOf,
  type PagerDutyOptions,
  type Receiver,
  type SlackOptions,
  type SnsOptions,
  type WebhookOptions,
} from './options.js';

/** Declares a secret under a name, and returns the file in which Alertmanager will find its value. */
export type SecretFile = (name: string, reference: SecretReference) => string;

function slack({ url, channel }: SlackOptions, secretFile: SecretFile) {
  return {
    api_url_file: secretFile('slack-url', url),
    channel: channel && literal(channel),
    title: MESSAGES.slackTitle,
    title_link: MESSAGES.dashboardUrl,
    fallback: MESSAGES.slackTitle,
    text: MESSAGES.slackBody,
  };
}

function pagerduty({ routingKey, url }: PagerDutyOptions, secretFile: SecretFile) {
  return {
    routing_key_file: secretFile('pagerduty-key', routingKey),
    url,
    description: MESSAGES.title,
    severity: '{{ if eq .CommonLabels.severity "page" }}critical{{ else }}warning{{ end }}',
    class: '{{ .CommonLabels.alertname }}',
    component: '{{ .CommonLabels.service }}',
    group: '{{ .CommonLabels.owner }}',
    details: { message: MESSAGES.body },
    links: [{ href: MESSAGES.dashboardUrl, text: 'Dashboard' }],
  };
}

function email(
  { to, from, server, username, password, requireTls = true }: EmailOptions,
  secretFile: SecretFile,
) {
  return {
    to: literal(listOf(to).join(', ')),
    from: literal(from),
    smarthost: server,
    auth_username: username,
    auth_password_file: password && secretFile('email-password', password),
    require_tls: requireTls,
    headers: { Subject: MESSAGES.title },
    text: MESSAGES.body,
    html: '',
  };
}

function sns({ topicArn, url }: SnsOptions) {
  return {
    topic_arn: topicArn,
    api_url: url && literal(url),
    sigv4: { region: topicArn.split(':')[3] },
    subject: MESSAGES.snsSubject,
    message: MESSAGES.body,
  };
}

function webhook({ url, bearerToken }: WebhookOptions, secretFile: SecretFile) {
  return {
    // Newer versions expand this URL as a template and older ones do not; both leave %7B alone.
    ...(typeof url === 'string'
      ? { url: url.replaceAll('{', '%7B') }
      : { url_file: secretFile('webhook-url', url) }),
    http_config: bearerToken && {
      authorization: { credentials_file: secretFile('webhook-token', bearerToken) },
    },
  };
}

const INTEGRATIONS = { slack, pagerduty, email, sns, webhook };

export const RECEIVER_KINDS = Object.keys(INTEGRATIONS) as (keyof Receiver)[];

/** The name in Alertmanager of the receiver that stands for these of ours. A route there has only one. */
export function combinedName(names: readonly string[]): string {
  return names.length > 0 ? [...new Set(names)].join('+') : '(nobody)';
}

/** Alertmanager's receiver that notifies all of `names`. */
export function renderReceiver(
  names: readonly string[],
  { receivers = {} }: DeliveryOptions,
  { secretFile, sendResolved }: { secretFile: SecretFile; sendResolved: boolean },
) {
  const kinds = RECEIVER_KINDS.map((kind) => {
    const render = INTEGRATIONS[kind] as (options: unknown, secretFile: SecretFile) => object;
    const configs = [...new Set(names)].flatMap((name) =>
      listOf(receivers[name]?.[kind]).map((options) => ({
        send_resolved: sendResolved,
        ...render(options, (secret, reference) => secretFile(`receiver-${name}-${secret}`, reference)),
      })),
    );
    return [`${kind}_configs`, configs] as const;
  });
  return Object.fromEntries(kinds.filter(([, configs]) => configs.length > 0));
}

/** The ARN of every topic that Alertmanager may publish to. */
export function snsTopics({ receivers = {} }: DeliveryOptions): string[] {
  return [...new Set(Object.values(receivers).flatMap(({ sns }) => sns?.topicArn ?? []))];
}
