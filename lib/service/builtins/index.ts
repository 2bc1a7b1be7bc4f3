import type { MetricDefinition } from '../metrics.js';
import type { Service } from '../service.js';
import { apm, db } from './apm.js';
import { http } from './http.js';
import { library } from './library.js';
import { runtime } from './runtime.js';
import { health, jobs, pools } from './work.js';

/** Every metric that the library makes, so that apps, rules and dashboards agree on each name. */
export const BUILTINS = { http, runtime, jobs, pools, health, library, db, apm };

/** The built-in metrics that a service can have: in another language, OpenTelemetry's common ones. */
export function builtinsOf(service: Service): MetricDefinition[] {
  if (service.runtime === 'other') {
    const { info, cpu, memory } = runtime;
    const ofJobs = Object.keys(service.jobs).length > 0 ? [jobs.duration, jobs.lastSuccess] : [];
    return [...Object.values(http), ...Object.values(pools), db.operations, info, cpu, memory, ...ofJobs];
  }
  return Object.values(BUILTINS).flatMap((group) => Object.values<MetricDefinition>(group));
}
