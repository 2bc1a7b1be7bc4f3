import { Fn, type ITerraformDependable } from 'cdktf';
import { Construct } from 'constructs';
import { addKept, attribute } from '../data/kept.js';
import type { Platform } from '../platform.js';
import { aws } from '../provider.js';
import { addAsset } from '../tasks/files.js';
import { DAY, ruleNamespaces } from './managed-rules.js';
import { addRelay } from './relay.js';

export interface Workspace {
  readonly id: string;
  readonly arn: string;
  readonly ready: ITerraformDependable[];
}

export const workspaceHost = (region: string) => `aps-workspaces.${region}.amazonaws.com`;

/** Amazon Managed Service for Prometheus: it stores the series and evaluates every rule. */
export function addManagedMetrics(platform: Platform): Workspace {
  const { config, settings, site, bundle } = platform;
  // Workspaces are found by the start of their alias, and no stack's name has a slash.
  const alias = `${settings.name}/metrics`;
  const { id, ready } = addKept(platform, 'metrics', {
    type: 'AWS::APS::Workspace',
    properties: { Alias: alias },
    find: ({ scope, id: step, dependsOn }) =>
      `data.${attribute(new aws.DataAwsPrometheusWorkspaces(scope, step, { aliasPrefix: alias, dependsOn }), 'workspace_ids')}`,
    erase: (workspaceId) => [`amp delete-workspace --workspace-id ${workspaceId}`],
  });
  const workspace = { id, arn: platform.arn('aps', `workspace/${id}`), ready };

  const scope = new Construct(platform.scope, 'metrics');
  const inWorkspace = { workspaceId: id, dependsOn: ready };
  new aws.PrometheusWorkspaceConfiguration(scope, 'retention', {
    ...inWorkspace,
    retentionPeriodInDays: Math.ceil(config.retentionSeconds.metrics / DAY),
  });
  const rules = new Construct(scope, 'rules');
  for (const { name, yaml } of ruleNamespaces(config, site, bundle)) {
    const file = new Construct(rules, name);
    new aws.PrometheusRuleGroupNamespace(file, 'namespace', {
      ...inWorkspace,
      name,
      data: Fn.file(addAsset(file, 'yaml', yaml).path),
    });
  }
  addRelay(platform, workspace);
  return workspace;
}
