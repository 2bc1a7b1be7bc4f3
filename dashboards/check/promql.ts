import type { SyntaxNode } from '@lezer/common';
import type { Scope } from './catalogue.js';
import type { Finding } from './finding.js';
import { calleeOf, checkKind, WRAPPERS } from './kinds.js';
import { ANY_NAME, childrenOf, type Parsed, secondsOf, textOf, unquoted } from './parse.js';
import { checkReach, checkTwoSamplesFit } from './ranges.js';
import { checkLabel, checkMatchers, jobsOf, readSelector } from './selector.js';

/** What is known about the result of an expression. */
export interface Shape {
  readonly labels: ReadonlySet<string>;
  /** Whether it may have labels beyond those. */
  readonly open: boolean;
  readonly isScalar?: boolean;
  /** Whether it may hold native histograms, which need no `le`. */
  readonly maybeNative?: boolean;
  /** For a range of samples, its length if known. */
  readonly range?: { readonly seconds?: number };
}

const SCALAR: Shape = { labels: new Set(), open: false, isScalar: true };
const UNKNOWN: Shape = { labels: new Set(), open: true, maybeNative: true };

const NEEDS_TWO_SAMPLES = /^(?:i?rate|increase|i?delta|deriv|predict_linear)$/;
const NEEDS_RANGE =
  /^(?:i?rate|increase|i?delta|deriv|predict_linear|changes|resets|double_exp.*|.*_over_time)$/;
const KEEPS_ALL_LABELS = ['topk', 'bottomk', 'limitk', 'limit_ratio'];

function withLabels(shape: Shape, added: Iterable<string>, removed: readonly string[] = []): Shape {
  const labels = [...shape.labels, ...added].filter((label) => !removed.includes(label));
  const open = shape.open || labels.some((label) => label.includes(ANY_NAME));
  return { labels: new Set(labels), open, maybeNative: shape.maybeNative };
}

/** Follows labels from the selectors up through a PromQL expression, and notes what cannot work. */
export class PromqlCheck {
  readonly findings: Finding[] = [];
  readonly shape: Shape;

  constructor(
    private readonly parsed: Parsed,
    private readonly scope: Scope,
  ) {
    this.shape = this.visit(childrenOf(parsed.top)[0], 0);
  }

  private text(node: SyntaxNode | null | undefined): string {
    return unquoted(textOf(this.parsed, node));
  }

  /** `reach` is how many seconds back the enclosing ranges and offsets look. */
  private visit(node: SyntaxNode | undefined, reach: number): Shape {
    if (!node) return UNKNOWN;
    if (node.name === 'VectorSelector') return this.selector(node, reach);
    if (node.name === 'AggregateExpr') return this.aggregation(node, reach);
    if (node.name === 'FunctionCall') return this.call(node, reach);
    if (node.name === 'BinaryExpr') return this.binary(node, reach);
    if (node.name === 'UnaryExpr') return this.visit(childrenOf(node).at(-1), reach);
    if (!WRAPPERS.includes(node.name)) return node.name.endsWith('Literal') ? SCALAR : UNKNOWN;
    const seconds = secondsOf(
      this.text(node.getChild('DurationExpr') ?? node.getChild('OffsetDurationExpr')),
    );
    const inner = this.visit(childrenOf(node)[0], reach + (seconds ?? 0));
    if (node.name === 'MatrixSelector') return { ...inner, range: { seconds } };
    return node.name === 'SubqueryExpr' ? { ...inner, range: {} } : inner;
  }

  private selector(node: SyntaxNode, reach: number): Shape {
    const selector = readSelector(this.parsed, node);
    this.findings.push(...checkReach(reach, 'metrics', this.scope.project));
    if (!selector.name || this.scope.optional?.includes(selector.name)) return UNKNOWN;
    const facts = this.scope.catalogue.lookUp(selector.name, jobsOf(selector));
    if ('id' in facts) {
      this.findings.push(facts);
      return UNKNOWN;
    }
    this.findings.push(
      ...checkMatchers(selector, facts),
      ...checkKind(this.parsed, node, selector.name, facts),
    );
    return { labels: facts.labels, open: facts.open, maybeNative: facts.kind === undefined };
  }

