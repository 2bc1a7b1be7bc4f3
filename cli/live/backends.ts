import { DATA_SOURCES, type QueriedSource } from '../../dashboards/data-sources.js';
import { type DashboardQuery, variableQueryOf } from '../../dashboards/queries.js';
import type { TimeWindow } from './interpolate.js';

const TIMEOUT_SECONDS = 60;

/** What Grafana's service graph draws its edges from. */
export const SERVICE_GRAPH_QUERY =
  'sum by (client, server) (rate(traces_service_graph_request_total[$__range]))';

/** A backend that cannot be reached, as opposed to one that refuses a query. */
export class Unreachable extends Error {}

type Point = [time: number, value: string];
type Result = { metric?: Record<string, string>; stream?: object; value?: Point; values?: Point[] };
type Answer = { data?: { resultType?: string; result?: unknown[] } };

/** A series that holds only NaN draws nothing. */
function drawnSeries({ data }: Answer): Result[] {
  const results = (
    data?.resultType === 'scalar' ? [{ value: data.result }] : (data?.result ?? [])
  ) as Result[];
  return results.filter(
    ({ stream, value, values }) => stream || (values ?? [value]).some((point) => point?.[1] !== 'NaN'),
  );
}

/** Asks Prometheus, Loki and Tempo what Grafana's data sources would ask them. */
export class Backends {
  constructor(private readonly urls: Readonly<Record<QueriedSource, string>>) {}

  private async get<Body>(source: QueriedSource, path: string, fields: object, post = false): Promise<Body> {
    const base = this.urls[source].replace(/\/+$/, '');
    const form = new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== ''));
    const response = await fetch(post ? base + path : `${base}${path}?${form}`, {
      ...(post && { method: 'POST', body: form }),
      signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000),
    }).catch((error: Error) => {
      if (error.name === 'TimeoutError') throw new Error(`There was no answer within ${TIMEOUT_SECONDS} s.`);
      throw new Unreachable(`${DATA_SOURCES[source].name} does not answer at ${base}.`);
    });
    const text = await response.text();
    if (response.ok) return JSON.parse(text);
    const reason = /"error":\s*("(?:[^"\\]|\\.)*")/.exec(text)?.[1];
    throw new Error(reason ? JSON.parse(reason) : `HTTP ${response.status}: ${text.trim().slice(0, 300)}`);
  }

  /** The series that a PromQL query draws: over the window, or with `instant` at its end. */
  async series(query: string, { start, end, step }: TimeWindow, instant: boolean): Promise<Result[]> {
    if (instant)
      return drawnSeries(await this.get('prometheus', '/api/v1/query', { query, time: end }, true));
    // Grafana ends on a whole step. Ending now finds what has only just arrived, too.
    const aligned = { start: start + ((end - start) % step), end, step };
    return drawnSeries(await this.get('prometheus', '/api/v1/query_range', { query, ...aligned }, true));
  }

  /** The values that a variable's query lists. */
  async values({ source, target }: DashboardQuery, text: string, window: TimeWindow): Promise<string[]> {
    const { start, end } = window;
    const { query, label = target.label } = variableQueryOf(text);
    const list = async (from: QueriedSource, path: string, fields = {}) =>
      (await this.get<{ data?: string[] }>(from, path, { start, end, ...fields })).data ?? [];
    const name = encodeURIComponent(String(label));
    if (source === 'loki')
      return list('loki', label ? `/loki/api/v1/label/${name}/values` : '/loki/api/v1/labels', { query });
    if (label) return list('prometheus', `/api/v1/label/${name}/values`, { 'match[]': query });
    if (/^\s*label_names/.test(text)) return list('prometheus', '/api/v1/labels', { 'match[]': query });
    if (!query) return list('prometheus', '/api/v1/label/__name__/values');
    return (await this.series(query, window, true)).map(({ metric = {} }) => {
      const labels = Object.entries(metric).map(([key, value]) => `${key}="${value}"`);
      return `{${labels.join(',')}}`;
    });
  }

  /** What a panel's or an annotation's query returns: series, log streams or traces. */
  async run({ source, target }: DashboardQuery, text: string, window: TimeWindow): Promise<unknown[]> {
    const { start, end, step } = window;
    if (source === 'prometheus')
      return this.series(text, window, target.instant === true && target.range !== true);
    if (source === 'loki' && target.queryType === 'instant') {
      return drawnSeries(await this.get('loki', '/loki/api/v1/query', { query: text, time: end }));
    }
    if (source === 'loki') {
      return drawnSeries(
        await this.get('loki', '/loki/api/v1/query_range', { query: text, start, end, step, limit: 20 }),
      );
    }
    const isMetrics = /\|\s*(?:rate|compare|\w+_over_time)\s*\(/.test(text);
    const path = isMetrics ? '/api/metrics/query_range' : '/api/search';
    const { traces, series } = await this.get<Record<string, unknown[] | undefined>>('tempo', path, {
      q: text,
      start,
      end,
    });
    return traces ?? series ?? [];
  }
}
