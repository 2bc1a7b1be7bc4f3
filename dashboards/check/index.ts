import type { RuleFile } from '../../alerts/rule.js';
import type { Problem } from '../../lib/service/problems.js';
import type { Project } from '../../lib/service/project.js';
import type { PlacedDashboard } from '../model.js';
import { Catalogue, type ForeignMetric } from './catalogue.js';
import { checkDashboard, checkDuplicates } from './dashboards.js';
import { trustRawSlos } from './raw-slos.js';
import { checkRules } from './rules.js';
import { applyWaivers, unusedWaivers, type WaivedProblem, type Waiver } from './waivers.js';

export interface CheckOptions {
  /** Metrics that no definition has: `'node_load1'`, `'kube_*'`, or a `counter()`, whose use is then checked too. */
  readonly metrics?: readonly ForeignMetric[];
  readonly waive?: readonly Waiver[];
}

export interface CheckReport {
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
  readonly waived: readonly WaivedProblem[];
  /** How many queries were checked. */
  readonly queries: number;
}

/** Checks every query of the dashboards and rules against the definitions. */
export function checkProject(
  project: Project,
  {
    dashboards,
    rules,
  }: { readonly dashboards: readonly PlacedDashboard[]; readonly rules: readonly RuleFile[] },
  { metrics = [], waive = [] }: CheckOptions,
): CheckReport {
  const scope = { project, catalogue: new Catalogue(project, metrics) };
  const doubts = applyWaivers(trustRawSlos(scope), waive);
  const results = [
    checkRules(rules, scope),
    ...dashboards.map((dashboard) => checkDashboard(dashboard, scope)),
  ];
  const faults = applyWaivers(
    [...checkDuplicates(dashboards), ...results.flatMap(({ problems }) => problems)],
    waive,
  );
  const waived = [...faults.waived, ...doubts.waived];
  return {
    problems: faults.standing,
    warnings: [...doubts.standing, ...unusedWaivers(waive, waived)],
    waived,
    queries: results.reduce((sum, { queries }) => sum + queries, 0),
  };
}
