import type { Family } from '../store/family.js';
import { escapeLabelValue } from '../store/labels.js';
import type { CounterSeries, Exemplar, HistogramSeries } from '../store/series.js';

export type Format = 'text' | 'openmetrics';

export const CONTENT_TYPES = {
  text: 'text/plain; version=0.0.4; charset=utf-8',
  openmetrics: 'application/openmetrics-text; version=1.0.0; charset=utf-8',
};

/** Small enough to be made in well under a millisecond, so that a large scrape never stalls the app. */
export const CHUNK_LENGTH = 32_768;

export function header(name: string, help: string, type: string, format: Format): string {
  const open = format === 'openmetrics';
  const family = open && type === 'counter' ? name.slice(0, -'_total'.length) : name;
  // Only OpenMetrics escapes quotes in help.
  const text = open ? escapeLabelValue(help) : help.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
  return `# HELP ${family} ${text}\n# TYPE ${family} ${type}\n`;
}

export function formatNumber(value: number): string {
  return value === Infinity ? '+Inf' : value === -Infinity ? '-Inf' : `${value}`;
}

const braced = (labelText: string) => (labelText ? `{${labelText}}` : '');

function formatExemplar({ traceId, spanId, value, time }: Exemplar): string {
  return ` # {trace_id="${traceId}",span_id="${spanId}"} ${value} ${time / 1000}`;
}

function histogramLines(name: string, series: HistogramSeries, atZero: boolean, format: Format): string {
  const { labelText, bounds, counts } = series;
  const exemplars = format === 'openmetrics' && !atZero ? series.exemplars : undefined;
  const start = `${name}_bucket{${labelText}${labelText ? ',' : ''}le="`;
  let lines = '';
  let count = 0;
  for (let bucket = 0; bucket < bounds.length; bucket++) {
    if (!atZero) count += counts[bucket] as number;
    const exemplar = exemplars?.[bucket];
    // A bound is spelt the same in both formats: Prometheus 2 would store "1" and "1.0" as two series.
    lines += `${start}${formatNumber(bounds[bucket] as number)}"} ${count}${exemplar ? formatExemplar(exemplar) : ''}\n`;
  }
  const labels = braced(labelText);
  return `${lines}${name}_sum${labels} ${atZero ? 0 : series.sum}\n${name}_count${labels} ${count}\n`;
}

/** The families as text, in chunks. Counts in series born after `zeroAfter` are written as 0. */
export function* expose(families: Iterable<Family>, format: Format, zeroAfter = Infinity): Generator<string> {
  let chunk = '';
  for (const family of families) {
    const { name, help, kind } = family.definition;
    chunk += header(name, help, kind, format);
    // A copy, because a gauge that is reset between two chunks would be listed twice.
    for (const series of [...family.series.values()]) {
      const atZero = kind !== 'gauge' && series.born > zeroAfter;
      if (kind === 'histogram') chunk += histogramLines(name, series as HistogramSeries, atZero, format);
      else chunk += `${name}${braced(series.labelText)} ${atZero ? 0 : (series as CounterSeries).value}\n`;
      if (chunk.length >= CHUNK_LENGTH) {
        yield chunk;
        chunk = '';
      }
    }
  }
  yield chunk;
}
