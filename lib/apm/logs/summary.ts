import type { CallKind, Unit } from '../unit.js';
import type { LogAttributes } from './attributes.js';
import { milliseconds } from './log.js';

const KINDS: readonly CallKind[] = ['db', 'cache', 'outbound'];

/**
 * Adds a unit's duration and its calls to `attributes`, and returns them in words:
 * `in 12.3 ms (db 3 in 4.1 ms, cache 1 in 0.2 ms)`.
 */
export function summarize(unit: Unit, seconds: number, attributes: LogAttributes): string {
  attributes.duration_ms = milliseconds(seconds);
  const took = `in ${Math.round(seconds * 1e4) / 10} ms`;
  if (!unit.calls) return took;
  const parts: string[] = [];
  for (const kind of KINDS) {
    const tally = unit.calls[kind];
    if (!tally) continue;
    attributes[`${kind}.calls`] = tally.count;
    attributes[`${kind}.duration_ms`] = milliseconds(tally.seconds);
    parts.push(`${kind} ${tally.count} in ${Math.round(tally.seconds * 1e4) / 10} ms`);
  }
  return `${took} (${parts.join(', ')})`;
}
