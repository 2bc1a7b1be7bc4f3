import { executionAsyncResource } from 'node:async_hooks';

const held = new Set<object>();

/**
 * A major collection that finds no tick waiting frees the hidden classes of Node's tick objects, and from then
 * on V8 builds each one the slow way: `process.nextTick` costs several times more, for good. Loading
 * OpenTelemetry invites such a collection, and the leak detector asks for them, so one tick is kept alive.
 */
export function keepTicksFast(): void {
  if (held.size === 0) process.nextTick(() => held.add(executionAsyncResource()));
}
