import type { Scope } from './catalogue.js';
import type { Finding } from './finding.js';
import { parseQuery } from './parse.js';
import { PromqlCheck, type Shape } from './promql.js';

/** Checks one PromQL query. Its shape is missing if it cannot be told. */
export function checkPromql(
  text: string,
  scope: Scope,
  withVariables: boolean,
): { findings: Finding[]; shape?: Shape } {
  const parsed = parseQuery(text, 'prometheus', withVariables);
  if ('id' in parsed) return { findings: [parsed] };
  const { findings, shape } = new PromqlCheck(parsed, scope);
  // Where a variable holds a function or an operator, only the names can be judged.
  return parsed.guessed
    ? { findings: findings.filter(({ id }) => /^unknown-(?:metric|recorded)/.test(id)) }
    : { findings, shape };
}
