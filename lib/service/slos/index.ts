import { type Duration, seconds } from '../duration.js';
import type { MetricDefinitions } from '../metrics.js';
import type { JobDefinitions, Service } from '../service.js';

interface SloOptions {
  /** The percentage of events that must be good, such as 99.9. */
  readonly target: number;
  /** The rolling window. Default `'30d'`. */
  readonly window?: Duration;
  readonly description?: string;
}

export interface AvailabilitySlo extends SloOptions {
  readonly kind: 'availability';
}

export interface LatencySlo extends SloOptions {
  readonly kind: 'latency';
  readonly threshold: Duration;
}

export type Slo<
  _Metrics extends MetricDefinitions = MetricDefinitions,
  _Jobs extends JobDefinitions = JobDefinitions,
> = AvailabilitySlo | LatencySlo;

/** The share of requests that are not answered with a 5xx status. */
export function availability(options: SloOptions): AvailabilitySlo {
  return { ...options, kind: 'availability' };
}

/** The share of requests that are answered within the threshold. */
export function latency(options: Omit<LatencySlo, 'kind'>): LatencySlo {
  return { ...options, kind: 'latency' };
}

export function windowSeconds(slo: Slo): number {
  return seconds(slo.window ?? '30d');
}

/** The bucket bounds that a service's SLOs need on a built-in histogram, beside its default ones. */
export function boundsNeededBySlos(service: Service, histogram: 'requests' | 'jobs'): number[] {
  if (histogram === 'jobs') return [];
  return Object.values(service.slos).flatMap((slo) =>
    slo.kind === 'latency' ? [seconds(slo.threshold)] : [],
  );
}
