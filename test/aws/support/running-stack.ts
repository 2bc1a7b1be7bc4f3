import { randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import { pushGauge, pushLines, pushTrace, readLines, readSeries, readSpans } from '../../backends/signals.js';
import { eventually } from '../../support/network.js';
import { findProgram } from '../../support/programs.js';
import { ACCOUNT, REGION } from './synth.js';

async function expectNoWayIn(otlp: string) {
  const paths = [
    '/api/v1/query?query=up',
    '/loki/api/v1/labels',
    '/v1/logs/../../flush',
    '/v1/metrics/..%2f..%2f-/quit',
    '/v1/traces/',
    '/metrics',
  ];
  for (const method of ['GET', 'POST']) {
    for (const path of paths) expect((await fetch(`http://${otlp}${path}`, { method })).status).toBe(404);
  }
  expect((await fetch(`http://${otlp}/v1/logs`)).status).toBe(403);
}

/** Starts the tasks of `single`, sends data in, replaces the processes and reads the data back. */
export async function expectDataToSurvive(context, moto, { start, stop, address }) {
  const wanted = ['prometheus', 'alertmanager', 'loki', 'tempo'];
  const backends = wanted.filter(findProgram);
  const has = (backend: string) => backends.includes(backend);
  await context.annotate(`ran ${backends}; not installed: ${wanted.filter((name) => !has(name))}`);
  await start('otlp');
  const started = Object.fromEntries(await Promise.all(backends.map(async (id) => [id, await start(id)])));
  const otlp = address('otlp', 4318);
  await expectNoWayIn(otlp);

  const checks = [];
  const stored = (use: string) => moto.send('s3', `/tidegauge-${use}-${ACCOUNT}-${REGION}?list-type=2`);
  if (has('prometheus')) {
    const prometheus = address('prometheus', 9090);
    const first = async () => (await readSeries(prometheus, 'shop_waiting{job="shop"}[1h]'))[0].values[0];
    const scraped = await eventually(first);
    checks.push(async () => expect(await first()).toEqual(scraped));
    if (started.prometheus.otlp) {
      await pushGauge(`http://${otlp}/v1/metrics`, 'pushed', 7);
      checks.push(async () => expect(await readSeries(prometheus, 'pushed[1h]')).toHaveLength(1));
    }
  }
  if (has('loki')) {
    await eventually(() => pushLines(`http://${otlp}/v1/logs`, ['kept']));
    checks.push(async () => expect(await readLines(address('loki', 3100))).toEqual(['kept']));
    checks.push(async () => expect(await stored('logs')).toContain('<Key>fake/'));
  }
  if (has('tempo')) {
    const traceId = randomBytes(16).toString('hex');
    await eventually(() => pushTrace(`http://${otlp}/v1/traces`, traceId));
    await eventually(async () => expect(await stored('traces')).toContain('meta.json'), 180);
    checks.push(async () => expect(await readSpans(address('tempo', 3200), traceId)).toEqual(['checkout']));
  }

  await Promise.all(backends.map((id) => stop(id, id === 'tempo' ? 'SIGKILL' : 'SIGTERM')));
  // Loki and Tempo get empty disks, so that what they answer comes from S3.
  await Promise.all(
    backends.map((id) => start(id, ['loki', 'tempo'].includes(id) ? undefined : started[id].dataDir)),
  );
  for (const check of checks) await eventually(check);
  await Promise.all([...backends, 'otlp'].map((id) => stop(id)));
}
