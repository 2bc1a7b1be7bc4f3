import { formatLabels, toText } from '../store/labels.js';
import type { PlainFamily, PlainSample } from '../store/plain.js';
import { CHUNK_LENGTH } from './chunk.js';
import { type Format, formatNumber, header } from './exposition.js';

export function labelTextOf(labels: PlainSample['labels'] = {}, names = Object.keys(labels)): string {
  const values = names.map((name) => toText(labels[name]));
  return formatLabels(names, values);
}

function typeIn(format: Format, { name, type }: PlainFamily, names: ReadonlySet<string>): string {
  if (format === 'text') return type;
  // OpenMetrics would add _total to a counter that lacks it, and the series would then depend on the format.
  const misnamed =
    type === 'counter' && (!name.endsWith('_total') || names.has(name.slice(0, -'_total'.length)));
  return misnamed || type === 'untyped' ? 'unknown' : type;
}

export function* exposePlain(families: readonly PlainFamily[], format: Format): Generator<string> {
  const names = new Set(families.map(({ name }) => name));
  let chunk = '';
  for (const family of families) {
    const type = typeIn(format, family, names);
    const takesExemplars = format === 'openmetrics' && (type === 'counter' || type === 'histogram');
    chunk += header(family.name, family.help, type, format);
    for (const { metricName = family.name, labels, value, exemplar } of family.values) {
      const text = labelTextOf(labels);
      chunk += `${metricName}${text && `{${text}}`} ${formatNumber(value)}`;
      if (takesExemplars && exemplar?.value !== undefined) {
        chunk += ` # {${labelTextOf(exemplar.labelSet)}} ${formatNumber(exemplar.value)} ${exemplar.timestamp}`;
      }
      chunk += '\n';
      if (chunk.length >= CHUNK_LENGTH) {
        yield chunk;
        chunk = '';
      }
    }
  }
  yield chunk;
}
