import type { Problem } from '../lib/service/problems.js';
import type { Project } from '../lib/service/project.js';
import { routeWarnings } from './delivery/route-warnings.js';
import { type AlertingOptions, DEFAULT_STACK_OWNER } from './options.js';
import type { RuleFile } from './rule.js';

/** Every rule that is not an SLO's, and the warnings about where alerts go. */
export function otherRules(
  project: Project & { readonly alerting: AlertingOptions },
  _links: { readonly grafanaUrl: string },
): { rules: RuleFile[]; warnings: Problem[] } {
  const { services, exporters, alerting } = project;
  const owners = [...services, ...exporters].map(({ owner }) => owner);
  owners.push(alerting.stackOwner ?? DEFAULT_STACK_OWNER);
  return { rules: [], warnings: routeWarnings(alerting, [...new Set(owners)]) };
}
