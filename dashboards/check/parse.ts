import { parser as logql } from '@grafana/lezer-logql';
import { parser as traceql } from '@grafana/lezer-traceql';
import type { SyntaxNode, Tree } from '@lezer/common';
import { parser as promql } from '@prometheus-io/lezer-promql';
import { parseDuration } from '../../lib/service/duration.js';
import type { QueriedSource } from '../data-sources.js';
import type { Finding } from './finding.js';
import { type Reference, referencesIn, replaceReferences } from './macros.js';

/** Stand in for a variable, so that the grammars can parse a query and the checks can tell what they cannot know. */
export const ANY_NAME = '__variable__';
const ANY_NUMBER = '987654';

/** What else a variable can hold: a value, a matcher, an operator, a function, a stage, a selector, or nothing. */
const OTHER_FILLINGS = [
  ...[ANY_NUMBER, `${ANY_NUMBER}ms`, `"${ANY_NAME}"`, `${ANY_NAME}="x"`, '>', '=~', 'sum', 'rate'],
  ...['|= "x"', `{${ANY_NAME}="x"}`, `.${ANY_NAME}`, ''],
];

/** Bounds the work on one query; the deepest nesting stays far within the call stack. */
const LIMITS = { characters: 100_000, depth: 500, guessedCharacters: 100_000 };

const GRAMMARS = {
  prometheus: { name: 'PromQL', parser: promql },
  loki: { name: 'LogQL', parser: logql },
  tempo: { name: 'TraceQL', parser: traceql },
};

export interface Parsed {
  /** The query with its variables filled in. */
  readonly text: string;
  readonly top: SyntaxNode;
  /** Whether a variable holds an operator or a function, so that the tree may not show what the query does. */
  readonly guessed: boolean;
}

/** Grafana's TraceQL grammar lacks two things that Tempo reads: most escapes, and `.9` for `0.9`. */
function forTraceqlGrammar(text: string): string {
  return text.replace(/"(?:[^"\\]|\\.)*"|(?<=[\s,(<>=])\.(?=\d)/g, (found) =>
    found === '.' ? '0.' : found.replace(/\\./g, '_'),
  );
}

function likelyFilling(text: string, { name, from, to, inString }: Reference): string | undefined {
  if (inString) return undefined;
  if (/^__(?:.*_m?s|from|to)$/.test(name) || /^(?:ms|[smhdwy])\b/.test(text.slice(to, to + 3)))
    return ANY_NUMBER;
  const isDuration =
    /^__(?:.*interval|range|auto)/.test(name) ||
    /(?:[[:]|offset)\s*$/.test(text.slice(Math.max(0, from - 12), from));
  return isDuration ? `${ANY_NUMBER}ms` : ANY_NAME;
}

function inspect(tree: Tree): { errorAt?: number; depth: number } {
  let errorAt: number | undefined;
  let depth = 0;
  let deepest = 0;
  tree.iterate({
    enter(node) {
      deepest = Math.max(deepest, ++depth);
      if (node.type.isError) errorAt ??= node.from;
    },
    leave: () => void depth--,
  });
  return { errorAt, depth: deepest };
}

export function isTooLong(query: string): boolean {
  return query.length > LIMITS.characters;
}

/** Parses a query with its language's own grammar. `withVariables` is false for rules, which have none. */
export function parseQuery(query: string, language: QueriedSource, withVariables: boolean): Parsed | Finding {
  const { name, parser } = GRAMMARS[language];
  const refuse = (cause: string, mend: string): Finding => ({ id: 'syntax', cause, mend });
  if (isTooLong(query)) {
    return refuse(`The query is over the limit of ${LIMITS.characters} characters.`, 'Split it.');
  }
  const source = language === 'tempo' ? forTraceqlGrammar(query) : query;
  const references = withVariables ? referencesIn(source) : [];
  const attempt = (fillings: readonly (string | undefined)[]) => {
    const text = replaceReferences(source, references, (_, index) => fillings[index]);
    const tree: Tree = parser.parse(text);
    const { errorAt, depth } = inspect(tree);
    return {
      fillings,
      text,
      tree,
      depth,
      errorAt,
      unread: errorAt === undefined ? -1 : text.length - errorAt,
    };
  };

  const first = attempt(references.map((reference) => likelyFilling(source, reference)));
  let best = first;
  const open = [...references.entries()].filter(
    ([, { name, inString }]) => !inString && !name.startsWith('__'),
  );
  for (const [index] of open.slice(0, LIMITS.guessedCharacters / OTHER_FILLINGS.length / source.length)) {
    for (const filling of OTHER_FILLINGS) {
      if (best.errorAt === undefined) break;
      const next = attempt(best.fillings.with(index, filling));
      if (next.unread < best.unread) best = next;
    }
  }

  if (best.errorAt !== undefined) {
    const rest = best.text
      .slice(best.errorAt)
      .replace(new RegExp(`${ANY_NAME}|${ANY_NUMBER}(?:ms)?`, 'g'), '$...');
    const where = rest.trim() ? `from here on: ${rest.slice(0, 60)}` : 'because it ends too early.';
    return refuse(
      `This is not ${name} ${where}`,
      'Correct the query: look at its brackets, quotes and function names.',
    );
  }
  if (best.depth > LIMITS.depth) return refuse(`The query is nested over ${LIMITS.depth} deep.`, 'Split it.');
  return { text: best.text, top: best.tree.topNode, guessed: best !== first };
}

export function childrenOf(node: SyntaxNode | null | undefined): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  for (let child = node?.firstChild; child; child = child.nextSibling) {
    if (child.name !== 'LineComment') children.push(child);
  }
  return children;
}

export function descendantsOf(node: SyntaxNode, name: string): SyntaxNode[] {
  return childrenOf(node).flatMap((child) => (child.name === name ? [child] : descendantsOf(child, name)));
}

export function textOf({ text }: Parsed, node: SyntaxNode | null | undefined): string {
  return node ? text.slice(node.from, node.to) : '';
}

/** A name, or the content of a string literal with its escapes left as they are. */
export function unquoted(text: string): string {
  return /^["'`]/.test(text) ? text.slice(1, -1) : text;
}

/** Undefined where a variable or arithmetic decides. */
export function secondsOf(text: string): number | undefined {
  if (text.includes(ANY_NUMBER)) return undefined;
  return parseDuration(/^[\d.]+$/.test(text) ? `${text}s` : text);
}
