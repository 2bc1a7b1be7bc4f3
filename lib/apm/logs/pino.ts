import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { guarded, type Stop } from '../guard.js';
import type { Secrets } from '../redact/text.js';
import { redactedFields } from '../redact/values.js';
import { LEVELS, type Level, LONGEST_LINE, type Log } from './log.js';

/** Every pino logger publishes each finished line here, after its own serializers and redaction. */
const CHANNEL = 'tracing:pino_asJson:end';

interface Published {
  readonly instance: Record<symbol, unknown>;
  readonly arguments: { readonly 2: number };
  readonly result?: string;
}

const LEVEL_ORDER = Object.keys(LEVELS) as Level[];

/** Pino counts 10 for trace up to 60 for fatal; a custom level takes the standard one below it. */
function levelOf(number: number): Level {
  return LEVEL_ORDER[Math.min(5, Math.max(0, Math.floor(number / 10) - 1))] ?? 'info';
}

let messageKeySymbol = Symbol('not found yet');

function messageKey(logger: Published['instance']): string {
  for (let holder = logger; holder && !(messageKeySymbol in logger); holder = Object.getPrototypeOf(holder)) {
    const symbols = Object.getOwnPropertySymbols(holder);
    messageKeySymbol =
      symbols.find(({ description }) => description === 'pino.messageKey') ?? messageKeySymbol;
  }
  return String(logger[messageKeySymbol] ?? 'msg');
}

const HOOKS = Symbol.for('pino.hooks');
const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;

/** Pino writes a BigInt as a bare number, which JSON.parse would round. */
function quoteLongIntegers(json: string): string {
  if (!/\d{16}/.test(json)) return json;
  const isRounded = (token: string) => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  return json.replace(STRING_OR_NUMBER, (token) => (isRounded(token) ? `"${token}"` : token));
}

/** The line as it will be written: the hook `streamWrite`, in which apps mask text, comes after the channel. */
function readLine(logger: Published['instance'], json: string): Record<string, unknown> {
  const { streamWrite } = (logger[HOOKS] ?? {}) as { streamWrite?: (json: string) => string };
  const written = streamWrite ? streamWrite(json) : json;
  try {
    return JSON.parse(quoteLongIntegers(written));
  } catch {
    return { [messageKey(logger)]: written.trimEnd() };
  }
}

/** Copies the output of every pino logger to the log. It is still written, unchanged. */
export function watchPino(log: Log, least: Level, secrets: Secrets): Stop {
  const copy = guarded('Copying pino output', (published: unknown) => {
    const { instance, arguments: args, result } = published as Published;
    const level = levelOf(args[2]);
    if (!result || LEVELS[level] < LEVELS[least]) return;
    // The record and the resource already say when, how severe and from which process.
    const {
      [messageKey(instance)]: text,
      level: _,
      time,
      pid,
      hostname,
      ...rest
    } = readLine(instance, result);
    const fields = redactedFields(rest, secrets);
    const message = typeof text === 'string' ? text : JSON.stringify(text ?? fields);
    log.write({ level, message: secrets.scrub(message, LONGEST_LINE), fields });
  });
  subscribe(CHANNEL, copy);
  return () => unsubscribe(CHANNEL, copy);
}
