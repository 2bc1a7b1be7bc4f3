import type { MetricDefinition } from '../service/metrics.js';

/** What a query leaves to its user: a panel's range is `$__rate_interval`, an alert's is fixed. */
export interface QueryContext {
  readonly range: string;
}

/** What an expression's values are, while it reads a single metric: a panel takes its unit and help from this. */
export interface Reading {
  readonly metric: MetricDefinition;
  /** Whether the values count a histogram's observations, and so are not in its unit. */
  readonly counts?: boolean;
  readonly perSecond?: boolean;
}

type Operand = Expression | number;

const ARITHMETIC = ['+', '-', '*', '/'];

/** A PromQL expression whose series carry the labels `Label`. */
export class Expression<Label extends string = string> {
  constructor(
    private readonly render: (context: QueryContext) => string,
    /** The labels that tell its series apart, where known: a legend is made from them. */
    readonly labels: readonly Label[] = [],
    private readonly needsBrackets = false,
    readonly reading?: Reading,
  ) {}

  toPromql(context: QueryContext = { range: '5m' }): string {
    return this.render(context);
  }

  /** One series for each combination of the labels given, or a single one. */
  sum<const By extends Label = never>(...by: By[]): Expression<By> {
    return this.aggregate('sum', by);
  }

  avg<const By extends Label = never>(...by: By[]): Expression<By> {
    return this.aggregate('avg', by);
  }

  min<const By extends Label = never>(...by: By[]): Expression<By> {
    return this.aggregate('min', by);
  }

  max<const By extends Label = never>(...by: By[]): Expression<By> {
    return this.aggregate('max', by);
  }

  count<const By extends Label = never>(...by: By[]): Expression<By> {
    return this.aggregate('count', by);
  }

  top(count: number): Expression<Label> {
    const render = (context: QueryContext) => `topk(${count}, ${this.render(context)})`;
    return new Expression(render, this.labels, false, this.reading);
  }

  plus(other: Operand): Expression<Label> {
    return this.combine('+', other);
  }

  minus(other: Operand): Expression<Label> {
    return this.combine('-', other);
  }

  times(other: Operand): Expression<Label> {
    return this.combine('*', other);
  }

  dividedBy(other: Operand): Expression<Label> {
    return this.combine('/', other);
  }

  /** Keeps the series that are above `other`: an alert's condition. */
  above(other: Operand): Expression<Label> {
    return this.combine('>', other);
  }

  below(other: Operand): Expression<Label> {
    return this.combine('<', other);
  }

  and(other: Expression): Expression<Label> {
    return this.combine('and', other);
  }

  or(other: Expression): Expression<Label> {
    return this.combine('or', other);
  }

  unless(other: Expression): Expression<Label> {
    return this.combine('unless', other);
  }

  private aggregate<By extends Label>(operator: string, by: readonly By[]): Expression<By> {
    const grouping = by.length > 0 ? ` by (${by.join(', ')}) ` : '';
    const render = (context: QueryContext) => `${operator}${grouping}(${this.render(context)})`;
    return new Expression(render, by, false, operator === 'count' ? undefined : this.reading);
  }

  private operand(context: QueryContext): string {
    return this.needsBrackets ? `(${this.render(context)})` : this.render(context);
  }

  private combine(operator: string, other: Operand): Expression<Label> {
    // A config is loaded without its types being checked.
    if (typeof other === 'number' ? Number.isNaN(other) : typeof other?.toPromql !== 'function') {
      throw new TypeError(`"${operator}" needs a number or a query. Read a counter with .rate() first.`);
    }
    const right = (context: QueryContext) => (typeof other === 'number' ? other : other.operand(context));
    return new Expression(
      (context) => `${this.operand(context)} ${operator} ${right(context)}`,
      this.labels,
      true,
      ARITHMETIC.includes(operator) ? undefined : this.reading,
    );
  }
}

/**
 * PromQL written by hand, for what the builder does not cover. `$__rate_interval` stands for the range.
 * `labels` are those that its legend should show.
 * @example promql('sum(rate(node_cpu_seconds_total[$__rate_interval]))')
 */
export function promql(text: string, labels: readonly string[] = []): Expression {
  return new Expression(({ range }) => text.replaceAll('$__rate_interval', () => range), labels, true);
}
