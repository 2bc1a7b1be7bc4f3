import type { Context, Span, SpanContext, SpanOptions, Tracer } from '@opentelemetry/api';
import type { Resource } from '@opentelemetry/resources';
import { propagatorNames, type Sampling } from '../environment.js';
import type { Chores } from '../export/chores.js';
import type { Stop } from '../guard.js';
import { api, core, sdk } from '../otel.js';
import type { Unit } from '../unit.js';
import { contextManager, type Enter, enterStorage, storage, UnitContext } from './context.js';
import { DeferredSpan } from './deferred-span.js';
import { Deferrer, LendingIds } from './deferrer.js';
import { LONGEST_ATTRIBUTE } from './exported-span.js';
import { Keeper, type SpanOutlet } from './keeper.js';
import { createSampler } from './sampler.js';

export const SCOPE_NAME = 'tidegauge';

export interface OwnSdk {
  readonly resource: Resource;
  readonly sampling: Sampling;
  readonly chores: Chores;
  /** Without one, spans still get ids and are propagated, but go nowhere. */
  readonly outlet: SpanOutlet | undefined;
}

export function appHasSdk(): boolean {
  const provider = api.trace.getTracerProvider() as Partial<InstanceType<typeof api.ProxyTracerProvider>>;
  return !provider.getDelegateTracer || provider.getDelegateTracer(SCOPE_NAME) !== undefined;
}

function appHasContextManager(): boolean {
  const probe = api.ROOT_CONTEXT.setValue(Symbol('probe'), true);
  return api.context.with(probe, () => api.context.active() === probe);
}

/** For an app with a context manager of its own. */
const enterBoth: Enter = (context, action, ...args) =>
  storage.run(context, () => api.context.with(context, () => action(...args)));

function createPropagator() {
  const names = propagatorNames();
  return new core.CompositePropagator({
    propagators: [
      ...(names.includes('tracecontext') ? [new core.W3CTraceContextPropagator()] : []),
      ...(names.includes('baggage') ? [new core.W3CBaggagePropagator()] : []),
    ],
  });
}

/** Whether an OpenTelemetry instrumentation has wrapped this function, and so makes its spans. */
export function isInstrumented(method: unknown): boolean {
  return (method as { __wrapped?: boolean } | undefined)?.__wrapped === true;
}

/** Makes spans through the app's OpenTelemetry SDK if it has one, and otherwise through one set up here. */
export class Tracing {
  readonly usesAppSdk: boolean;
  /** Makes a context both the active OpenTelemetry context and the source of the unit. */
  readonly enter: Enter;
  private readonly tracer: Tracer;
  private readonly keeper: Keeper | undefined;
  private readonly deferrer: Deferrer | undefined;
  private readonly undo: Stop[] = [];

  /** Registers only those parts of OpenTelemetry that the app has not. */
  constructor(own: OwnSdk | undefined) {
    this.usesAppSdk = !own;
    const sharesStorage = !appHasContextManager() && api.context.setGlobalContextManager(contextManager);
    this.enter = sharesStorage ? enterStorage : enterBoth;
    this.undo.push(() => (sharesStorage ? api.context.disable() : storage.disable()));
    if (api.propagation.fields().length === 0 && api.propagation.setGlobalPropagator(createPropagator())) {
      this.undo.push(() => api.propagation.disable());
    }
    if (!own) {
      this.tracer = api.trace.getTracer(SCOPE_NAME);
      return;
    }
    this.keeper = own.outlet && new Keeper(own.outlet);
    const keepsNotable = own.sampling.keepsNotable && !!own.outlet;
    const sampler = createSampler({ ...own.sampling, keepsNotable });
    const idGenerator = new LendingIds();
    const provider = new sdk.BasicTracerProvider({
      resource: own.resource,
      sampler,
      idGenerator,
      spanProcessors: this.keeper ? [this.keeper] : [],
      // Twice what is sent, so that redaction sees the whole of a secret that straddles the cut.
      spanLimits: { attributeValueLengthLimit: LONGEST_ATTRIBUTE * 2 },
    });
    this.tracer = provider.getTracer(SCOPE_NAME);
    if (keepsNotable && this.keeper)
      this.deferrer = new Deferrer(this.tracer, idGenerator, sampler, this.keeper, own.chores);
    if (api.trace.setGlobalTracerProvider(provider)) this.undo.push(() => api.trace.disable());
  }

  startSpan(name: string, options: SpanOptions, parent = api.context.active()): Span {
    return this.tracer.startSpan(name, options, parent);
  }

  /** `startedAt` is on the clock of `performance.now()`. */
  startRequestSpan(name: string, caller: Context, startedAt: number): Span {
    return (
      this.deferrer?.start(name, caller, startedAt) ??
      this.tracer.startSpan(name, { kind: api.SpanKind.SERVER }, caller)
    );
  }

  /** Ends a request's span. `describe` writes on it, perhaps a moment later. */
  endRequestSpan(span: Span, describe: (span: Span) => void): void {
    if (span instanceof DeferredSpan) {
      span.endDescribed(describe);
    } else {
      describe(span);
      span.end();
    }
  }

  /** The active context with `span` as its span, for `enter`. */
  contextOf(span: Span | undefined, unit: Unit | undefined, base = api.context.active()): Context {
    const context = unit ? UnitContext.from(base, unit) : base;
    return span ? api.trace.setSpan(context, span) : context;
  }

  /** The exemplar for a span, if following it would lead to a trace. */
  exemplar(span: Span | undefined): SpanContext | undefined {
    return span && this.isKept(span) ? span.spanContext() : undefined;
  }

  /** Makes sure that the request or job around a span is exported, sampled or not. */
  keep(span = api.trace.getActiveSpan()): void {
    if (span) this.keeper?.keep(span);
  }

  /** Whether a span is known to be exported. */
  isKept(span: Span): boolean {
    if (this.usesAppSdk) return (span.spanContext().traceFlags & api.TraceFlags.SAMPLED) !== 0;
    return this.keeper?.isKept(span) ?? false;
  }

  /** Whether a span's trace is so large that a job should not join it. */
  isCrowded(span: Span | undefined): boolean {
    return span !== undefined && this.keeper?.isCrowded(span) === true;
  }

  stop(): void {
    for (const undo of this.undo) undo();
  }
}
