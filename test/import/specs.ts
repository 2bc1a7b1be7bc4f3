import { readFileSync } from 'node:fs';
import { importSpecs } from '../../alerts/import/index.js';

export const FIXTURES = ['sloth.yaml', 'sloth-kubernetes.yaml', 'pyrra.yaml', 'openslo.yaml'];

export const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

export const allFixtures = () => Object.fromEntries(FIXTURES.map((name) => [name, fixture(name)]));

export function importTexts(texts: Record<string, string>, options = {}) {
  const files = Object.entries(texts).map(([name, text]) => ({ name, read: () => text }));
  return importSpecs(files, { buildProblems: () => [], ...options });
}

/** A Sloth file with one SLO, in JSON, which is YAML too. */
export function slothSpec(slo = {}, spec = {}) {
  const events = {
    error_query: 'sum(rate(bad_total[{{.window}}]))',
    total_query: 'sum(rate(all_total[{{.window}}]))',
  };
  const slos = [{ name: 'ok', objective: 99.9, sli: { events }, ...slo }];
  return JSON.stringify(
    { version: 'prometheus/v1', service: 'app', labels: { owner: 'team' }, slos, ...spec },
    null,
    1,
  );
}
