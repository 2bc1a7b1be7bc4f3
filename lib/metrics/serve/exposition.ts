import type { Family } from '../store/family.js';
import { escapeLabelValue } from '../store/labels.js';
import type { CounterSeries, Exemplar, HistogramSeries, Series } from '../store/series.js';

export type Format = 'text' | 'openmetrics';

export const CONTENT_TYPES = {
  text: 'text/plain; version=0.0.4; charset=utf-8',
  openmetrics: 'application/openmetrics-text; version=1.0.0; charset=utf-8',
};

/** Small enough to be made in well under a millisecond, so that a large scrape never stalls the app. */
export const CHUNK_LENGTH = 65_536;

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

/** Unlike +, join() gives one flat string, which later scrapes copy in one piece. */
const flat = (...parts: string[]) => parts.join('');

type Lines = (series: Series, atZero: boolean) => string;

function valueLines({ definition: { name } }: Family): Lines {
  return (series, atZero) => {
    series.head ??= flat(name, braced(series.labelText), ' ');
    return `${series.head}${atZero ? 0 : (series as CounterSeries).value}\n`;
  };
}

function histogramLines({ definition: { name }, bounds }: Family, format: Format): Lines {
  // A bound is spelt the same in both formats: Prometheus 2 would store "1" and "1.0" as two series.
  const tails = bounds.map((bound) => flat(formatNumber(bound), '"} '));
  return (series, atZero) => {
    const { labelText, counts, sum, exemplars } = series as HistogramSeries;
    series.head ??= flat(name, '_bucket{', labelText, labelText && ',', 'le="');
    const shown = format === 'openmetrics' && !atZero ? exemplars : undefined;
    let lines = '';
    let count = 0;
    for (let bucket = 0; bucket < tails.length; bucket++) {
      if (!atZero) count += counts[bucket] as number;
      const exemplar = shown?.[bucket];
      lines +=
        series.head + tails[bucket] + (exemplar ? `${count}${formatExemplar(exemplar)}\n` : `${count}\n`);
    }
    const labels = braced(labelText);
    return `${lines}${name}_sum${labels} ${atZero ? 0 : sum}\n${name}_count${labels} ${count}\n`;
  };
}

/** The families as text, in chunks. Counts in series born after `zeroAfter` are written as 0. */
export function* expose(families: Iterable<Family>, format: Format, zeroAfter = Infinity): Generator<string> {
  let chunk = '';
  for (const family of families) {
    const { name, help, kind } = family.definition;
    const linesOf = kind === 'histogram' ? histogramLines(family, format) : valueLines(family);
    chunk += header(name, help, kind, format);
    // A copy, because a gauge that is reset between two chunks would be listed twice.
    for (const series of [...family.series.values()]) {
      chunk += linesOf(series, kind !== 'gauge' && series.born > zeroAfter);
      if (chunk.length >= CHUNK_LENGTH) {
        yield chunk;
        chunk = '';
      }
    }
  }
  yield chunk;
}
