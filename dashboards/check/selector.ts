import type { SyntaxNode } from '@lezer/common';
import { suggest } from '../../lib/service/nearest.js';
import type { Finding } from './finding.js';
import { ANY_NAME, childrenOf, type Parsed, textOf, unquoted } from './parse.js';
import type { SeriesFacts } from './series-index.js';

export interface Matcher {
  readonly label: string;
  readonly operator: string;
  readonly value: string;
  readonly text: string;
}

export interface Selector {
  /** Undefined where a pattern or a variable decides. */
  readonly name?: string;
  readonly matchers: readonly Matcher[];
}

/** The one value that a matcher asks for, unless it has an escape or a variable in it. */
export function fixedValue({ operator, value }: Matcher): string | undefined {
  return operator === '=' && !/[\\$]|\[\[/.test(value) && !value.includes(ANY_NAME) ? value : undefined;
}

function valueFor({ matchers }: Selector, label: string): string | undefined {
  return matchers.filter((matcher) => matcher.label === label).map(fixedValue)[0];
}

export function jobOf(selector: Selector): string | undefined {
  return valueFor(selector, 'job');
}

/** The jobs that a selector asks for by name, as in `job="a"` or `job=~"a|b"`. */
export function jobsOf(selector: Selector): string[] {
  const { value = '' } =
    selector.matchers.find(({ label, operator }) => label === 'job' && operator === '=~') ?? {};
  const one = jobOf(selector);
  if (one !== undefined) return [one];
  return /^[\w|-]+$/.test(value) ? value.split('|') : [];
}

export function readMatcher(parsed: Parsed, node: SyntaxNode): Matcher {
  const [label = '', operator = '', value = ''] = childrenOf(node).map((part) =>
    unquoted(textOf(parsed, part)),
  );
  return { label, operator, value, text: textOf(parsed, node) };
}

/** Reads a PromQL VectorSelector, whose name may stand before the braces, in quotes, or as `__name__`. */
export function readSelector(parsed: Parsed, node: SyntaxNode): Selector {
  const parts = childrenOf(node.getChild('LabelMatchers'));
  const matchers = parts
    .filter(({ name }) => name.endsWith('Matcher'))
    .map((part) => readMatcher(parsed, part));
  const written = node.getChild('Identifier') ?? parts.find(({ name }) => name === 'QuotedLabelName');
  const name = written ? unquoted(textOf(parsed, written)) : valueFor({ matchers }, '__name__');
  return { name: name?.includes(ANY_NAME) || name?.includes('$') ? undefined : name, matchers };
}

/** A finding if series that have only `labels` cannot have `label`. */
export function checkLabel(
  label: string,
  { labels, open }: Pick<SeriesFacts, 'labels' | 'open'>,
  subject: string,
): Finding[] {
  if (open || labels.has(label) || label === '__name__' || label.includes(ANY_NAME)) return [];
  return [
    { id: 'unknown-label', cause: `${subject} has no label "${label}".`, mend: suggest(label, [...labels]) },
  ];
}

function checkBound(value: string, name: string | undefined, { bounds, open }: SeriesFacts): Finding[] {
  if (bounds && value !== '+Inf' && !bounds.includes(Number(value))) {
    const mend = `Use one of its bounds: ${bounds.join(', ')}.`;
    return [{ id: 'unknown-label-value', cause: `"${name}" has no bucket at ${value}.`, mend }];
  }
  if (open || !/^\d+$/.test(value)) return [];
  const cause = `Prometheus 3 stores the bound ${value} as "${value}.0".`;
  return [{ id: 'unknown-label-value', cause, mend: `Match both spellings: le=~"${value}([.]0)?".` }];
}

export function checkMatchers({ name, matchers }: Selector, facts: SeriesFacts): Finding[] {
  return matchers.flatMap((matcher): Finding[] => {
    const value = fixedValue(matcher);
    if (value && matcher.label === 'le' && facts.labels.has('le')) return checkBound(value, name, facts);
    const known = facts.values.get(matcher.label);
    if (!value || !known || known.has(value)) return checkLabel(matcher.label, facts, `"${name}"`);
    const cause = `The label "${matcher.label}" of "${name}" is never "${value}".`;
    return [{ id: 'unknown-label-value', cause, mend: suggest(value, [...known]) }];
  });
}
