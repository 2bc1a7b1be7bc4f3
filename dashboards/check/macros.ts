import { suggest } from '../../lib/service/nearest.js';
import type { QueriedSource } from '../data-sources.js';
import type { Finding } from './finding.js';

/** One `$name`, `${name.field:format}` or `[[name]]` in a query. */
export interface Reference {
  readonly name: string;
  readonly format?: string;
  readonly from: number;
  readonly to: number;
  readonly inString: boolean;
}

const EVERYWHERE = [
  ...['__interval', '__interval_ms', '__range', '__range_s', '__range_ms', '__from', '__to'],
  ...['__dashboard', '__org', '__user', '__name', '__timezone', '__url_time_range', '__all_variables'],
];

/** The variables that Grafana and each data source supply. */
const MACROS: Readonly<Record<QueriedSource, readonly string[]>> = {
  prometheus: [...EVERYWHERE, '__rate_interval', '__rate_interval_ms'],
  loki: [...EVERYWHERE, '__auto'],
  tempo: EVERYWHERE,
};

const REFERENCE = /\$(\w+)|\$\{(\w+)(?:\.[^:}]{1,200})?(?::([^}]{1,200}))?\}|\[\[(\w+)(?::(\w+))?\]\]/g;
const STRING_OR_COMMENT = /"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|`[^`]*`?|#.*/g;

export function referencesIn(text: string): Reference[] {
  if (!text.includes('$') && !text.includes('[[')) return [];
  const quoted = new Uint8Array(text.length);
  const commented = new Uint8Array(text.length);
  for (const { 0: found, index } of text.matchAll(STRING_OR_COMMENT)) {
    (found.startsWith('#') ? commented : quoted).fill(1, index, index + found.length);
  }
  return [...text.matchAll(REFERENCE)]
    .filter(({ index }) => !commented[index])
    .map((match) => ({
      name: match[1] ?? match[2] ?? match[4] ?? '',
      format: match[3] ?? match[5],
      from: match.index,
      to: match.index + match[0].length,
      inString: quoted[match.index] === 1,
    }));
}

/** `text` with each reference replaced; one for which `value` gives nothing stays. */
export function replaceReferences(
  text: string,
  references: readonly Reference[],
  value: (reference: Reference, index: number) => string | undefined,
): string {
  let result = '';
  let done = 0;
  for (const [index, reference] of references.entries()) {
    result +=
      text.slice(done, reference.from) +
      (value(reference, index) ?? text.slice(reference.from, reference.to));
    done = reference.to;
  }
  return result + text.slice(done);
}

/** `$1` and `$name` in `label_replace`, and `$x` in a LogQL template, belong to the query language. */
function isQuerysOwn(text: string, { name, from, inString }: Reference): boolean {
  if (!inString) return false;
  const inTemplate = text.lastIndexOf('{{', from) > text.lastIndexOf('}}', from);
  return /^\d/.test(name) || text.includes(`<${name}>`) || inTemplate;
}

export function unknownVariable(name: string, known: readonly string[]): Finding {
  const cause = `There is no variable "$${name}" here, so Grafana would leave it as it is.`;
  return { id: 'unknown-variable', cause, mend: suggest(name, known) };
}

export function checkVariables(
  text: string,
  language: QueriedSource,
  variables: readonly string[],
): Finding[] {
  const macros = MACROS[language];
  const unknown = referencesIn(text)
    .filter(
      ({ name }) =>
        !variables.includes(name) && !macros.includes(name) && !name.startsWith('__auto_interval'),
    )
    .filter((reference) => !isQuerysOwn(text, reference))
    .map(({ name }) => unknownVariable(name, name.startsWith('__') ? macros : variables));
  // The query builder keeps a value as text, which is hardly meant when it spells a variable.
  const escaped = [...text.matchAll(/"\\x24\{?(\w+)\}?"/g)]
    .filter(([, name = '']) => variables.includes(name))
    .map(
      ([, name]): Finding => ({
        id: 'unknown-variable',
        cause: `"$${name}" is matched as text here, not as the variable.`,
        mend: `Pass the variable() itself to where(), or { matches: '$${name}' }.`,
      }),
    );
  return [...unknown, ...escaped];
}
