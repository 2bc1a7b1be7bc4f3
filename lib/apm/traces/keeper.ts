import type { Context, Span } from '@opentelemetry/api';
import type { ReadableSpan, SpanProcessor } from '@opentelemetry/sdk-trace-base';
import { guarded } from '../guard.js';
import { api } from '../otel.js';
import { type Branch, newBranch, outerOf, topOf } from './branch.js';
import { spanSize } from './exported-span.js';

const BRANCH = Symbol('branch');
type Marked = { [BRANCH]?: Branch };

/** Tempo refuses a trace over 5 MB, and several services add to one. */
const MOST_BRANCH_BYTES = 1_000_000;
const MOST_TRACE_BYTES = 4_000_000;
const MOST_HELD_BYTES = 4_000_000;

export interface SpanOutlet {
  send(span: ReadableSpan): void;
  dropped(reason: string, count: number): void;
}

/**
 * Passes on sampled spans, and holds the others until their request or job ends, in case it turns out to
 * be one that must be kept.
 */
export class Keeper implements SpanProcessor {
  /** Oldest first. */
  private readonly holding = new Set<Branch>();
  private heldBytes = 0;

  constructor(private readonly outlet: SpanOutlet) {}

  isKept(span: Span): boolean {
    const branch = (span as Marked)[BRANCH];
    return branch?.kept === true && (!branch.keptLate || span.isRecording());
  }

  /** Whether a span's trace is so large that a job should not join it. */
  isCrowded(span: Span): boolean {
    const branch = (span as Marked)[BRANCH];
    return branch !== undefined && topOf(branch).traceBytes > MOST_BRANCH_BYTES;
  }

  /** Keeps the whole request or job that a span is part of. */
  keep(span: Span): void {
    this.keepBranch((span as Marked)[BRANCH]);
  }

  onStart(span: Span & ReadableSpan, context: Context): void {
    const parent = span.parentSpanContext && (api.trace.getSpan(context) as Marked | undefined)?.[BRANCH];
    const entersService = span.kind === api.SpanKind.SERVER || span.kind === api.SpanKind.CONSUMER;
    // Work that outlives a kept request goes on drawing from the request's allowance.
    if (parent && !entersService && (!parent.ended || parent.kept)) (span as Marked)[BRANCH] = parent;
    else this.begin(span, parent);
  }

  /** Makes a span the root of a new branch. */
  begin(root: Span, parent: Branch | undefined): void {
    (root as Marked)[BRANCH] = newBranch(root, parent);
  }

  /** Gives a root's branch to the span that takes its place. */
  replace(root: Span, span: Span): void {
    const branch = (root as Marked)[BRANCH];
    if (branch) branch.root = span;
    (span as Marked)[BRANCH] = branch;
  }

  /** Ends a root's branch and lets go of its spans, unless it is kept. Returns whether it did. */
  discard(root: Span): boolean {
    const branch = (root as Marked)[BRANCH];
    if (!branch || branch.kept) return false;
    this.end(branch);
    return true;
  }

  readonly onEnd = guarded('Ending a span', (span: ReadableSpan) => {
    const branch = (span as Marked)[BRANCH];
    if (!branch) return;
    if (span !== branch.root) return this.accept(branch, span);
    if (span.status.code === api.SpanStatusCode.ERROR) this.keepBranch(branch);
    const outer = outerOf(branch);
    const held = this.end(branch);
    if (branch.kept) return this.send(branch, span, branch.top ? spanSize(span) : 0);
    if (!outer) return;
    for (const inner of [...held, span]) this.accept(outer, inner);
    outer.lost += branch.lost;
    if (outer.kept) this.countLost(outer);
  });

  async forceFlush(): Promise<void> {}
  async shutdown(): Promise<void> {}

  private keepBranch(branch: Branch | undefined): void {
    if (!branch || branch.kept) return;
    branch.kept = true;
    branch.keptLate = branch.ended;
    this.countLost(branch);
    for (const span of this.release(branch)) this.accept(branch, span);
    this.keepBranch(outerOf(branch));
  }

  private countLost(branch: Branch): void {
    if (branch.lost > 0) this.outlet.dropped('buffer_full', branch.lost);
    branch.lost = 0;
  }

  private accept(branch: Branch, span: ReadableSpan): void {
    if (branch.ended && !branch.kept) return;
    const size = spanSize(span);
    if (branch.kept) {
      branch.sentBytes += size;
      const isFull = branch.sentBytes > MOST_BRANCH_BYTES || topOf(branch).traceBytes > MOST_TRACE_BYTES;
      if (isFull) this.outlet.dropped('trace_too_large', 1);
      else this.send(branch, span, size);
    } else if (branch.heldBytes + size > MOST_BRANCH_BYTES) {
      branch.lost++;
    } else {
      this.hold(branch, span, size);
    }
  }

  private send(branch: Branch, span: ReadableSpan, size: number): void {
    topOf(branch).traceBytes += size;
    this.outlet.send(span);
  }

  private hold(branch: Branch, span: ReadableSpan, size: number): void {
    branch.held ??= [];
    branch.held.push(span);
    branch.heldBytes += size;
    this.heldBytes += size;
    this.holding.add(branch);
    // The oldest go first, so that requests which never end cannot fill the buffer for good.
    while (this.heldBytes > MOST_HELD_BYTES) {
      const [oldest = branch] = this.holding;
      oldest.lost += this.release(oldest).length;
    }
  }

  /** Returns the spans that the branch still held. */
  private end(branch: Branch): ReadableSpan[] {
    branch.ended = true;
    branch.outer = undefined;
    return this.release(branch);
  }

  private release(branch: Branch): ReadableSpan[] {
    const { held } = branch;
    if (!held) return [];
    this.holding.delete(branch);
    this.heldBytes -= branch.heldBytes;
    branch.held = undefined;
    branch.heldBytes = 0;
    return held;
  }
}
