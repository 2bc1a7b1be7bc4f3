import type { LabelName, LabelsOf, MetricDefinition } from '../service/metrics.js';

/** The leading `labels` argument, which a metric without labels does not take. */
type Labelled<Metric extends MetricDefinition> = [LabelName<Metric>] extends [never]
  ? []
  : [labels: LabelsOf<Metric>];

/** What is left to give when a timer stops. */
type Remaining<Metric extends MetricDefinition, Given> = [Exclude<LabelName<Metric>, Given>] extends [never]
  ? []
  : [labels: Omit<LabelsOf<Metric>, Given & string>];

/**
 * A live counter.
 * @example telemetry.metrics.orders.inc({ plan: 'pro' })
 */
export interface Counter<Metric extends MetricDefinition> {
  /** Adds `amount`, or 1. */
  inc(...args: [...Labelled<Metric>, amount?: number]): void;
  /** Binds the labels once, for hot loops. The series starts at zero. */
  labels(labels: LabelsOf<Metric>): { inc(amount?: number): void };
}

/**
 * A live gauge.
 * @example telemetry.metrics.carts.collect((gauge) => gauge.set(carts.size))
 */
export interface Gauge<Metric extends MetricDefinition> {
  set(...args: [...Labelled<Metric>, value: number]): void;
  inc(...args: [...Labelled<Metric>, amount?: number]): void;
  dec(...args: [...Labelled<Metric>, amount?: number]): void;
  /** Binds the labels once, for hot loops. */
  labels(labels: LabelsOf<Metric>): {
    set(value: number): void;
    inc(amount?: number): void;
    dec(amount?: number): void;
  };
  /** Stops serving one series. */
  remove(labels: LabelsOf<Metric>): void;
  /** Stops serving every series; those with declared values return to zero. */
  reset(): void;
  /** Calls `callback`, which may be async, before each scrape. Returns a function that stops this. */
  collect(callback: (gauge: Gauge<Metric>) => unknown): () => void;
}

/**
 * A live histogram.
 * @example const stop = telemetry.metrics.packing.startTimer(); pack(); stop();
 */
export interface Histogram<Metric extends MetricDefinition> {
  observe(...args: [...Labelled<Metric>, value: number]): void;
  /** Binds the labels once, for hot loops. The series starts at zero. */
  labels(labels: LabelsOf<Metric>): { observe(value: number): void; startTimer(): () => number };
  /**
   * Starts a timer on the monotonic clock. The function returned takes the labels not given here,
   * observes the seconds that have passed, and returns them.
   */
  startTimer<Given extends LabelName<Metric> = never>(
    labels?: Pick<LabelsOf<Metric>, Given>,
  ): (...args: Remaining<Metric, Given>) => number;
}

export type LiveMetric<Metric extends MetricDefinition> = {
  counter: Counter<Metric>;
  gauge: Gauge<Metric>;
  histogram: Histogram<Metric>;
}[Metric['kind']];
