import { dashboardUid } from '../../alerts/dashboard-uid.js';
import { query } from '../../lib/promql/query.js';
import type { Service } from '../../lib/service/service.js';
import { type DashboardDefinition, row } from '../dashboard.js';
import { heatmap, timeseries } from '../panels.js';

export function serviceDashboard(service: Service): DashboardDefinition {
  const { requests } = query(service).http;
  const failed = requests.where({ http_response_status_code: { matches: '5..' } });
  return {
    uid: dashboardUid('service', service.name),
    title: `${service.name}: service`,
    description: service.description,
    panels: [
      row('Requests', [
        timeseries('Rate by route', requests.count.rate().sum('http_route')),
        timeseries('Errors by route', failed.count.rate().sum('http_route')),
        timeseries('p99 by route', requests.quantile(0.99, { by: ['http_route'] })),
        heatmap('Latency distribution', requests),
      ]),
    ],
  };
}
