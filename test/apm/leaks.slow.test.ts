import { spawn } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, freePort } from '../support/network.js';
import { run } from '../support/run.js';
import { PRELUDE, project, scrape, total } from './support/app.js';
import { startReceiver } from './support/receiver.js';

/** An app under its own load, which remembers the last `keep` sessions, of 100 kB each. */
const app = (keep: number, metricsPort: number) => `${PRELUDE}
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
startApm(telemetry, { leaks: { window: '3s' }, logs: { requests: false } });
await telemetry.listen({ port: ${metricsPort} });
const sessions = [];
function rememberSession() {
  sessions.push(new Array(12_500).fill(0.5));
  if (sessions.length > ${keep}) sessions.shift();
}
function renderPage() {
  return Array.from({ length: 30 }, () => new Array(1000).fill(0.5)).length;
}
const server = createServer((request, response) => {
  rememberSession();
  response.end(String(renderPage()));
}).listen(0, '127.0.0.1', async () => {
  for (let count = 0; count < 20_000; count++) {
    await (await fetch('http://127.0.0.1:' + server.address().port)).text();
    await sleep(3);
  }
});
`;

async function startApp(keep: number) {
  const [receiver, port] = [await startReceiver(), await freePort()];
  const child = spawn(process.execPath, ['app.js'], {
    cwd: project({ 'app.js': app(keep, port) }),
    env: { ...process.env, ...receiver.env, OTEL_TRACES_EXPORTER: 'none', OTEL_BLRP_SCHEDULE_DELAY: '0' },
    stdio: 'inherit',
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return {
    metrics: () => scrape(`http://127.0.0.1:${port}/metrics`),
    leaks: () => receiver.logs.filter(({ kind }) => kind === 'leak'),
  };
}

test('the leak detector names the function that retains, not the one that allocates most', async () => {
  const { leaks, metrics } = await startApp(6000);
  await eventually(() => expect(leaks()).not.toEqual([]), 400);
  const [{ attributes, body }] = leaks();
  expect(attributes['code.location']).toMatch(/^rememberSession \(app\.js:\d+\)$/);
  expect(body).toMatch(/still alive:\n +[\d.]+ MB: rememberSession \(app\.js:\d+\) < /);
  expect(total(await metrics(), 'app_memory_leak_suspected')).toBe(1);
});

test('it stays quiet on a healthy app under the same load', async () => {
  const { leaks, metrics } = await startApp(50);
  const readings = new Set();
  // Twice the collections that it takes to suspect and report a leak.
  await eventually(async () => {
    const page = await metrics();
    readings.add(/^app_memory_leak_suspected (.*)$/m.exec(page)[1]);
    expect(total(page, 'v8js_gc_duration_seconds_count', 'major')).toBeGreaterThan(16);
  }, 400);
  expect([...readings]).toEqual(['0']);
  expect(leaks()).toEqual([]);
});

test("a heap snapshot is in Chrome's format", async () => {
  const source = `${PRELUDE}
    import { createServer } from 'node:http';
    const apm = startApm(telemetry);
    globalThis.kept = new (class KeptOnPurpose {})();
    const server = createServer(apm.profiles).listen(0, '127.0.0.1', async () => {
      const headers = { authorization: 'Bearer ' + process.env.TIDEGAUGE_PROFILE_TOKEN };
      const answer = await fetch('http://127.0.0.1:' + server.address().port + '/heap', { headers });
      const { snapshot, nodes, strings } = await answer.json();
      console.log(nodes.length === snapshot.node_count * snapshot.meta.node_fields.length, strings.includes('KeptOnPurpose'));
      process.exit();
    });`;
  const env = { TIDEGAUGE_PROFILE_TOKEN: 'a-token-of-enough-length' };
  const { stdout } = await run(process.execPath, ['app.js'], { cwd: project({ 'app.js': source }), env });
  expect(stdout).toBe('true true\n');
});
