import { formatWithOptions, stripVTControlCharacters } from 'node:util';
import { guarded, type Stop } from '../guard.js';
import type { Secrets } from '../redact/text.js';
import { isError, type Plain, redactedCopy } from '../redact/values.js';
import { LEVELS, type Level, LONGEST_LINE, type Log } from './log.js';

/** `console.trace`, `assert` and the like write through these. */
const METHODS = {
  debug: 'debug',
  log: 'info',
  info: 'info',
  dir: 'info',
  table: 'info',
  warn: 'warn',
  error: 'error',
} as const;

/** An error reads best as its stack, followed by whatever else it holds. */
function showError(error: Error, secrets: Secrets): string {
  const { name, message, stack, ...rest } = redactedCopy(error, secrets) as Record<string, Plain>;
  const details = Object.keys(rest).length > 0 ? ` ${JSON.stringify(rest)}` : '';
  return `${stack ?? `${name}: ${message}`}${details}`;
}

function format(args: unknown[], secrets: Secrets): string {
  const safe = args.map((arg) => {
    if (isError(arg)) return showError(arg, secrets);
    return typeof arg === 'object' ? redactedCopy(arg, secrets) : arg;
  });
  const text = formatWithOptions({ depth: 8, breakLength: Number.POSITIVE_INFINITY }, ...safe);
  return secrets.scrub(stripVTControlCharacters(text.slice(0, LONGEST_LINE * 2)), LONGEST_LINE);
}

/** Copies console output to the log. It is still printed, unchanged. */
export function watchConsole(log: Log, least: Level, secrets: Secrets): Stop {
  let watching = true;
  let copying = false;
  const copy = guarded('Copying console output', (level: Level, args: unknown[]) =>
    log.write({ level, message: format(args, secrets) }),
  );
  const restores = Object.entries(METHODS).map(([key, level]) => {
    const method = key as keyof typeof METHODS;
    const original: (...args: unknown[]) => void = console[method];
    const showsOneValue = method === 'table' || method === 'dir';
    if (LEVELS[level] < LEVELS[least]) return () => {};
    const wrapper = (...args: unknown[]) => {
      // A getter in what is logged may itself log.
      if (!watching || copying || args.length === 0) return original.apply(console, args);
      copying = true;
      copy(level, showsOneValue ? args.slice(0, 1) : args);
      // A table is drawn through `log`, where a secret can no longer be told by its column.
      copying = method === 'table';
      try {
        original.apply(console, args);
      } finally {
        copying = false;
      }
    };
    console[method] = wrapper;
    return () => {
      if (console[method] === wrapper) console[method] = original;
    };
  });
  return () => {
    watching = false;
    for (const restore of restores) restore();
  };
}
