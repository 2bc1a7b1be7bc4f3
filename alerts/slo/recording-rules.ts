import { formatDuration } from '../../lib/service/duration.js';
import { listOf } from '../../lib/service/slos/index.js';
import type { RecordingRule } from '../rule.js';
import { SLO_SERIES } from '../series.js';
import { countingFactor } from './maintenance.js';
import { decimal } from './numbers.js';
import { recordedLabel, type SloPlan } from './plan.js';
import {
  FORGET_SECONDS,
  type Recording,
  recorded,
  SINCE_SERIES,
  STEP_SERIES,
  SURPLUS_SECONDS,
  SURPLUS_SERIES,
} from './recorded.js';
import { aggregate, type StepEvents, sampledEvents } from './sampled.js';
import { CounterSource } from './source.js';
import { sumOfSteps, windowRules } from './windows.js';

/**
 * Whether good and total are measured apart, so that an event can reach one a moment before the other.
 * The bad events of an evaluation can then be negative, and the next takes that back.
 */
export function canSkew({ counters, slo }: SloPlan): boolean {
  if (counters) return !counters.oneHistogram;
  return slo.kind === 'raw' && slo.errorRatio === undefined;
}

function countedEvents(plan: SloPlan, source: CounterSource, partIs: StepEvents['partIs']): StepEvents {
  const idle = plan.by.length === 0 ? `\nor 0 * group(${source.now('alive', 'started')})` : '';
  const total = aggregate('sum', plan, source.events('total')) + idle;
  return { total, part: aggregate('sum', plan, source.events(partIs)), partIs };
}

/** Leaves maintenance out, and moves grouping labels out of the way of the SLO's own. */
function counting(plan: SloPlan, events: string): string {
  const factor = countingFactor(plan);
  const clashes = listOf<string>(plan.slo.by).filter((label) => label !== recordedLabel(label));
  const renamed = clashes.reduce(
    (inner, label) => `label_replace(${inner}, "${recordedLabel(label)}", "$1", "${label}", "(.*)")`,
    factor ? `(${events}) * ${factor}` : events,
  );
  return clashes.length > 0 ? `sum without (${clashes.join(', ')}) (${renamed})` : renamed;
}

function stepRules(plan: SloPlan, events: StepEvents): Recording[] {
  const total = recorded(plan, STEP_SERIES.total);
  const recentTotal = sumOfSteps(plan, STEP_SERIES.total, SURPLUS_SECONDS);
  const recentPart = sumOfSteps(plan, STEP_SERIES[events.partIs], SURPLUS_SECONDS);
  const tolerance = canSkew(plan) ? `sqrt(${recentTotal}) / 2 + 1` : `${recentTotal} / 1e6`;
  const zero = `0 * sum without (service, slo) (${total})`;
  const rules: Recording[] = [
    [STEP_SERIES.total, counting(plan, events.total)],
    [STEP_SERIES[events.partIs], `${counting(plan, events.part)}\nor ${zero}`],
    [SURPLUS_SERIES, `${recentPart} - ${recentTotal} > ${tolerance}`],
  ];
  if (events.partIs === 'bad') return rules;
  const bad = `${total} - ${recorded(plan, STEP_SERIES.good)}`;
  const signed = canSkew(plan) ? `(${bad} unless ${recorded(plan, SURPLUS_SERIES)}) or ` : '';
  return [...rules, [STEP_SERIES.bad, `${signed}clamp_min(${bad}, 0)`]];
}

function budgetRules(plan: SloPlan, partIs: StepEvents['partIs']): Recording[] {
  const budget = decimal(plan.budget);
  const badShare = (bad: string, events: string) => `clamp_max(${bad} / (${events} > 0), 1)`;
  const events = recorded(plan, SLO_SERIES.events, plan.windowSeconds);
  const bad = recorded(plan, SLO_SERIES.badEvents, plan.windowSeconds);
  // With too many good events, any reading would look healthier than is known.
  const distrust = partIs === 'good' ? ` unless ${recorded(plan, SURPLUS_SERIES)}` : '';
  const reading = (value: string) => `sum without (window) (${value})${distrust}`;
  const burn = badShare(recorded(plan, SLO_SERIES.badEvents), recorded(plan, SLO_SERIES.events));
  const left = `clamp_min(${recorded(plan, SLO_SERIES.budgetRatio)}, 0) * ${plan.windowSeconds}`;
  const pace = recorded(plan, SLO_SERIES.burnRate, plan.paceSeconds);
  return [
    [SLO_SERIES.burnRate, `${burn} / ${budget}`],
    [SLO_SERIES.sli, reading(`1 - ${badShare(bad, events)}`)],
    [SLO_SERIES.budgetRatio, reading(`1 - ${badShare(bad, events)} / ${budget} or 1 + 0 * ${events}`)],
    [SLO_SERIES.budgetEvents, reading(`${events} * ${budget} - ${bad}`)],
    [SLO_SERIES.secondsLeft, `${left} / ignoring (window) (${pace} > 1)`],
    [SLO_SERIES.objective, `vector(${decimal(plan.objective)})`],
  ];
}

/** In the order in which they must run. Only `service` and `slo` name them, so other edits break no series. */
export function recordingRules(plan: SloPlan): RecordingRule[] {
  const { counters, service, key } = plan;
  const source = counters && new CounterSource(plan, counters);
  const events = counters && source ? countedEvents(plan, source, counters.partIs) : sampledEvents(plan);
  const total = recorded(plan, STEP_SERIES.total);
  const known = `last_over_time(${recorded(plan, SINCE_SERIES)}[${formatDuration(FORGET_SECONDS)}])`;
  const entries: Recording[] = [
    ...stepRules(plan, events),
    [SINCE_SERIES, `(${known} and ${total}) or 0 * ${total} + time()`],
    ...windowRules(plan),
    ...budgetRules(plan, events.partIs),
  ];
  return [
    ...(source?.rules() ?? []),
    ...entries.map(([record, expr, labels]) => ({
      record,
      expr,
      labels: { service: service.name, slo: key, ...labels },
    })),
  ];
}
