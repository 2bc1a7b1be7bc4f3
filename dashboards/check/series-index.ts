import { builtinsOf } from '../../lib/service/builtins/index.js';
import { type MetricDefinition, seriesNames } from '../../lib/service/metrics.js';
import type { Service } from '../../lib/service/service.js';

/** What is known about the series of one name. */
export interface SeriesFacts {
  readonly kind?: 'counter' | 'gauge';
  readonly labels: ReadonlySet<string>;
  /** Whether it may have labels beyond those. */
  readonly open: boolean;
  /** For each label whose values are all known, those values. */
  readonly values: ReadonlyMap<string, ReadonlySet<string>>;
  /** For buckets whose bounds are all known, those bounds. */
  readonly bounds?: readonly number[];
}

export type SeriesIndex = Map<string, SeriesFacts>;

/** All that a name alone tells, by Prometheus's conventions. */
export function guessedFacts(name: string): SeriesFacts {
  const isBucket = name.endsWith('_bucket');
  const kind = isBucket || name.endsWith('_total') ? 'counter' : undefined;
  return { kind, labels: new Set(isBucket ? ['le'] : []), open: true, values: new Map() };
}

/** Adds series to an index. Where the name is there already, only what holds for both is kept. */
export function addSeries(index: SeriesIndex, name: string, facts: SeriesFacts): void {
  const known = index.get(name);
  if (!known || known === facts) return void index.set(name, facts);
  const shared = [...known.values].filter(([label]) => facts.values.has(label));
  index.set(name, {
    kind: known.kind === facts.kind ? facts.kind : undefined,
    labels: new Set([...known.labels, ...facts.labels]),
    open: known.open || facts.open,
    values: new Map(
      shared.map(([label, values]) => {
        const added = [...(facts.values.get(label) ?? [])].filter((value) => !values.has(value));
        return [label, added.length > 0 ? new Set([...values, ...added]) : values];
      }),
    ),
  });
}

/** The series of metrics. `open` is for those that another library makes, which may add labels and values. */
export function indexOf(metrics: readonly MetricDefinition[], open: boolean, isBuiltin = false): SeriesIndex {
  const index: SeriesIndex = new Map();
  for (const metric of metrics) {
    const declared = open ? [] : Object.entries(metric.values ?? {});
    const values = new Map(declared.map(([label, choices]) => [label, new Set(choices)]));
    for (const name of seriesNames(metric)) {
      const le = metric.kind === 'histogram' && name.endsWith('_bucket') ? ['le'] : [];
      const labels = new Set([...metric.labels, ...le, 'job', 'instance']);
      // An SLO's threshold adds a bound to a built-in histogram.
      const bounds = metric.kind === 'histogram' && !open && !isBuiltin ? metric.buckets : undefined;
      addSeries(index, name, {
        kind: metric.kind === 'gauge' ? 'gauge' : 'counter',
        labels,
        open,
        values,
        bounds,
      });
    }
  }
  return index;
}

/** For each service, the indexes of its own and of its built-in series. Those of one runtime are shared. */
export function serviceIndexes(services: readonly Service[]): Map<string, SeriesIndex[]> {
  const builtins = new Map<boolean, SeriesIndex>();
  return new Map(
    services.map((service) => {
      const open = service.runtime === 'other';
      const shared = builtins.get(open) ?? indexOf(builtinsOf(service), open, true);
      builtins.set(open, shared);
      return [service.name, [indexOf(Object.values(service.metrics), open), shared]];
    }),
  );
}
