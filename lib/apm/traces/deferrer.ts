import type { Context, Span, SpanContext, Tracer } from '@opentelemetry/api';
import type { IdGenerator, Sampler } from '@opentelemetry/sdk-trace-base';
import type { Chores } from '../export/chores.js';
import { api, sdk } from '../otel.js';
import { DeferredSpan, type SpanMaker } from './deferred-span.js';
import type { Keeper } from './keeper.js';

/** Ids and their sampling cost several times less in one loop than one by one between requests. */
const IDS_AT_ONCE = 128;

/** Random ids, but for the span that `lend` is making. */
export class LendingIds implements IdGenerator {
  private readonly random = new sdk.RandomIdGenerator();
  private lent: SpanContext | undefined;

  generateTraceId(): string {
    return this.lent?.traceId ?? this.random.generateTraceId();
  }

  generateSpanId(): string {
    return this.lent?.spanId ?? this.random.generateSpanId();
  }

  lend(ids: SpanContext, start: () => Span): Span {
    this.lent = ids;
    try {
      return start();
    } finally {
      this.lent = undefined;
    }
  }
}

/** Starts requests' spans as stand-ins, and has the SDK make those that turn out to be needed. */
export class Deferrer implements SpanMaker {
  private readonly newTraces: SpanContext[] = [];

  constructor(
    private readonly tracer: Tracer,
    private readonly ids: LendingIds,
    private readonly sampler: Sampler,
    readonly keeper: Keeper,
    readonly chores: Chores,
  ) {}

  start(name: string, caller: Context, startedAt: number): Span {
    const parent = caller === api.ROOT_CONTEXT ? undefined : api.trace.getSpanContext(caller);
    const ids = parent && api.isSpanContextValid(parent) ? this.idsUnder(caller, parent) : this.newTrace();
    const span = new DeferredSpan(this, ids, name, caller, startedAt);
    this.keeper.begin(span, undefined);
    return span;
  }

  make(standIn: DeferredSpan): Span {
    const { name, startTime, caller } = standIn;
    const span = this.ids.lend(standIn.spanContext(), () =>
      this.tracer.startSpan(name, { kind: api.SpanKind.SERVER, startTime }, caller),
    );
    this.keeper.replace(standIn, span);
    return span;
  }

  private newTrace(): SpanContext {
    if (this.newTraces.length === 0) {
      for (let count = 0; count < IDS_AT_ONCE; count++) this.newTraces.push(this.idsUnder(api.ROOT_CONTEXT));
    }
    return this.newTraces.pop() as SpanContext;
  }

  /** The sampler goes by the trace id and the caller alone, so it tells the SDK the same later. */
  private idsUnder(caller: Context, parent?: SpanContext): SpanContext {
    const traceId = parent?.traceId ?? this.ids.generateTraceId();
    const { decision } = this.sampler.shouldSample(caller, traceId, '', api.SpanKind.SERVER, {}, []);
    const isSampled = decision === sdk.SamplingDecision.RECORD_AND_SAMPLED;
    return {
      traceId,
      spanId: this.ids.generateSpanId(),
      traceFlags: isSampled ? api.TraceFlags.SAMPLED : api.TraceFlags.NONE,
      traceState: parent?.traceState,
    };
  }
}
