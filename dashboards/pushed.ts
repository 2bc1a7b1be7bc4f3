import type { Project } from '../lib/service/project.js';
import type { PlacedDashboard } from './model.js';
import { queriesOf } from './queries.js';

/** How often OpenTelemetry's SDKs export unless they are told otherwise. */
const PUSH_INTERVAL = '1m';

/**
 * `$__rate_interval` spans four scrapes, which may hold a single pushed sample, and so no rate. Grafana takes
 * a query's own minimum step for its scrape interval, so each query that can read a pushing service gets one.
 */
export function allowForPushes(dashboards: readonly PlacedDashboard[], { services }: Project): void {
  const pushing = new Set(services.filter(({ delivery }) => delivery === 'push').map(({ name }) => name));
  if (pushing.size === 0) return;
  for (const { source, text, target } of dashboards.flatMap(({ json }) => queriesOf(json))) {
    if (source !== 'prometheus' || !text.includes('$__rate_interval')) continue;
    const jobs = [...text.matchAll(/\bjob="([^"]*)"/g)].map(([, job = '']) => job);
    const readsAllServices = jobs.length === 0 && /\bjob!~/.test(text);
    if (readsAllServices || jobs.some((job) => pushing.has(job))) target.interval ??= PUSH_INTERVAL;
  }
}
