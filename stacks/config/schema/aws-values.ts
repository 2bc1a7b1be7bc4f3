import { isIPv4 } from 'node:net';

/** By shape, so that a region that opens later works. China's regions lack services that the stack needs. */
export const REGION =
  /^(?:us|us-gov|eu|ap|ca|sa|me|af|il|mx)-(?:central|(?:north|south)(?:east|west)?|east|west)-[1-9]$/;

/**
 * The types whose interface trunk has room for six tasks. A `-flex.large` has three branch interfaces, by the
 * table of limits in AWS's amazon-vpc-resource-controller-k8s.
 */
export const HOST_TYPE = /^([cmr])[6-9]([gia])[a-z]*(?:-flex(?!\.large))?\.(\d{0,2}x)?large$/;

/** AWS's limit on the inbound rules of a security group. */
export const MOST_RULES_IN_A_GROUP = 60;

const GIB_PER_CPU: Readonly<Record<string, number>> = { c: 2, m: 4, r: 8 };

export function describeHostType(instanceType: string) {
  const [, family = '', processor, multiple] = HOST_TYPE.exec(instanceType) ?? [];
  const cpus = multiple ? 4 * (Number.parseInt(multiple, 10) || 1) : 2;
  return { memoryGiB: cpus * (GIB_PER_CPU[family] ?? 0), arm: processor === 'g' };
}

/** The prefix length of an IPv4 range that is written with its first address, else undefined. */
export function parseCidr(value: unknown): number | undefined {
  const [, first = '', length] =
    /^([\d.]+)\/(0|[1-9]\d?)$/.exec(typeof value === 'string' ? value : '') ?? [];
  const bits = Number(length);
  if (!isIPv4(first) || bits > 32) return undefined;
  const number = first.split('.').reduce((sum, part) => sum * 256 + Number(part), 0);
  return number % 2 ** (32 - bits) === 0 ? bits : undefined;
}
