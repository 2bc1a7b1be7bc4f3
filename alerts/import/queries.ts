import type { SyntaxNode } from '@lezer/common';
import { show } from '../../lib/service/problems.js';
import { LONGEST_QUERY, WINDOW_PLACEHOLDER } from '../../lib/service/slos/index.js';
import { syntaxErrorIn, syntaxNodes } from '../promql-syntax.js';
import { hasWindow } from '../slo/raw-query.js';
import type { Field } from './field.js';
import { LeftOut, type Report } from './report.js';

export const WINDOW = '{{.window}}';

/** A range of the placeholder's length stands in for it, so that positions in the tree fit the query. */
function parseable(query: string): string {
  return query.replace(WINDOW_PLACEHOLDER, (placeholder) => '5m'.padStart(placeholder.length));
}

const nodesOf = (query: string) => syntaxNodes(parseable(query));

/** A field's PromQL, in which the only template is the window's placeholder. */
export function queryIn(field: Field): string {
  const query = field.text();
  if (query.length > LONGEST_QUERY) {
    throw new LeftOut(
      field,
      `The query is over the limit of ${LONGEST_QUERY} characters.`,
      'Shorten it with a recording rule.',
    );
  }
  const error = syntaxErrorIn(parseable(query));
  if (error === undefined) return query;
  throw new LeftOut(
    field,
    `The query is not PromQL, from ${show(error)} on.`,
    `Rewrite it in PromQL, with no template but ${WINDOW}.`,
  );
}

export function selectorIn(field: Field): string {
  const query = queryIn(field);
  if (nodesOf(query)[1]?.name === 'VectorSelector' && !hasWindow(query)) return query;
  throw field.invalid(
    'This is not a selector.',
    'Give a metric and its labels, with no function around them.',
  );
}

function replaceNodes(
  query: string,
  nodes: readonly SyntaxNode[],
  replace: (text: string) => string,
): string {
  return nodes.reduceRight(
    (text, { from, to }) => text.slice(0, from) + replace(text.slice(from, to)) + text.slice(to),
    query,
  );
}

/** The query with the placeholder for each of its fixed ranges; undefined if it has no range. */
export function withOpenRanges(query: string): string | undefined {
  const ranges = nodesOf(query).filter(({ name }) => name === 'MatrixSelector');
  return ranges.length > 0
    ? replaceNodes(query, ranges, (text) => text.replace(/\[[^[\]]*\]$/, `[${WINDOW}]`))
    : undefined;
}

/** Whether a query moves or resamples time itself, which a range put in from outside would upset. */
export function shiftsTime(query: string): boolean {
  return nodesOf(query).some(({ name }) =>
    ['OffsetExpr', 'StepInvariantExpr', 'SubqueryExpr'].includes(name),
  );
}

/** A query over instant values, with each of its selectors read over the window by the function `over`. */
export function overWindow(query: string, over: 'rate' | 'avg_over_time'): string {
  const selectors = nodesOf(query).filter(({ name }) => name === 'VectorSelector');
  return replaceNodes(query, selectors, (text) => `${over}(${text}[${WINDOW}])`);
}

const NOT_SERIES = /Literal$/;

function operandsOf(node: SyntaxNode): SyntaxNode[] {
  const holder = node.getChild('FunctionCallBody') ?? node;
  return holder.getChildren('Expr').filter(({ name }) => !NOT_SERIES.test(name));
}

/** The labels that tell a query's series apart; undefined if it keeps labels that it does not name. */
export function resultLabels(query: string): string[] | undefined {
  let node = nodesOf(query)[0];
  while (node && node.name !== 'AggregateExpr') {
    if (node.name === 'VectorSelector') return undefined;
    node = operandsOf(node)[0];
  }
  const modifier = node?.getChild('AggregateModifier');
  if (modifier?.getChild('Without')) return undefined;
  const labels = modifier?.getChild('GroupingLabels')?.getChildren('LabelName') ?? [];
  return labels.map(({ from, to }) => query.slice(from, to)).filter((label) => label !== 'le');
}

/** The SLO's `by`. Elsewhere, each series that the query returns is an objective of its own. */
export function groupingOf(field: Field, query: string, report: Report): string[] | undefined {
  const labels = resultLabels(query);
  if (labels) return labels.length > 0 ? labels : undefined;
  const cause = 'The query does not name the labels that it keeps, so its series now share one budget.';
  report.note(field, cause, 'To keep them apart, list those labels in `by`.');
  return undefined;
}
