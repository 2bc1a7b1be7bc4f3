import { inspect, types } from 'node:util';
import { REDACTED, type Secrets, truncate } from './text.js';

export type Plain = string | number | boolean | null | undefined | Plain[] | { [key: string]: Plain };

const DEEPEST = 12;
const WIDEST = 100;
const MOST_VALUES = 1000;
const LONGEST_KEY = 128;
const LONGEST_TEXT = 8192;
const MOST_TEXT = 32_768;
const HEADER_NAME = /^[\w-]{1,40}$/;

export function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

function keysOf(value: object): string[] {
  const own = Object.keys(value);
  if (!isError(value)) return own;
  const links = ['cause', 'errors'].filter((key) => key in value);
  return [...new Set(['name', 'message', 'stack', ...links, ...own])];
}

function isKeyed(value: object): value is Iterable<[unknown, unknown]> {
  const tag = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  return tag === 'Map' || tag === 'Headers' || tag === 'URLSearchParams';
}

class Copier {
  private valuesLeft = MOST_VALUES;
  private textLeft = MOST_TEXT;
  private readonly ancestors: object[] = [];

  constructor(private readonly secrets: Secrets) {}

  /** Takes a reader, not a value, because getters, proxies and `toJSON` can all throw. */
  read(reader: () => unknown, key = ''): Plain {
    this.valuesLeft--;
    const depth = this.ancestors.length;
    try {
      const value = reader();
      return key && value != null && this.secrets.hides(key, value) ? REDACTED : this.copy(value);
    } catch {
      return '[unreadable]';
    } finally {
      this.ancestors.length = depth;
    }
  }

  private copy(value: unknown): Plain {
    if (value == null || typeof value === 'boolean') return value;
    if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
    if (typeof value === 'function') return '[function]';
    if (typeof value !== 'object') return this.text(String(value));
    if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) return `[${value.byteLength} bytes]`;
    if (types.isRegExp(value) || types.isBoxedPrimitive(value)) return this.text(String(value));
    if (this.ancestors.includes(value)) return '[circular]';
    if (this.ancestors.push(value) > DEEPEST) return '[too deep]';
    if (Array.isArray(value) || types.isSet(value)) return this.list(value);
    if (isKeyed(value)) return this.record(value, ([key, item]) => [String(key), () => item]);
    if ('toJSON' in value && typeof value.toJSON === 'function' && !isError(value)) {
      const json = value.toJSON();
      if (json !== value) return this.copy(json);
    }
    // A class that chooses how it is shown may be hiding something.
    if (inspect.custom in value && !isError(value)) return this.text(inspect(value));
    return this.record(keysOf(value), (key) => [key, () => Reflect.get(value, key)]);
  }

  private text(text: string): string {
    const scrubbed = this.secrets.scrub(text, Math.max(32, Math.min(LONGEST_TEXT, this.textLeft)));
    this.textLeft -= scrubbed.length;
    return scrubbed;
  }

  private list(items: Iterable<unknown>): Plain[] {
    const copy: Plain[] = [];
    let name = '';
    for (const item of items) {
      if (copy.length >= WIDEST || this.valuesLeft <= 0) return [...copy, '…'];
      copy.push(this.read(() => item, name));
      // Raw headers and entries alternate names and values.
      name = copy.length % 2 === 1 && typeof item === 'string' && HEADER_NAME.test(item) ? item : '';
    }
    return copy;
  }

  private record<Entry>(entries: Iterable<Entry>, open: (entry: Entry) => [string, () => unknown]): Plain {
    const copy: [string, Plain][] = [];
    for (const entry of entries) {
      if (copy.length >= WIDEST || this.valuesLeft <= 0) {
        copy.push(['truncated', true]);
        break;
      }
      const [key, reader] = open(entry);
      this.textLeft -= Math.min(key.length, LONGEST_KEY);
      copy.push([truncate(key, LONGEST_KEY), this.read(reader, key)]);
    }
    return Object.fromEntries(copy);
  }
}

/** A copy of anything as plain data: bounded in size, without cycles and without secrets. Never throws. */
export function redactedCopy(value: unknown, secrets: Secrets): Plain {
  return new Copier(secrets).read(() => value);
}

/** As `redactedCopy`, for what should be an object of fields; anything else becomes the field `value`. */
export function redactedFields(fields: unknown, secrets: Secrets): Record<string, Plain> {
  const copy = redactedCopy(fields, secrets);
  if (copy == null) return {};
  return typeof copy === 'object' && !Array.isArray(copy) ? copy : { value: copy };
}
