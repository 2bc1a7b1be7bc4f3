import peers from './peers.cjs';

interface Peers {
  readonly api: typeof import('@opentelemetry/api');
  readonly core: typeof import('@opentelemetry/core');
  readonly resources: typeof import('@opentelemetry/resources');
  readonly sdk: typeof import('@opentelemetry/sdk-trace-base');
  readonly otlp: typeof import('@opentelemetry/otlp-transformer');
}

export const { core, resources, sdk, otlp } = peers as Peers;

/** A copy, because the package exports through getters, which are slow on the path of every request. */
export const api = { ...(peers as Peers).api };
