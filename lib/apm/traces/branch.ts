import type { Span } from '@opentelemetry/api';
import type { ReadableSpan } from '@opentelemetry/sdk-trace-base';
import { api } from '../otel.js';

/** The spans that one request or job makes in this process. */
export interface Branch {
  root: object;
  /** The branch of the request that started this job, while both are running. */
  outer: Branch | undefined;
  /** The first branch of this trace in this process, if that is another. */
  readonly top: Branch | undefined;
  kept: boolean;
  /** Whether it came to be kept only after its spans had been let go. */
  keptLate: boolean;
  ended: boolean;
  held: ReadableSpan[] | undefined;
  heldBytes: number;
  /** Spans that did not fit the buffer. They count as dropped only if the branch is kept. */
  lost: number;
  sentBytes: number;
  /** On a top branch: what it and all that descend from it have sent. */
  traceBytes: number;
}

export function newBranch(root: Span, parent: Branch | undefined): Branch {
  const sampled = (root.spanContext().traceFlags & api.TraceFlags.SAMPLED) !== 0;
  return {
    root,
    outer: parent?.ended ? undefined : parent,
    top: parent?.top ?? parent,
    kept: sampled || parent?.kept === true,
    keptLate: false,
    ended: false,
    held: undefined,
    heldBytes: 0,
    lost: 0,
    sentBytes: 0,
    traceBytes: 0,
  };
}

/** A job in between that has ended has passed its spans on. */
export function outerOf({ outer, top }: Branch): Branch | undefined {
  return outer?.ended && !outer.kept ? top : outer;
}

export function topOf(branch: Branch): Branch {
  return branch.top ?? branch;
}
