import { sendableNumber } from '../export/otlp.js';
import { truncate } from '../redact/text.js';
import type { Plain } from '../redact/values.js';

export type LogAttributes = Record<string, string | number | boolean>;

// Loki refuses a line with over 128 entries or 64 KB of metadata, and counts the resource's too.
const MOST_ATTRIBUTES = 80;
const MOST_BYTES = 48_000;
const LONGEST_KEY = 128;
const LONGEST_VALUE = 8192;
const DEEPEST_KEY = 4;

/** Names that Loki fills in, and those that dashboards filter on. */
const RESERVED = /^(?:trace_id|span_id|service_name|severity_(?:text|number)|tidegauge_kind)$/;

/** Loki's spelling of a name. Two attributes with the same spelling would be joined into one. */
const lokiName = (key: string) => key.replace(/[^a-zA-Z0-9]+/g, '_');

/**
 * Adds redacted fields to a line's own attributes, nested ones under dotted names, for as long as Loki's
 * limits allow. The first value for a name wins. Returns how many fields did not fit.
 */
export function addFields(attributes: LogAttributes, sources: readonly (Plain | undefined)[]): number {
  const taken = new Set<string>();
  let bytes = 0;
  let dropped = 0;
  for (const [key, value] of Object.entries(attributes)) {
    taken.add(lokiName(key));
    bytes += key.length + Buffer.byteLength(String(value));
  }

  function add(key: string, value: Plain, depth: number): void {
    if (value == null) return;
    if (typeof value === 'object' && !Array.isArray(value) && depth < DEEPEST_KEY) {
      for (const [name, item] of Object.entries(value)) add(depth ? `${key}.${name}` : name, item, depth + 1);
      return;
    }
    const name = lokiName(key);
    if (taken.has(name) || RESERVED.test(name)) return;
    const flat = typeof value === 'object' ? truncate(JSON.stringify(value), LONGEST_VALUE) : value;
    // Loki refuses a whole batch over one name that has no Latin letter or digit, or looks internal.
    const isUsable = /[a-zA-Z0-9]/.test(key.slice(0, LONGEST_KEY)) && !key.startsWith('__');
    const usable = isUsable ? key : `field${taken.size}.${key}`;
    const size = Buffer.byteLength(usable) + Buffer.byteLength(String(flat));
    if (taken.size >= MOST_ATTRIBUTES || bytes + size > MOST_BYTES) {
      dropped++;
      return;
    }
    attributes[usable.slice(0, LONGEST_KEY)] = typeof flat === 'number' ? sendableNumber(flat) : flat;
    taken.add(lokiName(usable));
    bytes += size;
  }

  for (const source of sources) add('value', source, 0);
  return dropped;
}
