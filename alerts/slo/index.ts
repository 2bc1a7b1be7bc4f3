import { formatDuration } from '../../lib/service/duration.js';
import type { Problem } from '../../lib/service/problems.js';
import type { Project } from '../../lib/service/project.js';
import type { RuleFile, RuleGroup } from '../rule.js';
import { alertingRules } from './alerting-rules.js';
import { planSlos, type SloPlan } from './plan.js';
import { planProblems, planWarnings } from './problems.js';
import { recordingRules } from './recording-rules.js';

type SloProject = Pick<Project, 'services' | 'scrapeSeconds'>;

/** All of an SLO's rules share one group, because only there does Prometheus run rules in order. */
export function sloGroup(plan: SloPlan, grafanaUrl: string): RuleGroup {
  return {
    name: `slo/${plan.service.name}/${plan.key}`,
    interval: formatDuration(plan.stepSeconds),
    rules: [...recordingRules(plan), ...alertingRules(plan, grafanaUrl)],
  };
}

export function sloProblems({ services, scrapeSeconds }: SloProject): Problem[] {
  return services.flatMap((service) => planSlos(service, scrapeSeconds).flatMap(planProblems));
}

/** One file for each service that has SLOs. */
export function sloRules(
  project: SloProject,
  grafanaUrl: string,
): { rules: RuleFile[]; warnings: Problem[] } {
  const rules: RuleFile[] = [];
  const warnings: Problem[] = [];
  for (const service of project.services) {
    const plans = planSlos(service, project.scrapeSeconds);
    if (plans.length === 0) continue;
    rules.push({ name: `slo-${service.name}`, groups: plans.map((plan) => sloGroup(plan, grafanaUrl)) });
    warnings.push(...plans.flatMap(planWarnings));
  }
  return { rules, warnings };
}
