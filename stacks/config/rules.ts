import type { RuleFile } from '../../alerts/rule.js';
import type { Problem } from '../../lib/service/problems.js';
import type { ResolvedConfig } from './config.js';
import type { Site } from './site.js';

export function buildRules(_config: ResolvedConfig, _site: Site): { rules: RuleFile[]; warnings: Problem[] } {
  return { rules: [], warnings: [] };
}
