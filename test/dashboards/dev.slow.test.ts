import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, freeStackPorts } from '../support/network.js';
import { needProgram } from '../support/programs.js';
import { cliPath, tidegauge } from '../support/run.js';
import { scratchProject, writeFiles } from '../support/scratch.js';
import { getJson, startStack } from './stack.js';

const dashboardFile = (
  title,
  text = 'up',
) => `import { dashboard, promql, timeseries } from 'tidegauge/dashboards';
export default dashboard({ title: '${title}', uid: 'mine', panels: [timeseries('P', promql('${text}'))] });`;

const serviceFile = (name) => `import { availability, defineService } from 'tidegauge';
export default defineService({ name: '${name}', owner: 'ops', delivery: 'push', slos: { up: availability({ target: 99 }) } });`;

async function project() {
  const local = { ports: await freeStackPorts() };
  const configFile = (dashboards) => `import service from '../services/service.js';
    import mine from './boards/mine.js';
    export default { services: [service], dashboards: [${dashboards}], local: ${JSON.stringify(local)} };`;
  const top = scratchProject({
    'ops/tidegauge.config.ts': configFile('mine'),
    'ops/boards/mine.ts': dashboardFile('First'),
    // JavaScript, which Node would not load twice, and outside the config's folder.
    'services/service.js': serviceFile('shop'),
  });
  return { top, dir: join(top, 'ops'), configFile };
}

test('dev applies each save, and keeps the last good version through mistakes', async (context) => {
  needProgram(context, 'prometheus');
  const { top, dir, configFile } = await project();
  const stack = await startStack(dir, ['prometheus']);
  const child = spawn(process.execPath, [cliPath, 'dev'], { cwd: dir });
  const closed = once(child, 'close');
  context.onTestFinished(() => void child.kill());
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
    });
  }
  const shows = (text) => eventually(() => expect(output).toContain(text));
  const placed = (path) => join(dir, '.tidegauge/dashboards', path);
  const title = () => JSON.parse(readFileSync(placed('mine.json'), 'utf8')).title;
  await shows('Watching');

  writeFiles(dir, { 'boards/.mine.swap': dashboardFile('Second') });
  renameSync(join(dir, 'boards/.mine.swap'), join(dir, 'boards/mine.ts'));
  await eventually(() => expect(title()).toBe('Second'));

  const mistakes = {
    'Did you mean "up"?': dashboardFile('Wrong', 'upp'),
    'boards/mine.ts:1\n    Loading it failed': 'export default {{',
    'The update ended early': 'process.exit(3)',
  };
  for (const [message, content] of Object.entries(mistakes)) {
    writeFiles(dir, { 'boards/mine.ts': content });
    await shows(message);
    expect(title()).toBe('Second');
  }
  for (const next of ['Third', 'Fourth', 'Fifth']) writeFiles(dir, { 'boards/mine.ts': dashboardFile(next) });
  await eventually(() => expect(title()).toBe('Fifth'));

  writeFiles(dir, {
    'new/a.json': '{ "uid": "a", "title": "A" }',
    'tidegauge.config.ts': configFile("mine, 'new'"),
  });
  await eventually(() => expect(existsSync(placed('a.json'))).toBe(true));
  writeFiles(dir, { 'new/a.json': '{ "uid": "b", "title": "A" }' });
  await eventually(() =>
    expect([existsSync(placed('a.json')), existsSync(placed('b.json'))]).toEqual([false, true]),
  );

  writeFiles(top, { 'services/service.js': serviceFile('store') });
  await eventually(async () => {
    const rules = JSON.stringify(await getJson(`${stack.url('prometheus')}/api/v1/rules`));
    expect([rules.includes('slo-store'), rules.includes('slo-shop')]).toEqual([true, false]);
    expect([existsSync(placed('store')), existsSync(placed('shop'))]).toEqual([true, false]);
  });

  child.kill('SIGINT');
  expect((await closed)[0]).toBe(0);
  expect((await fetch(`${stack.url('prometheus')}/-/ready`)).ok).toBe(true);
});

test('dev says so and ends when the stack is not running', async () => {
  const { status, stderr } = await tidegauge(['dev'], { cwd: (await project()).dir });
  expect(status).toBe(1);
  expect(stderr).toContain('The stack `local` is not running.');
});
