import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { needProgram } from '../support/programs.js';
import { run, tidegauge } from '../support/run.js';
import { scratchProject } from '../support/scratch.js';
import { allFixtures, FIXTURES, fixture, slothSpec } from './specs.js';

test('writes definitions that build, into rules that Prometheus takes', async (context) => {
  // As Windows tools save them.
  const asUtf16 = Buffer.from(`\uFEFF${fixture('pyrra.yaml').replaceAll('\n', '\r\n')}`, 'utf16le');
  const cwd = scratchProject({
    ...allFixtures(),
    'pyrra.yaml': asUtf16,
    'sloth.yaml': `\uFEFF${fixture('sloth.yaml')}`,
  });
  const imported = await tidegauge(['import', ...FIXTURES, '--out', 'my slos', '--json'], { cwd });
  expect(imported.status, imported.output).toBe(0);
  const { files, leftOut } = JSON.parse(imported.stdout);
  expect(leftOut.map(({ place }) => place.split(': ')[0])).toEqual(['openslo.yaml:102', 'sloth.yaml:39']);

  const written = files
    .map((path) => `==> ${path}\n${readFileSync(join(cwd, 'my slos', path), 'utf8')}`)
    .join('\n');
  await expect(written).toMatchFileSnapshot('golden/imported.txt');

  const built = await tidegauge(['build', '--config', 'my slos/tidegauge.config.ts', '--out', 'out'], {
    cwd,
  });
  expect(built.status, built.output).toBe(0);
  const rules = readdirSync(join(cwd, 'out/rules'));
  expect(rules.filter((name) => name.startsWith('slo-'))).toHaveLength(5);
  const checked = await run(needProgram(context, 'promtool'), ['check', 'rules', ...rules], {
    cwd: join(cwd, 'out/rules'),
  });
  expect(checked.status, checked.output).toBe(0);
});

test('overwrites nothing, and then writes nothing at all', async () => {
  const cwd = scratchProject({ 'a.json': slothSpec(), 'out/tidegauge.config.ts': 'mine' });
  const { status, stderr } = await tidegauge(['import', 'a.json', '--out', 'out'], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/tidegauge.config.ts\s+This exists already/)]);
  expect(readdirSync(join(cwd, 'out'))).toEqual(['tidegauge.config.ts']);
  expect(readFileSync(join(cwd, 'out/tidegauge.config.ts'), 'utf8')).toBe('mine');
});

test.for([
  [['sloth.yaml', '--strict'], /sloth.yaml:39.*\s+The SLI is the plugin/],
  [['plugin.json'], /No SLO could be imported/],
  [['sloth.yaml', 'large.yaml', 'missing.yaml'], /over the limit of 2 MB[\s\S]*There is no such file/],
  [['plain.json', '--window', '2m'], /plain.json:\d+.*\s+.*window/],
])('%j fails with the cause, and writes nothing', async ([args, message]) => {
  const cwd = scratchProject({
    'sloth.yaml': fixture('sloth.yaml'),
    'plain.json': slothSpec(),
    'plugin.json': slothSpec({ sli: { plugin: { id: 'x' } } }),
    'large.yaml': '#'.repeat(2_200_000),
  });
  const { status, stderr } = await tidegauge(['import', ...args, '--out', 'out'], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});
