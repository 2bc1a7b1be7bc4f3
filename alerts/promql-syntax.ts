import type { SyntaxNode } from '@lezer/common';
import { parser } from '@prometheus-io/lezer-promql';

/** Every node of a query's syntax tree, outermost first. */
export function syntaxNodes(promql: string): SyntaxNode[] {
  const nodes: SyntaxNode[] = [];
  parser.parse(promql).iterate({ enter: ({ node }) => void nodes.push(node) });
  return nodes;
}

/** The text at which a query stops being PromQL, if it does. */
export function syntaxErrorIn(promql: string): string | undefined {
  const error = syntaxNodes(promql).find(({ type }) => type.isError);
  return error && (promql.slice(error.from, error.from + 30).trim() || 'its end');
}

const COMPARISONS = ['Eql', 'Neq', 'Gtr', 'Gte', 'Lss', 'Lte'];
const OTHER_FILTERS = ['Unless', 'And', 'Absent', 'AbsentOverTime'];

/** Whether a query can return nothing while its metrics exist, as an alert's must. */
export function isCondition(promql: string): boolean {
  return syntaxNodes(promql).some(({ name, parent }) =>
    COMPARISONS.includes(name)
      ? parent?.name === 'BinaryExpr' && !parent.getChild('BoolModifier')
      : OTHER_FILTERS.includes(name),
  );
}
