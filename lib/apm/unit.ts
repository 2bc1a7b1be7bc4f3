import { randomUUID } from 'node:crypto';
import type { Span } from '@opentelemetry/api';
import type { Plain } from './redact/values.js';

export type CallKind = 'db' | 'cache' | 'outbound';

export interface Repeat {
  readonly system: string;
  count: number;
  location?: string;
}

/** An id from a header or a queue goes into every log line, so it must be short and plain. */
function usableId(id: unknown): string | undefined {
  return typeof id === 'string' && /^[\w.:;=+/@-]{1,128}$/.test(id) ? id : undefined;
}

/** One request or one run of a job: what its log lines share, and what it has done so far. */
export class Unit {
  span: Span | undefined;
  /** Knows the route as soon as the framework has matched one. */
  routing: { readonly route: string | undefined } | undefined;
  calls: { [Kind in CallKind]?: { count: number; seconds: number } } | undefined;
  /** How often each shape of statement has run. */
  statements: Map<string, Repeat> | undefined;
  /** The last thrown value that was reported and is not an object, so has no identity of its own. */
  reportedValue: { readonly value: unknown } | undefined;

  private constructor(
    readonly requestId: string | undefined,
    readonly jobName: string | undefined,
    /** The app's own context, redacted. */
    public fields: Record<string, Plain> | undefined,
  ) {}

  static ofRequest(givenId: unknown): Unit {
    return new Unit(usableId(givenId) ?? randomUUID(), undefined, undefined);
  }

  static ofJob(name: string, requestId: unknown, fields: Unit['fields']): Unit {
    return new Unit(usableId(requestId), name, fields);
  }

  addCall(kind: CallKind, seconds: number): void {
    this.calls ??= {};
    const tally = this.calls[kind] ?? { count: 0, seconds: 0 };
    tally.count++;
    tally.seconds += seconds;
    this.calls[kind] = tally;
  }
}
