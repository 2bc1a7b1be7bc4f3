import type { Duration } from '../../lib/service/duration.js';
import type { SecretReference } from '../../lib/service/secret.js';
import type { Severity } from '../../lib/service/slos/index.js';

export { listOf } from '../../lib/service/slos/index.js';

export interface SlackOptions {
  /** The URL of an incoming webhook. */
  readonly url: SecretReference;
  /** Default: the webhook's own channel. */
  readonly channel?: string;
}

export interface PagerDutyOptions {
  /** The integration key of an Events API v2 integration. */
  readonly routingKey: SecretReference;
  /** Another Events API endpoint, such as the European one. */
  readonly url?: string;
}

export interface EmailOptions {
  readonly to: string | readonly string[];
  readonly from: string;
  /** `host:port` of the SMTP server. */
  readonly server: string;
  readonly username?: string;
  readonly password?: SecretReference;
  /** Default true. */
  readonly requireTls?: boolean;
}

export interface SnsOptions {
  readonly topicArn: string;
  /** Another endpoint, such as a VPC endpoint. */
  readonly url?: string;
}

export interface WebhookOptions {
  /** A URL that is itself a secret is given by reference, which takes Alertmanager 0.26 or later. */
  readonly url: string | SecretReference;
  readonly bearerToken?: SecretReference;
}

/** A place where notifications go. With several kinds, each gets every notification. */
export interface Receiver {
  readonly slack?: SlackOptions;
  readonly pagerduty?: PagerDutyOptions;
  readonly email?: EmailOptions;
  readonly sns?: SnsOptions;
  readonly webhook?: WebhookOptions;
}

export interface Route {
  /** Default: every owner. */
  readonly owner?: string | readonly string[];
  /** Default: both. */
  readonly severity?: Severity;
  /** Keys of `receivers`. An empty list sends nothing, on purpose. */
  readonly to: string | readonly string[];
}

export interface Timing {
  /** How long a new alert waits for others of its group. Default `'30s'` for pages, `'5m'` for tickets. */
  readonly groupWait?: Duration;
  /** The least time between a group's notifications, its resolution included. Default `'5m'`. */
  readonly groupInterval?: Duration;
  /** When an unchanged notification is sent again. Default `'4h'` for pages, `'1d'` for tickets. */
  readonly repeatInterval?: Duration;
}

export interface DeliveryOptions {
  readonly receivers?: Readonly<Record<string, Receiver>>;
  /** The first that matches takes the alert, so a last one with only `to` is the default. */
  readonly routes?: readonly Route[];
  readonly timing?: { readonly page?: Timing; readonly ticket?: Timing };
  /** The receiver that gets the always-firing alert about once a minute, and raises the alarm when it stops. */
  readonly watchdogReceiver?: string;
}
