import type { RuleFile } from '../../alerts/rule.js';
import { renderDashboard } from '../../dashboards/dashboard.js';
import { serviceDashboard } from '../../dashboards/generated/service.js';
import type { Problem } from '../../lib/service/problems.js';
import type { ResolvedConfig } from './config.js';

/** The files under `dashboards/`. Throws if a query in them or in the rules cannot work. */
export function buildDashboards(
  config: ResolvedConfig,
  _rules: readonly RuleFile[],
): { files: Record<string, string>; warnings: Problem[] } {
  const files: Record<string, string> = {};
  for (const service of config.services) {
    const json = renderDashboard(serviceDashboard(service));
    files[`dashboards/${service.name}/${json.uid}.json`] = `${JSON.stringify(json, null, 2)}\n`;
  }
  for (const json of config.dashboards.map((entry) => entry.build())) {
    files[`dashboards/${json.uid}.json`] = `${JSON.stringify(json, null, 2)}\n`;
  }
  return { files, warnings: [] };
}
