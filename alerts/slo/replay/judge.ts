import type { Severity } from '../../../lib/service/slos/index.js';
import { historyNeeded } from '../alerting-rules.js';
import { maintenanceTest } from '../maintenance.js';
import type { SloPlan } from '../plan.js';
import { FORGET_SECONDS, SURPLUS_SECONDS } from '../recorded.js';
import { canSkew } from '../recording-rules.js';
import type { GroupEvents, History } from './history.js';
import type { Labels } from './tally.js';

export interface Episode {
  readonly severity: Severity;
  /** The first evaluation at which the alert fires, in seconds. */
  readonly start: number;
  /** The first at which it no longer does; undefined if it fires to the end. */
  end?: number;
}

export interface Verdict {
  readonly labels: Labels;
  readonly events: number;
  readonly badEvents: number;
  /** How long there were more good or bad events than events. */
  readonly badDataSeconds: number;
  /** The budget left at each evaluation; NaN where the rules would record none. */
  readonly budget: Float64Array;
  readonly episodes: readonly Episode[];
}

/** Sums over the latest evaluations. */
class RunningSum {
  private readonly sums = [0];

  constructor(private readonly step: number) {}

  add(value: number): void {
    this.sums.push(this.all + value);
  }

  over(seconds: number): number {
    const last = this.sums.length - 1;
    const first = Math.max(0, last - Math.ceil(seconds / this.step - 0.5));
    return Math.max(0, (this.sums[last] ?? 0) - (this.sums[first] ?? 0));
  }

  /** Unlike `over`, it may be negative. */
  get all(): number {
    return this.sums.at(-1) ?? 0;
  }
}

/** Does with a group's events what the recording and the burn rules do. */
export function judge(plan: SloPlan, { span, partIs }: History, group: GroupEvents): Verdict {
  const total = new RunningSum(span.step);
  const part = new RunningSum(span.step);
  const bad = new RunningSum(span.step);
  const burnRate = (seconds: number) => Math.min(1, bad.over(seconds) / total.over(seconds)) / plan.budget;
  const inMaintenance = maintenanceTest(plan);
  const skews = canSkew(plan);
  const budget = new Float64Array(group.total.length).fill(Number.NaN);
  const episodes: Episode[] = [];
  const open = new Map<Severity, Episode>();
  let since = 0;
  let lastSeen = -Infinity;
  let badDataSeconds = 0;

  for (const [index, events] of group.total.entries()) {
    const time = span.start + index * span.step;
    const present = !Number.isNaN(events);
    const counts = present && !inMaintenance(time);
    const [stepTotal, stepPart] = counts ? [events, group.part[index] ?? 0] : [0, 0];
    total.add(stepTotal);
    part.add(stepPart);
    const recent = total.over(SURPLUS_SECONDS);
    const surplus = part.over(SURPLUS_SECONDS) - recent > (skews ? Math.sqrt(recent) / 2 + 1 : recent / 1e6);
    if (surplus) badDataSeconds += span.step;
    bad.add(partIs === 'bad' ? stepPart : Math.max(stepTotal - stepPart, skews && !surplus ? -Infinity : 0));

    if (present && time - lastSeen >= FORGET_SECONDS) since = time;
    if (present) lastSeen = time;
    if (time - lastSeen < plan.windowSeconds && !(surplus && partIs === 'good')) {
      budget[index] = total.over(plan.windowSeconds) > 0 ? 1 - burnRate(plan.windowSeconds) : 1;
    }

    const burning = plan.tiers.filter(
      (tier) =>
        total.over(tier.shortSeconds) > 0 &&
        burnRate(tier.longSeconds) * Math.min(1, (time - since) / historyNeeded(tier)) > tier.burnRate &&
        burnRate(tier.shortSeconds) > tier.burnRate &&
        bad.over(tier.longSeconds) >= plan.minBadEvents,
    );
    for (const [severity, episode] of open) {
      if (burning.some((tier) => tier.severity === severity)) continue;
      episode.end = time;
      open.delete(severity);
    }
    for (const { severity } of burning) {
      if (open.has(severity)) continue;
      const episode = { severity, start: time };
      open.set(severity, episode);
      episodes.push(episode);
    }
  }
  return {
    labels: group.labels,
    events: total.all,
    badEvents: Math.max(0, bad.all),
    badDataSeconds,
    budget,
    episodes,
  };
}
