import { errorType } from '../errors/describe.js';
import { guarded } from '../guard.js';
import { api } from '../otel.js';
import { currentUnit } from './context.js';
import { addContext, describeRequest } from './describe.js';

/** Ends the span in which the process is crashing, and its request's or job's, so that the last flush has them. */
export const endCrashedSpans = guarded('Ending the spans of a crash', (error: unknown) => {
  const unit = currentUnit();
  if (unit?.span?.isRecording()) {
    const { span, routing } = unit;
    if (routing && 'request' in routing) describeRequest(routing, unit, undefined, routing.route)(span);
    else addContext(span, unit);
  }
  for (const span of [api.trace.getActiveSpan(), unit?.span]) {
    if (!span?.isRecording()) continue;
    span.setStatus({ code: api.SpanStatusCode.ERROR }).setAttribute('error.type', errorType(error)).end();
  }
});
