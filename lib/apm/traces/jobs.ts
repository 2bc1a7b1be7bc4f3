import type { JobObserver, JobRun } from '../../metrics/seam.js';
import type { Core } from '../core.js';
import type { Calls } from '../db/calls.js';
import { errorType } from '../errors/describe.js';
import type { Reporter } from '../errors/reporter.js';
import { guarded } from '../guard.js';
import { summarize } from '../logs/summary.js';
import { api } from '../otel.js';
import { Unit } from '../unit.js';
import { currentUnit } from './context.js';
import { addContext } from './describe.js';

const REQUEST_ID_KEY = 'x-request-id';

/** How long after its end a request can still be the reason for a job. */
const AFTERMATH_MS = 60_000;

/** A timer keeps the context in which it was set, so a job that repeats would be one trace without end. */
function isNewRun(name: string, { jobName, endedAt }: Unit): boolean {
  if (jobName !== undefined) return jobName === name || endedAt !== undefined;
  return endedAt !== undefined && performance.now() - endedAt > AFTERMATH_MS;
}

/** Gives each run of a job a context, a span and a summary line, and reports what made it fail. */
export function jobObserver({ tracing, settings, log }: Core, reporter: Reporter, calls: Calls): JobObserver {
  const start = guarded('Starting a job span', ({ name, enqueuedAt, carrier }: JobRun) => {
    // A queued job belongs to whoever stamped it, not to the request that happened to wake the worker.
    const caller = carrier ? undefined : currentUnit();
    const context = carrier ? api.propagation.extract(api.ROOT_CONTEXT, carrier) : api.context.active();
    const cause = api.trace.getSpan(context);
    const standsAlone = (caller !== undefined && isNewRun(name, caller)) || tracing.isCrowded(cause);
    const parent = standsAlone ? api.trace.deleteSpan(context) : context;
    const links = standsAlone && cause ? [{ context: cause.spanContext() }] : [];
    const unit = Unit.ofJob(name, carrier?.[REQUEST_ID_KEY], caller, standsAlone);
    const waitedMs = enqueuedAt ? Math.max(0, Date.now() - enqueuedAt) : undefined;
    const attributes = { 'job.name': name, 'job.queue_wait_ms': waitedMs };
    const span = tracing.startSpan(name, { kind: api.SpanKind.CONSUMER, attributes, links }, parent);
    unit.span = span;
    const startedAt = performance.now();

    const end = guarded('Ending a job span', (failure?: { error: unknown }) => {
      unit.endedAt = performance.now();
      if (failure) {
        span
          .setStatus({ code: api.SpanStatusCode.ERROR })
          .setAttribute('error.type', errorType(failure.error));
        reporter.capture(failure.error, { source: 'job', handled: false });
        if (caller && (!standsAlone || caller.endedAt === undefined))
          reporter.noteReported(failure.error, caller);
      }
      calls.reportRepeats(unit, `job ${name}`);
      addContext(span, unit);
      span.end();
      if (!settings.summaries) return;
      const summary = { 'job.outcome': failure ? 'failure' : 'success' };
      const took = summarize(unit, (unit.endedAt - startedAt) / 1000, summary);
      const message = `Job ${name} ${failure ? 'failed' : 'succeeded'} ${took}`;
      log.write({ kind: 'job', level: failure ? 'error' : 'info', message, attributes: summary, unit });
    });
    return { context: tracing.contextOf(span, unit, parent), end };
  });

  return {
    inject: guarded('Stamping a job', (carrier) => {
      api.propagation.inject(api.context.active(), carrier);
      const requestId = currentUnit()?.requestId;
      if (requestId) carrier[REQUEST_ID_KEY] = requestId;
    }),

    around(job, run) {
      const started = start(job);
      if (!started) return run();
      return tracing.enter(started.context, async () => {
        try {
          const result = await run();
          started.end();
          return result;
        } catch (error) {
          started.end({ error });
          throw error;
        }
      });
    },
  };
}
