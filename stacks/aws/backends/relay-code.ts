import { toYaml } from '../../config/to-yaml.js';

export const HEARTBEAT = 'TidegaugeRelayHeartbeat';

// One alert a line, as a query string: `urlquery` is the one exact escape that every Go template has.
const pairs = (prefix: string, field: string) =>
  `{{ range .${field}.SortedPairs }}&${prefix}.{{ .Name | urlquery }}={{ .Value | urlquery }}{{ end }}`;
const MESSAGE = `{{ range .Alerts }}status={{ .Status }}&start={{ .StartsAt.Unix }}${pairs('labels', 'Labels')}${pairs('annotations', 'Annotations')}\n{{ end }}`;

/** For the workspace's own alert manager: it passes each alert on by itself, at once and again each minute. */
export function forwardingDefinition(topicArn: string, region: string): string {
  const forwarding = {
    route: {
      receiver: 'relay',
      group_by: ['...'],
      group_wait: '1s',
      group_interval: '15s',
      repeat_interval: '45s',
    },
    receivers: [
      {
        name: 'relay',
        sns_configs: [
          { topic_arn: topicArn, sigv4: { region }, send_resolved: true, subject: 'alert', message: MESSAGE },
        ],
      },
    ],
  };
  return toYaml({ alertmanager_config: toYaml(forwarding) });
}

/** The Lambda function. As Prometheus would, it tells every Alertmanager, and they agree on who notifies. */
export const RELAY_CODE = `import { promises as dns } from 'node:dns';

// A firing alert outlives this many seconds of silence from the workspace.
const LEASE = 600;

function parseAlert(line) {
  const fields = new URLSearchParams(line);
  const part = (prefix) =>
    Object.fromEntries(
      [...fields].filter(([key]) => key.startsWith(prefix)).map(([key, value]) => [key.slice(prefix.length), value]),
    );
  const start = Number(fields.get('start')) * 1000;
  const end = Date.now() + (fields.get('status') === 'firing' ? LEASE * 1000 : 0);
  return {
    labels: part('labels.'),
    annotations: part('annotations.'),
    startsAt: new Date(Math.min(start, end)).toISOString(),
    endsAt: new Date(end).toISOString(),
  };
}

export async function handler({ Records }) {
  const alerts = Records.flatMap(({ Sns }) => Sns.Message.split('\\n').filter(Boolean))
    .map(parseAlert)
    .filter(({ labels }) => labels.alertname !== '${HEARTBEAT}');
  const [name, port] = process.env.ALERTMANAGERS.split(':');
  const deliveries = (await dns.resolve4(name)).map(async (address) => {
    const response = await fetch(\`http://\${address}:\${port}/api/v2/alerts\`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(alerts),
      signal: AbortSignal.timeout(5000),
    });
    const answer = await response.text();
    if (!response.ok) throw new Error(\`\${address} answered \${response.status}: \${answer}\`);
  });
  await Promise.allSettled(deliveries);
  await Promise.any(deliveries);
}
`;
