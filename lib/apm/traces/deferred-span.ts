import type {
  Attributes,
  AttributeValue,
  Context,
  Exception,
  Link,
  Span,
  SpanContext,
  SpanStatus,
  TimeInput,
} from '@opentelemetry/api';
import type { Chores } from '../export/chores.js';
import { api, core } from '../otel.js';
import type { Keeper } from './keeper.js';

export interface SpanMaker {
  readonly chores: Chores;
  readonly keeper: Keeper;
  /** The SDK's span, with the ids and start time of the one that stood in for it. */
  make(standIn: DeferredSpan): Span;
}

/**
 * Stands in for a request's span until something is written on it or it is to be sent. Most requests are
 * neither, and the SDK's span would be the larger part of what tracing costs them.
 */
export class DeferredSpan implements Span {
  /** Milliseconds since the Unix epoch. */
  readonly startTime = Date.now();
  private made: Span | undefined;
  private ended = false;

  constructor(
    private readonly maker: SpanMaker,
    private readonly ids: SpanContext,
    public name: string,
    readonly caller: Context,
    /** On the clock of `performance.now()`. */
    private readonly startedAt: number,
  ) {}

  spanContext(): SpanContext {
    return this.ids;
  }

  isRecording(): boolean {
    return !this.ended;
  }

  setAttribute(key: string, value: AttributeValue): this {
    this.open()?.setAttribute(key, value);
    return this;
  }

  setAttributes(attributes: Attributes): this {
    this.open()?.setAttributes(attributes);
    return this;
  }

  addEvent(name: string, attributesOrTime?: Attributes | TimeInput, time?: TimeInput): this {
    const ownTime = core.isTimeInput(attributesOrTime) ? attributesOrTime : this.now();
    this.open()?.addEvent(name, attributesOrTime, time ?? ownTime);
    return this;
  }

  addLink(link: Link): this {
    this.open()?.addLink(link);
    return this;
  }

  addLinks(links: Link[]): this {
    this.open()?.addLinks(links);
    return this;
  }

  setStatus(status: SpanStatus): this {
    const made = this.open()?.setStatus(status);
    // Now, not at its end: only a request that is known to be kept gets its route and status.
    if (made && status.code === api.SpanStatusCode.ERROR) this.maker.keeper.keep(this);
    return this;
  }

  updateName(name: string): this {
    if (this.open()?.updateName(name)) this.name = name;
    return this;
  }

  recordException(exception: Exception, time?: TimeInput): void {
    this.open()?.recordException(exception, time ?? this.now());
  }

  end(time?: TimeInput): void {
    if (this.ended) return;
    if (this.made || !this.maker.keeper.discard(this)) {
      const endTime = time ?? this.now();
      this.open()?.end(endTime);
    }
    this.ended = true;
  }

  /** Ends it now, and leaves making and describing the SDK's span for later. */
  endDescribed(describe: (span: Span) => void): void {
    if (this.ended) return;
    this.ended = true;
    const endTime = this.now();
    this.maker.chores.add(() => {
      const span = this.made ?? this.maker.make(this);
      describe(span);
      span.end(endTime);
    });
  }

  private open(): Span | undefined {
    if (this.ended) return undefined;
    this.made ??= this.maker.make(this);
    return this.made;
  }

  /** A span that was given its start time would otherwise read the wall clock, in whole milliseconds. */
  private now(): number {
    return this.startTime + (performance.now() - this.startedAt);
  }
}
