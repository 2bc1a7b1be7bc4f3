import { DataqueryBuilder as LokiQuery } from '@grafana/grafana-foundation-sdk/loki';
import { DataqueryBuilder as PrometheusQuery } from '@grafana/grafana-foundation-sdk/prometheus';
import { DataqueryBuilder as TempoQuery } from '@grafana/grafana-foundation-sdk/tempo';
import type { Expression } from '../lib/promql/expression.js';
import { sourceRef } from './data-sources.js';

/** One query, or several under the names that the legend shows. */
export type Queries = Expression | Readonly<Record<string, Expression>>;

// By shape, not by class: a user's config may have loaded another copy of the query builder.
function isExpression(value: unknown): value is Expression {
  return typeof (value as Expression | undefined)?.toPromql === 'function';
}

/** Each query with its name, which is empty for a lone one. */
export function namedQueries(title: string, queries: Queries): [name: string, query: Expression][] {
  const named: [string, unknown][] = isExpression(queries) ? [['', queries]] : Object.entries(queries ?? {});
  if (named.length > 0 && named.every(([, query]) => isExpression(query)))
    return named as [string, Expression][];
  throw new TypeError(
    `The panel "${title}" has no query. Read a counter with .rate(), a histogram with .quantile(), and text with promql().`,
  );
}

export function refId(index: number): string {
  return String.fromCharCode(65 + (index % 26)) + (index < 26 ? '' : Math.floor(index / 26));
}

export function legendOf(name: string, labels: readonly string[]): string {
  return [name, ...labels.map((label) => `{{${label}}}`)].filter(Boolean).join(' ');
}

/** `range` is what the query's rates and increases cover, unless it names its own. */
export function prometheusTarget(query: Expression, range = '$__rate_interval'): PrometheusQuery {
  return new PrometheusQuery().datasource(sourceRef('prometheus')).expr(query.toPromql({ range }));
}

export function lokiTarget(logql: string, queryType: 'range' | 'instant' = 'range'): LokiQuery {
  return new LokiQuery().datasource(sourceRef('loki')).expr(logql).queryType(queryType);
}

export function tempoTarget(queryType: 'traceql' | 'serviceMap'): TempoQuery {
  return new TempoQuery().datasource(sourceRef('tempo')).queryType(queryType);
}
