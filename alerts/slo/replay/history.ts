import { formatDuration } from '../../../lib/service/duration.js';
import { isInputError } from '../../../lib/service/problems.js';
import type { SloPlan } from '../plan.js';
import { sampledEvents } from '../sampled.js';
import { CounterSource } from '../source.js';
import { type Counter, groupOf, keyOf, type Labels, Tally } from './tally.js';

/** Evaluations at `start`, `start + step` and so on up to `end`, in seconds. */
export type Span = Readonly<Record<'start' | 'end' | 'step', number>>;

interface Series {
  readonly labels: Labels;
  readonly points: readonly (readonly [seconds: number, value: number])[];
}

export interface HistorySource {
  queryRange(query: string, span: Span): Promise<readonly Series[]>;
}

/** The events of one group at each evaluation. `total` is NaN where there was no data. */
export interface GroupEvents {
  readonly labels: Labels;
  readonly total: Float64Array;
  readonly part: Float64Array;
}

export interface History {
  readonly span: Span;
  readonly partIs: 'good' | 'bad';
  readonly groups: readonly GroupEvents[];
}

/** Prometheus refuses more than 11,000. */
const MOST_STEPS_PER_QUERY = 10_000;
const FIRST_STEPS_PER_QUERY = 500;
const POINTS_PER_QUERY = 500_000;
const ASKED_TOO_MUCH = /too many samples|maximum resolution|timed out|timeout|limit/i;

const stepsIn = ({ start, end, step }: Span) => Math.floor((end - start) / step) + 1;

/** Runs the queries over one piece of the span after another, each as large as the server and memory allow. */
async function* inPieces(source: HistorySource, queries: readonly string[], span: Span) {
  const count = stepsIn(span);
  let size = FIRST_STEPS_PER_QUERY;
  let most = MOST_STEPS_PER_QUERY;
  for (let first = 0; first < count; ) {
    const length = Math.min(size, count - first);
    const start = span.start + first * span.step;
    const piece = { start, end: start + (length - 1) * span.step, step: span.step };
    let results: (readonly Series[])[];
    try {
      results = await Promise.all(queries.map((query) => source.queryRange(query, piece)));
    } catch (error) {
      if (length === 1 || !isInputError(error) || !ASKED_TOO_MUCH.test(error.problems[0]?.cause ?? ''))
        throw error;
      size = most = Math.ceil(length / 2);
      continue;
    }
    const columns = results.map((result) =>
      result.map(({ labels, points }) => {
        const values: (number | undefined)[] = new Array(length);
        for (const [time, value] of points) values[Math.round((time - start) / span.step)] = value;
        return { labels, values };
      }),
    );
    yield { first, length, columns };
    first += length;
    size = Math.min(most, size * 2, Math.ceil(POINTS_PER_QUERY / Math.max(1, results.flat().length)));
  }
}

class Groups {
  readonly byKey = new Map<string, GroupEvents>();

  constructor(
    private readonly plan: SloPlan,
    private readonly steps: number,
  ) {}

  of(series: Labels): GroupEvents {
    const labels = groupOf(this.plan, series);
    const group = this.byKey.get(keyOf(labels)) ?? {
      labels,
      total: new Float64Array(this.steps).fill(Number.NaN),
      part: new Float64Array(this.steps),
    };
    this.byKey.set(keyOf(labels), group);
    return group;
  }
}

/** The events that the SLO's rules would have recorded over the span, had they been deployed at its start. */
export async function readHistory(
  source: HistorySource,
  plan: SloPlan,
  { start, end }: Omit<Span, 'step'>,
  onProgress: (share: number) => void = () => {},
): Promise<History> {
  const step = plan.stepSeconds;
  const span = { start: Math.ceil(start / step) * step, end: Math.floor(end / step) * step, step };
  const groups = new Groups(plan, Math.max(0, stepsIn(span)));
  const { counters } = plan;

  if (!counters) {
    const { total, part, partIs } = sampledEvents(plan);
    for await (const { first, length, columns } of inPieces(source, [total, part], span)) {
      for (const [index, side] of (['total', 'part'] as const).entries()) {
        for (const { labels, values } of columns[index] ?? []) {
          const events = groups.of(labels)[side];
          for (const [offset, value] of values.entries())
            if (value !== undefined) events[first + offset] = value;
        }
      }
      onProgress((first + length) / stepsIn(span));
    }
    return { span, partIs, groups: [...groups.byKey.values()] };
  }

  const readings = new CounterSource(plan, counters);
  const previous = readings.readings('latest', ` offset ${formatDuration(step)}`);
  const newcomers = `(${readings.readings('earliest')}) unless on (job, instance) (${previous})`;
  const tally = new Tally(plan, counters);
  const groupOfCounter = new Map<Counter, GroupEvents>();

  for await (const { first, length, columns } of inPieces(
    source,
    [readings.readings('latest'), newcomers],
    span,
  )) {
    const [latest = [], earliest] = columns.map((all) =>
      all.map(({ labels, values }) => [tally.counterFor(labels), values] as const),
    );
    const earliestOf = new Map(earliest);
    for (const [counter] of latest) {
      const signOfLife = counter.side === 'alive' || counter.side === 'started';
      if (!signOfLife || plan.by.length === 0) groupOfCounter.set(counter, groups.of(counter.labels));
    }
    for (let offset = 0; offset < length; offset++) {
      const index = first + offset;
      for (const [counter, values] of latest) {
        const value = values[offset];
        if (value !== undefined) tally.read(counter, value, earliestOf.get(counter)?.[offset]);
      }
      tally.evaluate(span.start + index * step, (counter, events) => {
        const group = groupOfCounter.get(counter);
        if (!group) return;
        if (counter.side === counters.partIs) group.part[index] = (group.part[index] ?? 0) + events;
        else group.total[index] = (group.total[index] || 0) + (counter.side === 'total' ? events : 0);
      });
    }
    onProgress((first + length) / stepsIn(span));
  }
  return { span, partIs: counters.partIs, groups: [...groups.byKey.values()] };
}
