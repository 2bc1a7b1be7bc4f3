import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expression, projectFiles } from '../../alerts/import/typescript.js';
import { loadConfig } from '../../stacks/config/load.js';
import { scratchProject } from '../support/scratch.js';
import { importTexts, slothSpec } from './specs.js';

test('any text comes back from the generated code as it went in', () => {
  const unit = fc.constantFrom(...'\' " ` \\ $ { } ${x} n é \u2028 \0 \r \n \t \ud800'.split(' '), ' ');
  const text = fc.string({ unit });
  fc.assert(
    fc.property(fc.dictionary(text, fc.oneof(text, fc.array(text))), (value) => {
      expect(JSON.stringify(runInNewContext(`(${expression(value)})`))).toBe(JSON.stringify(value));
    }),
    { seed: 4, numRuns: 300 },
  );
});

test('awkward service names give files that load', async () => {
  const names = [
    'default',
    'raw',
    '3ds',
    'a-b',
    'a_b',
    'a.b',
    'A-b',
    'x.d',
    'constructor',
    '../../out',
    'tidegauge.config',
  ];
  const { services } = importTexts(
    Object.fromEntries(names.map((service) => [service, slothSpec({}, { service })])),
  );
  const files = projectFiles(services);
  expect(new Set(Object.keys(files).map((path) => path.toLowerCase())).size).toBe(names.length + 1);

  const config = await loadConfig(`${scratchProject(files)}/tidegauge.config.ts`);
  expect(config.services.map(({ name }) => name)).toEqual(names.with(9, 'out'));
});