  private arguments(node: SyntaxNode, reach: number): Shape[] {
    const name = calleeOf(this.parsed, node);
    const shapes = childrenOf(node.getChild('FunctionCallBody')).map((argument) =>
      this.visit(argument, reach),
    );
    const range = shapes.find((shape) => shape.range)?.range;
    if (NEEDS_RANGE.test(name) && !range) {
      const mend = 'Put a range after the selector, such as [5m]; in a panel, [$__rate_interval].';
      this.findings.push({ id: 'syntax', cause: `${name}() needs a range of samples.`, mend });
    } else if (range && !NEEDS_RANGE.test(name)) {
      const mend = 'Remove the range, or wrap it in rate() or a function such as avg_over_time().';
      this.findings.push({ id: 'syntax', cause: `${name}() cannot take a range of samples.`, mend });
    } else if (range?.seconds && NEEDS_TWO_SAMPLES.test(name)) {
      this.findings.push(...checkTwoSamplesFit(name, range.seconds, this.scope.project));
    }
    return shapes;
  }

  private aggregation(node: SyntaxNode, reach: number): Shape {
    const name = calleeOf(this.parsed, node);
    const input = this.arguments(node, reach).at(-1) ?? UNKNOWN;
    const modifier = node.getChild('AggregateModifier');
    const listed = childrenOf(modifier?.getChild('GroupingLabels')).map((label) => this.text(label));
    const added = name === 'count_values' ? [this.text(node.getChild('FunctionCallBody')?.firstChild)] : [];
    const isWithout = Boolean(modifier?.getChild('Without'));
    for (const label of isWithout ? [] : listed) {
      if (!added.includes(label)) this.findings.push(...checkLabel(label, input, `What ${name}() groups`));
    }
    if (KEEPS_ALL_LABELS.includes(name)) return input;
    if (isWithout) return withLabels(input, added, listed);
    return withLabels({ ...input, labels: new Set(listed), open: false }, added);
  }

  private call(node: SyntaxNode, reach: number): Shape {
    const name = calleeOf(this.parsed, node);
    const input = this.arguments(node, reach).findLast((shape) => !shape.isScalar && shape !== UNKNOWN);
    const written = childrenOf(node.getChild('FunctionCallBody'));
    if (['scalar', 'time', 'pi'].includes(name)) return SCALAR;
    if (name === 'vector') return withLabels(SCALAR, []);
    if (!input || name === 'info') return UNKNOWN;
    if (name === 'label_replace' || name === 'label_join') return withLabels(input, [this.text(written[1])]);
    if (name !== 'histogram_quantile' && name !== 'histogram_fraction') return withLabels(input, []);
    const mayHoldLe = [...input.labels].some((label) => label === 'le' || label.includes(ANY_NAME));
    if (!mayHoldLe && !input.maybeNative) {
      const cause = `${name}() gets series without the label "le", so it has no buckets to read.`;
      const mend = 'Give it the rate of the _bucket series, and keep le: sum by (le) (...).';
      this.findings.push({ id: 'quantile-without-le', cause, mend });
    }
    return withLabels(input, [], ['le']);
  }

  private binary(node: SyntaxNode, reach: number): Shape {
    const parts = childrenOf(node);
    const left = this.visit(parts[0], reach);
    const right = this.visit(parts.at(-1), reach);
    if (left.isScalar || right.isScalar) return left.isScalar ? right : left;
    const clause = node.getChild('MatchingModifierClause');
    const lists = clause?.getChildren('GroupingLabels') ?? [];
    const [matched = [], carried = []] = lists.map((list) =>
      childrenOf(list).map((label) => this.text(label)),
    );
    const either = { ...withLabels(left, right.labels), open: left.open || right.open };
    for (const label of [...(clause?.getChild('On') ? matched : []), ...carried]) {
      this.findings.push(...checkLabel(label, either, 'Either side of the match'));
    }
    if (node.getChild('Or')) return either;
    if (node.getChild('And') || node.getChild('Unless')) return left;
    if (clause?.getChild('GroupLeft')) return withLabels(left, carried);
    if (clause?.getChild('GroupRight')) return withLabels(right, carried);
    if (clause?.getChild('On')) return withLabels({ ...left, labels: new Set(), open: false }, matched);
    return withLabels(left, [], matched);
  }
}
