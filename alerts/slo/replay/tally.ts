import { listOf } from '../../../lib/service/slos/index.js';
import type { Counters } from '../counters.js';
import type { SloPlan } from '../plan.js';
import { HOLD_SECONDS, rangesOf, type Side, START_DRIFT_SECONDS, YOUNG_SECONDS } from '../source.js';

export type Labels = Readonly<Record<string, string>>;

/** The same text for the same labels, in whatever order. */
export function keyOf(labels: Labels): string {
  return JSON.stringify(Object.entries(labels).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The labels that the SLO is grouped by. */
export function groupOf(plan: SloPlan, labels: Labels): Labels {
  const by = listOf<string>(plan.slo.by);
  return Object.fromEntries(by.flatMap((label) => (labels[label] ? [[label, labels[label]]] : [])));
}

interface Instance {
  /** How many of its series are remembered. */
  remembered: number;
  restartedAt: number;
  startedAt: number | undefined;
}

/** One series of `CounterSource.readings`. */
export interface Counter {
  readonly side: Side;
  readonly labels: Labels;
  readonly instance: Instance;
  /** For a histogram: the bucket of a count, and the count of a bucket. */
  partner?: Counter;
  now?: number;
  before?: number;
  missingSince?: number;
}

/** Does with readings of counters what the rules of `CounterSource` do, one evaluation at a time. */
export class Tally {
  private readonly counters = new Map<string, Counter>();
  private readonly instances = new Map<string, Instance>();
  private readonly active = new Set<Counter>();
  private readonly restartSeconds: number;

  constructor(
    plan: SloPlan,
    private readonly source: Counters,
  ) {
    this.restartSeconds = rangesOf(plan).restart;
  }

  counterFor({ slo_side, ...labels }: Labels): Counter {
    const series = keyOf(labels);
    const known = this.counters.get(slo_side + series);
    if (known) return known;

    const name = JSON.stringify([labels.job, labels.instance]);
    const instance = this.instances.get(name) ?? {
      remembered: 0,
      restartedAt: -Infinity,
      startedAt: undefined,
    };
    this.instances.set(name, instance);
    const counter: Counter = { side: slo_side as Side, labels, instance };
    this.counters.set(slo_side + series, counter);

    const partnerSide = { total: this.source.partIs, [this.source.partIs]: 'total' }[counter.side as string];
    counter.partner = this.counters.get(partnerSide + series);
    if (counter.partner) counter.partner.partner = counter;
    return counter;
  }

  /** Gives a reading for the coming evaluation. */
  read(counter: Counter, latest: number, earliest = latest): void {
    counter.now = counter.instance.remembered > 0 ? latest : earliest;
    this.active.add(counter);
  }

  /** Reports the events of each series that was read. */
  evaluate(time: number, report: (counter: Counter, events: number) => void): void {
    for (const { side, now, before, instance } of this.active) {
      if (side === 'started') instance.startedAt = now;
      if (now === undefined || before === undefined) continue;
      if (side === 'started' ? now > before + START_DRIFT_SECONDS : side === 'total' && now < before)
        instance.restartedAt = time;
    }
    for (const counter of this.active) {
      if (counter.now !== undefined) report(counter, this.eventsOf(counter, counter.now, time));
    }
    for (const counter of this.active) this.remember(counter, time);
  }

  private eventsOf(counter: Counter, now: number, time: number): number {
    const { instance, partner } = counter;
    const recall = ({ before, missingSince }: Counter) =>
      missingSince !== undefined && instance.restartedAt === time ? undefined : before;
    const before = recall(counter);
    const young = instance.startedAt !== undefined && Math.abs(time - instance.startedAt) < YOUNG_SECONDS;
    const allIfWatched = instance.remembered > 0 || young ? now : 0;
    if (!this.source.oneHistogram) return before !== undefined && now >= before ? now - before : allIfWatched;

    if (partner?.now === undefined) return 0;
    const partnerBefore = recall(partner);
    if (now < (before ?? 0) || partner.now < (partnerBefore ?? 0)) return now;
    if (before !== undefined && partnerBefore !== undefined) return now - before;
    return before === undefined && partnerBefore === undefined ? allIfWatched : 0;
  }

  private remember(counter: Counter, time: number): void {
    const { instance, now } = counter;
    if (now !== undefined) {
      if (counter.before === undefined) instance.remembered++;
      counter.before = now;
      counter.now = counter.missingSince = undefined;
      return;
    }
    counter.missingSince ??= time;
    if (time - counter.missingSince < HOLD_SECONDS && time - instance.restartedAt >= this.restartSeconds)
      return;
    counter.before = counter.missingSince = undefined;
    instance.remembered--;
    this.active.delete(counter);
  }
}
