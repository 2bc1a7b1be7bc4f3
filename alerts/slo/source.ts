import { quote } from '../../lib/promql/selector.js';
import { formatDuration } from '../../lib/service/duration.js';
import type { RecordingRule } from '../rule.js';
import { shortHash } from '../short-hash.js';
import type { Counters } from './counters.js';
import type { SloPlan } from './plan.js';

/*
 * rate() and increase() extrapolate, and miss the first value of a series. These rules count instead: each
 * evaluation notes every counter, and the events are the difference from the previous note. The differences
 * add up exactly, however often or seldom the rules run. replay/tally.ts does the same for backtests.
 */

const READ = 'slo:source:read';
const RESTARTED = 'slo:source:restarted';
const MISSING_SINCE = 'slo:source:missing_since';
const HELD = 'slo:source:held';

/** `alive` and `started` are signs of an instance's life, which it gives even with no events to count. */
export type Side = 'total' | 'good' | 'bad' | 'alive' | 'started';

/** How long the last value of a missing series is remembered. */
export const HOLD_SECONDS = 6 * 3600;

/** All that a process counts is new if it started this recently. */
export const YOUNG_SECONDS = 300;

/** A start time that moves less than this has only followed the clock. */
export const START_DRIFT_SECONDS = 10;

/** Twice the export interval of OpenTelemetry's SDKs. */
const FOREIGN_RANGE_SECONDS = 120;

const SAME_INSTANCE = 'on (job, instance)';
const SAME_SERIES = 'ignoring (slo_side)';

/** In seconds: the range of a reading, the age at which a series is missing, and how long a restart is recent. */
export function rangesOf({ service, slo, stepSeconds, scrapeSeconds, burnWindows }: SloPlan) {
  const minute = Math.max(stepSeconds, Math.min(60, ...burnWindows));
  const foreign = service.delivery === 'push' || slo.kind === 'raw';
  // Any one sample may be late, so it takes two to go missing.
  const fresh = Math.max(minute, 2 * scrapeSeconds, foreign ? FOREIGN_RANGE_SECONDS : 0);
  return { minute, fresh, restart: fresh + stepSeconds / 2 };
}

/** The rules and expressions that turn an SLO's counters into events. */
export class CounterSource {
  /** It changes with the selectors, so that an edited SLO does not take old counters for new ones. */
  private readonly id: string;

  constructor(
    private readonly plan: SloPlan,
    private readonly counters: Counters,
  ) {
    const digest = shortHash(`${counters.total}\n${counters.part}`);
    this.id = `${plan.service.name}/${plan.key}/${digest}`;
  }

  /**
   * The counters' values. The latest is the highest of the last minute, which just after a restart is the old
   * process's last. The earliest is where the count begins for an instance that was not known.
   */
  readings(which: 'latest' | 'earliest', modifier = ''): string {
    const { total, part, partIs, job } = this.counters;
    const { minute, fresh } = rangesOf(this.plan);
    const over = (how: string, series: string, range = fresh) => {
      const value = `${how}_over_time(${series}[${formatDuration(range)}]${modifier})`;
      // Dropping `le` joins the spellings of a bound.
      return /[{,] ?le ?=/.test(series) ? `max without (le) (${value})` : value;
    };
    const latest = (series: string) =>
      fresh > minute ? `(${over('max', series, minute)} or ${over('max', series)})` : over('max', series);
    // NaN fails every comparison.
    const counter = (series: string) => `${which === 'latest' ? latest(series) : over('min', series)} < Inf`;

    const sides: [Side, string][] = [
      ['total', counter(total)],
      [partIs, counter(part)],
    ];
    if (job) {
      const alive = `${over('max', `up{${job}}`)} == 1 or ${over('max', `target_info{${job}}`)}`;
      const started = `${over('min', `process_start_time_seconds{${job}}`)} > 0`;
      sides.push(
        ['alive', `group by (job, instance) (${alive})`],
        ['started', `max by (job, instance) (${started})`],
      );
    }
    return sides
      .map(([side, value]) => `label_replace(${value}, "slo_side", "${side}", "", "")`)
      .join('\nor ');
  }

  rules(): RecordingRule[] {
    const now = this.now();
    const recalled = this.recalled();
    const fell = `${this.now('total')} < ${this.recalled('total')}`;
    const startedAgain = `${this.now('started')} > ${this.recalled('started')} + ${START_DRIFT_SECONDS}`;
    const firstMissed = `0 * ${now} offset 1ms + time()`;
    const justRestarted = `last_over_time(${this.series(RESTARTED)}[${formatDuration(rangesOf(this.plan).restart)}])`;
    const expressions = {
      [READ]: `((${this.readings('earliest')}) unless ${SAME_INSTANCE} ${recalled})\nor ${this.readings('latest')}`,
      [RESTARTED]: `group by (job, instance) (${fell} or ${startedAgain})`,
      [MISSING_SINCE]: `(${firstMissed} or ${this.series(MISSING_SINCE)}) > time() - ${HOLD_SECONDS} unless ${now}`,
      [HELD]: `${recalled} and ${this.series(MISSING_SINCE)}\nunless ${SAME_INSTANCE} ${justRestarted}`,
    };
    return Object.entries(expressions).map(([record, expr]) => ({
      record,
      expr,
      labels: { slo_source: this.id },
    }));
  }

  /** For each series of one side, its events since the previous evaluation. */
  events(side: Side): string {
    const now = this.now(side);
    const young = `abs(time() - ${this.now('started')}) < ${YOUNG_SECONDS}`;
    const watched = `${SAME_INSTANCE} (${this.recalled()} or ${young})`;
    if (!this.counters.oneHistogram) {
      return `${now} - ${this.before(side)} >= 0\nor (${now} and ${watched})\nor 0 * ${now}`;
    }
    // A count and its bucket restart together, and neither says anything without the other.
    const { partIs } = this.counters;
    const other = side === 'total' ? partIs : 'total';
    const counted = [
      `(${now} and ${SAME_SERIES} ${this.now('total', partIs)} < ${this.before('total', partIs)})`,
      `(${now} - ${this.before(side)} and ${SAME_SERIES} ${this.before(other)})`,
      `(${now} unless ${SAME_SERIES} ${this.before('total', partIs)} and ${watched})`,
    ];
    return `(${counted.join('\nor ')})\nand ${SAME_SERIES} ${this.now(other)}\nor 0 * ${now}`;
  }

  /** The series that this evaluation read, of the given sides or of all. */
  now(...sides: Side[]): string {
    return this.series(READ, sides);
  }

  /** The counts that have no bucket at the threshold. */
  unmeasured(): string {
    return `${this.now('total')} unless ${SAME_SERIES} ${this.now(this.counters.partIs)}`;
  }

  /** What the previous evaluation knew. */
  private recalled(...sides: Side[]): string {
    return `(${this.series(READ, sides)} offset 1ms or ${this.series(HELD, sides)} offset 1ms)`;
  }

  /** The same, less the missing series of instances that have restarted: those begin again at zero. */
  private before(...sides: Side[]): string {
    const held = `${this.series(HELD, sides)} offset 1ms unless ${SAME_INSTANCE} ${this.series(RESTARTED)}`;
    return `(${this.series(READ, sides)} offset 1ms or (${held}))`;
  }

  private series(name: string, sides: readonly Side[] = []): string {
    const side = sides.length === 0 ? '' : `, slo_side${sides.length > 1 ? '=~' : '='}"${sides.join('|')}"`;
    return `${name}{slo_source=${quote(this.id)}${side}}`;
  }
}
