import { quote } from '../../../lib/promql/selector.js';

export interface Matcher {
  readonly label: string;
  readonly operator: string;
  readonly value: string;
}

export type Labels = Readonly<Record<string, string>>;

const MATCHER = /([a-zA-Z_]\w*) ?(=~|!~|!=|=) ?("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`)/g;
const STATUS_CODES = Array.from({ length: 500 }, (_, index) => String(100 + ((index + 100) % 500)));
const FILLERS = ['example', '/example', ...STATUS_CODES, 'GET', 'a', ''];
const CLASS_MEMBERS = [...'0a1/_-.A 23456789bcdefxyzZ'];
const ESCAPES: Readonly<Record<string, string>> = { d: '0', w: 'a', s: ' ', S: 'a', D: 'a', W: '-', b: '' };
const TOKEN = /\\.|\[(?:\\.|[^\]])+\]|\(\?P?<\w+>|\(\?[a-zA-Z-]*[:)]|\{\d+(?:,\d*)?\}|./gs;
const MOST_EXAMPLES = 50;
const LONGEST_EXAMPLE = 200;

function unquote(literal: string): string {
  const text = literal.slice(1, -1);
  if (literal.startsWith('`')) return text;
  return text.replace(/\\(?:[ux]((?<=u)[\da-f]{4}|[\da-f]{2})|(.))/gi, (_, code?: string, letter = '') => {
    if (code) return String.fromCharCode(Number.parseInt(code, 16));
    return /[bfnrt]/.test(letter) ? JSON.parse(`"\\${letter}"`) : letter;
  });
}

export function parseSelector(selector: string): { name: string; matchers: Matcher[] } {
  const matchers = [...selector.matchAll(MATCHER)].map(([, label = '', operator = '', literal = '']) => ({
    label,
    operator,
    value: unquote(literal),
  }));
  return { name: /^[\w:]*/.exec(selector)?.[0] ?? '', matchers };
}

export function seriesText(name: string, labels: Labels): string {
  const pairs = Object.entries(labels).flatMap(([label, value]) =>
    value ? [`${label}=${quote(value)}`] : [],
  );
  return `${name}{${pairs.join(', ')}}`;
}

function matchesPattern(pattern: string, value: string): boolean {
  try {
    const plain = pattern.replace('(?i)', '').replaceAll('(?P<', '(?<');
    return new RegExp(`^(?:${plain})$`, pattern.includes('(?i)') ? 'is' : 's').test(value);
  } catch {
    return false;
  }
}

function holds({ operator, value: wanted }: Matcher, value: string): boolean {
  const matches = operator.endsWith('~') ? matchesPattern(wanted, value) : wanted === value;
  return matches !== operator.startsWith('!');
}

export function selects(matchers: readonly Matcher[], labels: Labels): boolean {
  return matchers.every((matcher) => holds(matcher, labels[matcher.label] ?? ''));
}

function characterFor(token: string): string {
  if (token.startsWith('[')) return CLASS_MEMBERS.find((member) => matchesPattern(token, member)) ?? '';
  if (token.startsWith('\\')) return ESCAPES[token.slice(1)] ?? token.slice(1);
  if (token === '.') return '0';
  return /^[$^]$|^\(\?/.test(token) ? '' : token;
}

/** Texts that the tokens of a regular expression probably match, up to the end of the group. It eats the tokens. */
function examplesOf(tokens: string[]): string[] {
  const finished: string[] = [];
  let texts = [''];
  for (let token = tokens.shift(); token !== undefined && token !== ')'; token = tokens.shift()) {
    if (token === '|') {
      finished.push(...texts);
      texts = [''];
      continue;
    }
    let pieces = token.startsWith('(') && !token.endsWith(')') ? examplesOf(tokens) : [characterFor(token)];
    while (/^[*+?]$|^\{\d/.test(tokens[0] ?? '')) {
      const repeat = tokens.shift() ?? '';
      const times = Math.min(Number(/\d+/.exec(repeat)?.[0] ?? 1), LONGEST_EXAMPLE);
      const repeated = pieces.map((piece) => piece.repeat(times).slice(0, LONGEST_EXAMPLE));
      pieces = repeat === '*' || repeat === '?' ? ['', ...repeated] : repeated;
    }
    texts = texts.flatMap((text) => pieces.map((piece) => text + piece)).slice(0, MOST_EXAMPLES);
  }
  return [...finished, ...texts];
}

/** Labels that satisfy all the matchers, if any of the values that they suggest do. */
export function exampleLabels(matchers: readonly Matcher[], defaults: Labels = {}): Labels | undefined {
  const labels = { ...defaults };
  for (const label of new Set(matchers.map((matcher) => matcher.label))) {
    const own = matchers.filter((matcher) => matcher.label === label);
    const suggested = own.flatMap(({ operator, value }) =>
      operator.endsWith('~') ? examplesOf([...(value.match(TOKEN) ?? [])]) : [value],
    );
    const candidates = [
      ...(defaults[label] ? [defaults[label]] : []),
      ...suggested.filter(Boolean),
      ...FILLERS,
    ];
    const value = candidates.find((candidate) => own.every((matcher) => holds(matcher, candidate)));
    if (value === undefined) return undefined;
    labels[label] = value;
  }
  return labels;
}

export function opposite(matcher: Matcher): Matcher {
  const operator = { '=': '!=', '!=': '=', '=~': '!~', '!~': '=~' }[matcher.operator] ?? '';
  return { ...matcher, operator };
}
