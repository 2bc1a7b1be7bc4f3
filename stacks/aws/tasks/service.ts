import type { ITerraformDependable } from 'cdktf';
import { Construct } from 'constructs';
import { InputError } from '../../../lib/service/problems.js';
import type { BackendBundle } from '../../config/site.js';
import { TerraformData } from '../../terraform-data.js';
import { attribute } from '../data/kept.js';
import { hostMemoryMiB } from '../host/memory.js';
import { MOUNT } from '../host/scripts.js';
import { terraformJson } from '../json.js';
import type { Platform } from '../platform.js';
import { aws } from '../provider.js';
import { DIRS } from '../site.js';
import type { Component } from './component.js';
import { containerDefinitions } from './containers.js';
import { addAsset, packFiles } from './files.js';

/** One ECS service. */
export interface Member {
  readonly id: string;
  readonly bundle: BackendBundle;
  /** Without this it runs on the host, with its data on the volume. */
  readonly fargate?: {
    readonly memoryGiB: number;
    /** The index of the zone that it stays in. */
    readonly zone?: number;
    /** For tasks that are all alike. Otherwise there is one, which stops before its successor starts. */
    readonly copies?: number;
  };
}

interface Shared {
  readonly logGroup: string;
  readonly executionRoleArn: string;
  readonly taskRoleArn: string;
  readonly registryArn: string;
  readonly dependsOn: readonly ITerraformDependable[];
}

/** ECS allows 64 KiB. The rest is for the other fields, and for values that are not yet known. */
const MOST_CONTAINER_BYTES = 60 * 1024;

function checkSize(id: string, containers: string): void {
  const bytes = Buffer.byteLength(containers);
  if (bytes <= MOST_CONTAINER_BYTES) return;
  throw new InputError({
    place: `config > aws > task ${id}`,
    cause: `Its containers take ${Math.ceil(bytes / 1024)} KiB, which puts the task definition over ECS's limit of 64 KiB.`,
    mend: 'Use fewer secrets: each adds its name and its ARN.',
  });
}

function fargateSize(memoryGiB: number) {
  return {
    cpu: String(Math.min(2 ** Math.ceil(Math.log2(memoryGiB)) * 256, 16_384)),
    runtimePlatform: { operatingSystemFamily: 'LINUX', cpuArchitecture: 'ARM64' },
    ephemeralStorage: { sizeInGib: Math.min(200, Math.max(21, memoryGiB * 8)) },
  };
}

export function addService(
  platform: Platform,
  parent: Construct,
  component: Component,
  member: Member,
  shared: Shared,
) {
  const { settings, network, firewall, configBucket } = platform;
  const { id, bundle, fargate } = member;
  const scope = new Construct(parent, id);

  const asset = addAsset(scope, 'packed', packFiles(bundle.files));
  // After a failed deploy the old object still waits to be deleted, so undoing the edit must not reuse its key.
  const upload = new TerraformData(scope, 'upload', { triggersReplace: { sha256: asset.sha256 } });
  const key = `${component.name}/${id}/${asset.sha256.slice(0, 16)}-${upload.id}`;
  // The last files stay until the service runs on the new ones, for a rollback to use.
  const files = new aws.S3Object(scope, 'files', {
    bucket: configBucket.id,
    key,
    source: asset.path,
    lifecycle: { createBeforeDestroy: true },
  });

  const memoryMiB = fargate ? fargate.memoryGiB * 1024 : hostMemoryMiB(settings, component.name);
  const url = `s3://${configBucket.id}/${key}`;
  const containers = terraformJson(
    containerDefinitions(settings, {
      ...component,
      bundle,
      memoryMiB,
      logGroup: shared.logGroup,
      files: { url, sha256: asset.sha256 },
    }),
  );
  checkSize(id, containers);
  const launchType = fargate ? 'FARGATE' : 'EC2';
  const task = new aws.EcsTaskDefinition(scope, 'task', {
    family: `${settings.name}-${id}`,
    containerDefinitions: containers,
    requiresCompatibilities: [launchType],
    networkMode: 'awsvpc',
    memory: String(memoryMiB),
    ...(fargate && fargateSize(fargate.memoryGiB)),
    executionRoleArn: shared.executionRoleArn,
    taskRoleArn: shared.taskRoleArn,
    volume: Object.keys(DIRS).map((name) => ({
      name,
      hostPath: name === 'data' && !fargate ? `${MOUNT}/${component.name}` : undefined,
    })),
    // A rollback needs the last revision to be active.
    skipDestroy: true,
  });

  const groups = ['base' as const, component.name, ...(component.extraGroups ?? [])];
  const zone = fargate ? fargate.zone : 0;
  const overlapping = fargate?.copies !== undefined;
  const { targetGroupArn, balancedPort: containerPort } = component;
  const service = new aws.EcsService(scope, 'service', {
    name: id,
    cluster: platform.cluster.arn,
    taskDefinition: task.arn,
    launchType,
    desiredCount: fargate?.copies ?? 1,
    deploymentMinimumHealthyPercent: overlapping ? 100 : 0,
    deploymentMaximumPercent: overlapping ? 200 : 100,
    availabilityZoneRebalancing: overlapping ? 'ENABLED' : 'DISABLED',
    deploymentCircuitBreaker: { enable: true, rollback: true },
    waitForSteadyState: true,
    networkConfiguration: {
      subnets: zone === undefined ? network.privateSubnets : network.privateSubnets.slice(zone, zone + 1),
      securityGroups: groups.map((group) => firewall.group(group)),
      assignPublicIp: false,
    },
    serviceRegistries: { registryArn: shared.registryArn },
    ...(targetGroupArn &&
      containerPort && {
        loadBalancer: [{ targetGroupArn, containerName: component.program, containerPort }],
        healthCheckGracePeriodSeconds: 300,
      }),
    enableExecuteCommand: component.sessions,
    propagateTags: 'SERVICE',
    timeouts: { create: '30m', update: '40m' },
    dependsOn: [files, ...shared.dependsOn, ...network.routes, ...(fargate ? [] : platform.host)],
  });
  // After a rollback the service is steady too, on the old revision.
  service.addOverride('lifecycle.postcondition', [
    {
      condition: `\${self.task_definition == ${attribute(task, 'arn')}}`,
      error_message: `The new ${id} did not become healthy, and ECS rolled it back. The cause is in the log group /tidegauge/${settings.name}/${component.name}.`,
    },
  ]);
  firewall.protect(service, groups);
  return service;
}
