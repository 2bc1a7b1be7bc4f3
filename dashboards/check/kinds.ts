import type { SyntaxNode } from '@lezer/common';
import type { Finding } from './finding.js';
import { childrenOf, descendantsOf, type Parsed, textOf } from './parse.js';
import { readSelector } from './selector.js';
import type { SeriesFacts } from './series-index.js';

const FOR_COUNTERS = ['rate', 'irate', 'increase'];

/** These ask whether and when a series has samples, or how often it changed, not how high it is. */
const BLIND_TO_LEVEL = [
  ...['resets', 'changes', 'absent', 'absent_over_time', 'present_over_time', 'count_over_time'],
  ...['timestamp', 'count', 'group'],
];

/** Nodes that hand a selector's samples on as they are. */
export const WRAPPERS = [
  ...['MatrixSelector', 'SubqueryExpr', 'OffsetExpr', 'StepInvariantExpr', 'ParenExpr'],
  ...['AnchoredExpr', 'SmoothedExpr'],
];

export function calleeOf(parsed: Parsed, call: SyntaxNode | null | undefined): string {
  return textOf(parsed, call?.getChild('FunctionIdentifier') ?? call?.getChild('AggregateOp')).toLowerCase();
}

/** The function that a selector's samples go straight into, if any. */
function readerOf(parsed: Parsed, selector: SyntaxNode): string {
  let node = selector.parent;
  while (node && WRAPPERS.includes(node.name)) node = node.parent;
  return node?.name === 'FunctionCallBody' ? calleeOf(parsed, node.parent) : '';
}

function levelIsIgnored(parsed: Parsed, selector: SyntaxNode): boolean {
  for (let node = selector; node.parent; node = node.parent) {
    const { parent } = node;
    if (BLIND_TO_LEVEL.includes(calleeOf(parsed, parent))) return true;
    if (parent.name !== 'BinaryExpr') continue;
    const isFilter = (parent.getChild('And') ?? parent.getChild('Unless')) && parent.from !== node.from;
    const isZeroed =
      parent.getChild('Mul') && childrenOf(parent).some((side) => textOf(parsed, side) === '0');
    if (isFilter || isZeroed) return true;
  }
  return false;
}

/** `x - x offset 1h` and `x unless x offset 5m` read a counter's change without `increase`. */
function isComparedWithItsPast(parsed: Parsed, name: string): boolean {
  return descendantsOf(parsed.top, 'OffsetExpr')
    .flatMap((offset) => descendantsOf(offset, 'VectorSelector'))
    .some(
      (past) => readSelector(parsed, past).name === name && !FOR_COUNTERS.includes(readerOf(parsed, past)),
    );
}

/** Whether a selector is read in the way that its kind of metric needs. */
export function checkKind(
  parsed: Parsed,
  selector: SyntaxNode,
  name: string,
  { kind }: SeriesFacts,
): Finding[] {
  const reader = readerOf(parsed, selector);
  if (FOR_COUNTERS.includes(reader)) {
    if (kind !== 'gauge') return [];
    const cause = `"${name}" is a gauge, and ${reader}() takes each of its falls for a restart.`;
    return [
      { id: 'rate-of-gauge', cause, mend: 'Read it as it is, or use deriv() or delta() for its change.' },
    ];
  }
  if (kind !== 'counter' || levelIsIgnored(parsed, selector) || isComparedWithItsPast(parsed, name))
    return [];
  const cause = `"${name}" is a counter read raw: it counts from its process's start, and falls at each restart.`;
  return [{ id: 'raw-counter', cause, mend: 'Take its rate() or increase() first, and sum after that.' }];
}
