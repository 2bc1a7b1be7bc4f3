import { renderCopyingPrometheus, renderScraper } from '../../config/backends/prometheus-remote.js';
import { discoveredServices } from '../discovery.js';
import type { Platform } from '../platform.js';
import type { Statement } from '../roles.js';
import { late } from '../site.js';
import { addComponent } from '../tasks/component.js';
import type { Member } from '../tasks/service.js';
import { type Workspace, workspaceHost } from './managed-metrics.js';

const DISCOVERY: Statement = {
  Action: [
    'ecs:ListClusters',
    'ecs:DescribeClusters',
    'ecs:ListServices',
    'ecs:DescribeServices',
    'ecs:ListTasks',
    'ecs:DescribeTasks',
    'ecs:DescribeContainerInstances',
    'ec2:DescribeInstances',
    'ec2:DescribeNetworkInterfaces',
    'ec2:DescribeAvailabilityZones',
  ],
  Resource: '*',
};

function members({ config, site, bundle, settings }: Platform): Member[] {
  const { name, region, scale, metricsStore } = settings;
  if (!scale.metrics) {
    const alone = metricsStore
      ? renderCopyingPrometheus(config, site, bundle.rules, metricsStore)
      : bundle.backends.prometheus;
    return [{ id: 'prometheus', bundle: alone }];
  }
  const { memoryGiB } = scale.metrics;
  const destination = metricsStore ?? {
    workspaceUrl: `https://${workspaceHost(region)}/workspaces/${late('workspace')}`,
    region,
  };
  return [0, 1].map((zone) => {
    const id = `prometheus-${zone}`;
    return {
      id,
      bundle: renderScraper(config, site, bundle.rules, { cluster: name, replica: id, destination }),
      fargate: { memoryGiB, zone },
    };
  });
}

export function addPrometheus(platform: Platform, workspace?: Workspace): void {
  const { config, settings, network } = platform;
  addComponent(platform, {
    name: 'prometheus',
    program: 'prometheus',
    members: members(platform),
    lateValues: { vpc: network.vpcId, account: platform.accountId, workspace: workspace?.id },
    statements: [
      ...(discoveredServices(config, settings).length > 0 ? [DISCOVERY] : []),
      ...(workspace ? [{ Action: 'aps:RemoteWrite', Resource: workspace.arn }] : []),
    ],
    dependsOn: workspace?.ready,
    whenStopped: settings.scale.metrics ? 'Scraping rests on the other one.' : 'No alert can fire.',
  });
}
