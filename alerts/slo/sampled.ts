import { selector } from '../../lib/promql/selector.js';
import { formatDuration, seconds } from '../../lib/service/duration.js';
import { listOf, type RawSlo, type TimeSlicesSlo } from '../../lib/service/slos/index.js';
import type { SloPlan } from './plan.js';
import { countersIn, isPerSecond, isSelector, oneLine, withWindow } from './raw-query.js';

/** The events of one evaluation, for an SLO that has no counters to take differences of. */
export interface StepEvents {
  readonly total: string;
  readonly part: string;
  readonly partIs: 'good' | 'bad';
}

const COMPARISONS = { below: '<', atMost: '<=', above: '>', atLeast: '>=' } as const;
const SHORTEST_RANGE_SECONDS = 120;

/** A rate needs two samples, and this leaves room for a late or a failed scrape. */
const SCRAPES_PER_RATE = 4;

export function sliceSeconds(slo: TimeSlicesSlo): number {
  return seconds(slo.slice ?? '1m');
}

export function aggregate(operator: string, plan: SloPlan, expression: string): string {
  const by = listOf<string>(plan.slo.by);
  return `${operator}${by.length > 0 ? ` by (${by.join(', ')}) ` : ''}(${expression})`;
}

/** NaN, which is what 0 / 0 gives when nothing happens, fails both comparisons. */
const finite = (query: string) => `(${query}) > -Inf < Inf`;

/** `weight` events while the query has a number, and none while it has only NaN. */
function whileMeasured(plan: SloPlan, query: string, weight: string): string {
  return `${aggregate('group', plan, finite(query))} * ${weight} or 0 * ${aggregate('group', plan, query)}`;
}

/** Undefined for a query that is more than a selector. */
export function sliceSelector(
  { service }: SloPlan,
  { gauge, probe, query }: TimeSlicesSlo,
): string | undefined {
  if (gauge)
    return selector(service.metrics[gauge.metric]?.name ?? '', { job: service.name }, gauge.where ?? {});
  const text = probe ?? query ?? '';
  return isSelector(text) ? oneLine(text) : undefined;
}

function sliceValue(plan: SloPlan, slo: TimeSlicesSlo): string {
  const slice = sliceSeconds(slo);
  const series = sliceSelector(plan, slo);
  // A millisecond short, or Prometheus 2 would also take in the last sample of the slice before.
  if (series) return `avg_over_time(${series}[${formatDuration(slice - 0.001)}]) or ${series}`;
  return withWindow(slo.query ?? '', formatDuration(Math.max(slice, SCRAPES_PER_RATE * plan.scrapeSeconds)));
}

function timeSlices(plan: SloPlan, slo: TimeSlicesSlo): StepEvents {
  const value = sliceValue(plan, slo);
  const weight = `${plan.stepSeconds} / ${sliceSeconds(slo)}`;
  const kept = Object.entries(COMPARISONS).flatMap(([option, operator]) => {
    const bound = slo[option as keyof typeof COMPARISONS];
    return bound === undefined
      ? []
      : [aggregate('min', plan, `(${finite(value)}) ${operator} bool ${bound}`)];
  });
  const goodShare = kept.length > 0 ? kept.join(' * ') : aggregate('avg', plan, finite(value));
  return { total: whileMeasured(plan, value, weight), part: `${goodShare} * ${weight}`, partIs: 'good' };
}

function rawQueries(plan: SloPlan, slo: RawSlo): StepEvents {
  const rangeSeconds = Math.max(SCRAPES_PER_RATE * plan.scrapeSeconds, SHORTEST_RANGE_SECONDS);
  const range = formatDuration(rangeSeconds);
  if (slo.errorRatio) {
    const ratio = withWindow(slo.errorRatio, range);
    const minutes = `${plan.stepSeconds} / 60`;
    const part = `(1 - ${aggregate('avg', plan, finite(ratio))}) * ${minutes}`;
    return { total: whileMeasured(plan, ratio, minutes), part, partIs: 'good' };
  }
  const events = (query = '') => {
    const counters = countersIn(query);
    const text = counters ? `rate(${counters}[${range}])` : withWindow(query, range);
    const countsWholeRange = !isPerSecond(text) && !text.includes('avg_over_time');
    return `${aggregate('sum', plan, finite(text))} * ${plan.stepSeconds}${countsWholeRange ? ` / ${rangeSeconds}` : ''}`;
  };
  return { total: events(slo.total), part: events(slo.good ?? slo.bad), partIs: slo.good ? 'good' : 'bad' };
}

/** For an SLO whose plan has no counters. */
export function sampledEvents(plan: SloPlan): StepEvents {
  const { slo } = plan;
  return slo.kind === 'timeSlices' ? timeSlices(plan, slo) : rawQueries(plan, slo as RawSlo);
}
