import { SLO_SERIES } from '../../alerts/series.js';
import { tierCondition } from '../../alerts/slo/alerting-rules.js';
import type { SloPlan } from '../../alerts/slo/plan.js';
import { recorded, STEP_SERIES, SURPLUS_SERIES } from '../../alerts/slo/recorded.js';
import { tiersOf } from '../../alerts/slo/tiers.js';
import { durationInWords } from '../../alerts/slo/title.js';
import type { Labels, PrometheusApi } from '../prometheus-api.js';
import { percent, sloName } from './format.js';

export interface Check {
  readonly check: 'budget' | 'burn' | 'version';
  readonly subject: string;
  /** `skipped` is for a comparison that has nothing to compare with. */
  readonly result: 'pass' | 'fail' | 'no-data' | 'skipped';
  readonly detail: string;
}

/** Whether the deployed rules show budget above the floor, and no tier burning, whether or not it alerts. */
export async function budgetChecks(
  prometheus: PrometheusApi,
  plan: SloPlan,
  floor: number,
): Promise<Check[]> {
  const nameOf = ({ __name__, service, slo, window, ...group }: Labels) => sloName(plan, group);
  const noData = (detail: string, labels = {}): Check => ({
    check: 'budget',
    subject: nameOf(labels),
    result: 'no-data',
    detail,
  });
  const reporting = `last_over_time(${recorded(plan, STEP_SERIES.total)}[5m])`;
  const events = recorded(plan, SLO_SERIES.events, plan.windowSeconds);
  const [live, surplus, budgets] = await Promise.all([
    prometheus.query(reporting),
    prometheus.query(recorded(plan, SURPLUS_SERIES)),
    prometheus.query(`${recorded(plan, SLO_SERIES.budgetRatio)} and ignoring (window) ${events} > 0`),
  ]);

  const checks = budgets.map(
    ({ labels, value }): Check => ({
      check: 'budget',
      subject: nameOf(labels),
      result: value < floor ? 'fail' : 'pass',
      detail: `${percent(value)} of the budget is left; the floor is ${percent(floor)}`,
    }),
  );
  checks.push(
    ...surplus.map(({ labels }) => noData('there are more good or bad events than events', labels)),
  );
  if (live.length === 0)
    return [...checks, noData('nothing was recorded in 5 minutes: is it deployed, and the service up?')];
  if (checks.length === 0) return [noData('its window has no events')];

  const burning: Check[] = [];
  for (const tier of tiersOf(plan.slo, plan.scrapeSeconds)) {
    for (const { labels, value } of await prometheus.query(tierCondition(plan, tier))) {
      const detail = `the burn rate over ${durationInWords(tier.longSeconds)} is ${value.toFixed(1)}, above ${tier.burnRate}`;
      burning.push({ check: 'burn', subject: nameOf(labels), result: 'fail', detail });
    }
  }
  const calm: Check = { check: 'burn', subject: sloName(plan), result: 'pass', detail: 'no tier is burning' };
  return [...checks, ...(burning.length > 0 ? burning : [calm])];
}
