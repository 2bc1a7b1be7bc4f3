import { WINDOW_PLACEHOLDER } from '../../lib/service/slos/index.js';

const STRING = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`/.source;
const SELECTOR = String.raw`[a-zA-Z_:][\w:]*(?: ?\{(?:${STRING}|[^{}"'\x60])*\})?`;
const GROUPING = String.raw`(?: ?by ?\([\w, ]*\))?`;

const BARE_SELECTOR = new RegExp(`^${SELECTOR}$`);
const WRAPPERS = [
  /^(.*) (?:or|OR) (?:on ?\( ?\) ?)?vector ?\( ?0 ?\)$/s,
  /^\((.*)\)$/s,
  new RegExp(String.raw`^sum${GROUPING} ?\((.*?)\)${GROUPING}$`, 's'),
  /^(?:rate|increase) ?\((.*)\[ ?\{\{\.window\}\} ?\] ?\)$/s,
];
const DEEPEST_WRAPPING = 8;

/** The query on one line and without comments, so that it can be put in brackets. */
export function oneLine(query: string): string {
  const pieces = new RegExp(String.raw`(${STRING})|(?:\s|#.*)+`, 'g');
  return query.replace(pieces, (_, text) => text ?? ' ').trim();
}

export function withWindow(query: string, range: string): string {
  return oneLine(query).replace(WINDOW_PLACEHOLDER, range);
}

export function hasWindow(query: string): boolean {
  return oneLine(query).search(WINDOW_PLACEHOLDER) >= 0;
}

export function isSelector(query: string): boolean {
  return BARE_SELECTOR.test(oneLine(query));
}

/** Whether it takes a rate, or reads one that is recorded under a customary name such as `job:hits:rate5m`. */
export function isPerSecond(query: string): boolean {
  return /\b(?:i?rate|deriv) ?\(|:(?:sum_)?i?rate(?:\d|\b)/.test(query);
}

/** The selector in a query that only sums counters or their rates: their events can be counted exactly. */
export function countersIn(query: string): string | undefined {
  let text: string | undefined = withWindow(query, '{{.window}}');
  for (let depth = 0; text !== undefined && depth <= DEEPEST_WRAPPING; depth++) {
    if (BARE_SELECTOR.test(text)) return isPerSecond(text.split('{')[0] ?? '') ? undefined : text;
    const outer: string = text;
    text = WRAPPERS.map((wrapper) => wrapper.exec(outer)?.[1]?.trim()).find(Boolean);
  }
  return undefined;
}

/** The two sides of an error ratio that is written `bad / total` or `1 - good / total`. */
export function quotientIn(query: string): { good?: string; bad?: string; total?: string } | undefined {
  const text = withWindow(query, '{{.window}}');
  const complement = /^1 ?- ?(.*)$/s.exec(text)?.[1];
  const whole = complement ?? text;
  for (const candidate of [whole, /^\((.*)\)$/s.exec(whole)?.[1] ?? '']) {
    const slash = candidate
      .replace(new RegExp(STRING, 'g'), (quoted) => ' '.repeat(quoted.length))
      .indexOf('/');
    const [part, total] = [candidate.slice(0, slash), candidate.slice(slash + 1)];
    if (slash > 0 && [part, total].every((side) => hasWindow(side) && countersIn(side))) {
      return complement ? { good: part, total } : { bad: part, total };
    }
  }
  return undefined;
}
