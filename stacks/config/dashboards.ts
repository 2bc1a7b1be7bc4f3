import type { RuleFile } from '../../alerts/rule.js';
import type { Problem } from '../../lib/service/problems.js';
import type { ResolvedConfig } from './config.js';

/** The files under `dashboards/`. Throws if a query in them or in the rules cannot work. */
export function buildDashboards(
  _config: ResolvedConfig,
  _rules: readonly RuleFile[],
): { files: Record<string, string>; warnings: Problem[] } {
  return { files: {}, warnings: [] };
}
