import type { Family } from './family.js';
import type { CounterSeries, Exemplar, HistogramSeries, Series } from './series.js';

export interface PlainExemplar {
  readonly labelSet: Readonly<Record<string, unknown>>;
  readonly value: number;
  /** Seconds since the Unix epoch. */
  readonly timestamp: number;
}

export interface PlainSample {
  /** The family's name unless given. */
  readonly metricName?: string | undefined;
  readonly labels: Readonly<Record<string, unknown>>;
  readonly value: number;
  readonly exemplar?: PlainExemplar | null | undefined;
}

/** A metric as prom-client's `getMetricsAsJSON` gives it: the form for everything but the plain scrape. */
export interface PlainFamily {
  readonly name: string;
  readonly help: string;
  readonly type: string;
  readonly aggregator?: string | undefined;
  readonly values: readonly PlainSample[];
}

function plainExemplar({ traceId, spanId, value, time }: Exemplar): PlainExemplar {
  return { labelSet: { trace_id: traceId, span_id: spanId }, value, timestamp: time / 1000 };
}

function samplesOf(series: Series): PlainSample[] {
  const { name, kind, labels: names } = series.family.definition;
  const pairs = names.map((label, index) => [label, series.labelValues[index]]);
  const labels = Object.fromEntries(pairs.filter(([, value]) => value));
  if (kind !== 'histogram') return [{ labels, value: (series as CounterSeries).value }];

  const { bounds, counts, sum, exemplars } = series as HistogramSeries;
  let count = 0;
  const buckets = bounds.map((bound, bucket) => {
    count += counts[bucket] as number;
    const exemplar = exemplars?.[bucket];
    return {
      metricName: `${name}_bucket`,
      labels: { ...labels, le: bound === Infinity ? '+Inf' : bound },
      value: count,
      exemplar: exemplar && plainExemplar(exemplar),
    };
  });
  return [
    ...buckets,
    { metricName: `${name}_sum`, labels, value: sum },
    { metricName: `${name}_count`, labels, value: count },
  ];
}

export function toPlain({ definition, series }: Family): PlainFamily {
  const { name, help, kind } = definition;
  const aggregator = (definition.kind === 'gauge' && definition.aggregate) || 'sum';
  return { name, help, type: kind, aggregator, values: [...series.values()].flatMap(samplesOf) };
}
