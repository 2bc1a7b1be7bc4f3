import type { AwsSettings } from '../../config/aws-settings.js';
import { addGeneratedSecret } from '../data/secret.js';
import { hostTagName } from '../host/host.js';
import type { Platform } from '../platform.js';
import { hostName, PORTS, STORE_PASSWORD_VARIABLE } from '../site.js';
import { addComponent } from '../tasks/component.js';
import { imageOf } from '../tasks/programs.js';
import { addGrafanaDatabase } from './grafana-database.js';
import { addPublicGrafana } from './grafana-public.js';
import { type Workspace, workspaceHost } from './managed-metrics.js';

const REPLICAS_SERVICE = 'grafana-replicas';

function forwardCommand(settings: AwsSettings): string {
  const { name, region, scale } = settings;
  const ask = (command: string, query: string) =>
    `$(aws ${command} --region ${region} --query '${query}' --output text)`;
  const session = (target: string) =>
    `aws ssm start-session --region ${region} --target "${target}" --document-name`;
  const ports = `portNumber=${PORTS.grafana},localPortNumber=${PORTS.grafana}`;
  if (!scale.grafana) {
    const filters = `Name=tag:Name,Values=${hostTagName(name)} Name=instance-state-name,Values=running`;
    const host = ask(
      `ec2 describe-instances --filters ${filters}`,
      'Reservations[0].Instances[0].InstanceId',
    );
    return `${session(host)} AWS-StartPortForwardingSessionToRemoteHost --parameters host=${hostName(settings, 'grafana')},${ports}`;
  }
  const task = ask(`ecs list-tasks --cluster ${name} --service-name ${REPLICAS_SERVICE}`, 'taskArns[0]');
  const runtime = ask(
    `ecs describe-tasks --cluster ${name} --tasks "$task"`,
    'tasks[0].containers[?name==`grafana`].runtimeId',
  );
  const container = `ecs:${name}_$(basename "$task")_${runtime}`;
  return `task=${task}; ${session(container)} AWS-StartPortForwardingSession --parameters ${ports}`;
}

/** Signs Grafana's queries with the task's role. Only Grafana's own task can reach it. */
function signer(settings: AwsSettings) {
  const { region } = settings;
  return {
    name: 'signer',
    image: imageOf(settings, 'sigv4Proxy'),
    essential: true,
    user: '65534:65534',
    command: [
      '--name=aps',
      `--region=${region}`,
      `--host=${workspaceHost(region)}`,
      `--port=127.0.0.1:${PORTS.signer}`,
    ],
  };
}

export function addGrafana(platform: Platform, workspace?: Workspace) {
  const { settings } = platform;
  const { scale, metricsStore } = settings;
  const password = addGeneratedSecret(platform, 'grafana-admin');
  const secretKey = addGeneratedSecret(platform, 'grafana-key');
  const entrance = settings.publicGrafana && addPublicGrafana(platform, settings.publicGrafana);
  const database = scale.grafana && addGrafanaDatabase(platform, scale.grafana);
  const storePassword = scale.metrics && metricsStore?.basicAuth?.password.secretsManager;

  const rendered = platform.bundle.backends.grafana;
  const bundle = {
    ...rendered,
    args: [...rendered.args, '--homepath=/usr/share/grafana'],
    env: { ...rendered.env, ...entrance?.env, ...database?.env },
  };
  const queries = ['aps:QueryMetrics', 'aps:GetLabels', 'aps:GetSeries', 'aps:GetMetricMetadata'];
  addComponent(platform, {
    name: 'grafana',
    program: 'grafana',
    members: [
      scale.grafana
        ? { id: REPLICAS_SERVICE, bundle, fargate: { memoryGiB: 2, copies: scale.grafana.replicas } }
        : { id: 'grafana', bundle },
    ],
    secretVariables: {
      GF_SECURITY_ADMIN_PASSWORD: password.arn,
      GF_SECURITY_SECRET_KEY: secretKey.arn,
      ...entrance?.secretVariables,
      ...database?.secretVariables,
      ...(storePassword && { [STORE_PASSWORD_VARIABLE]: storePassword }),
    },
    lateValues: { workspace: workspace?.id },
    sidecars: workspace && [signer(settings)],
    statements: workspace && [{ Action: queries, Resource: workspace.arn }],
    sessions: Boolean(scale.grafana),
    balancedPort: entrance && PORTS.grafana,
    targetGroupArn: entrance?.targetGroupArn,
    dependsOn: [
      ...password.ready,
      ...secretKey.ready,
      ...(entrance?.ready ?? []),
      ...(database?.ready ?? []),
    ],
  });
  return {
    forwardCommand: forwardCommand(settings),
    passwordCommand: `aws secretsmanager get-secret-value --region ${settings.region} --secret-id ${password.name} --query SecretString --output text`,
  };
}
