import { fork } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { merge, retire } from '../../lib/metrics/cluster/merge.js';
import { freePort } from '../support/network.js';
import { get, REQUESTS, soon, table } from './support.js';

async function startCluster(env = {}) {
  const primary = fork(new URL('fixtures/cluster-app.js', import.meta.url), {
    env: { ...process.env, ...env },
    execArgv: [],
    silent: true,
  });
  let stderr = '';
  primary.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  onTestFinished(async () => {
    primary.disconnect();
    await once(primary, 'exit');
  });
  await once(primary, 'message');
  async function ask(name, argument = {}) {
    primary.send([name, argument]);
    return (await once(primary, 'message'))[0].result;
  }
  return { ask, stderr: () => stderr };
}

async function totals(url) {
  const { text } = await get(url);
  const names = ['orders_total', 'legacy_total', 'workers', 'lowest_id'];
  return [table(text, REQUESTS)['GET unmatched 200'], ...names.map((name) => table(text, name)[''])];
}

test('four workers count 100 requests, which never fall as workers die', async () => {
  const { ask, stderr } = await startCluster();
  const { origin } = await ask('fork');
  for (const env of [{}, {}, {}, { BARE_WORKER: '1' }]) await ask('fork', env);
  const urls = [`${origin}/metrics`, (await ask('listen')).url];
  for (let request = 0; request < 100; request++) await get(origin);
  for (const url of urls) await soon(async () => expect(await totals(url)).toEqual([100, 100, 100, 4, 1]));

  await ask('end', { id: 1, how: 'SIGKILL' });
  for (const url of urls) expect(await totals(url)).toEqual([100, 100, 100, 3, 2]);

  // What a worker counts after the last scrape is handed over as it leaves.
  for (const [index, how] of ['exit', 'shutdown'].entries()) {
    for (let request = 0; request < 6; request++) await get(origin);
    await ask('end', { id: index + 2, how });
  }
  await soon(async () => expect(await totals(urls[0])).toEqual([112, 112, expect.any(Number), 1, 4]));

  const asPrometheus = { 'x-prometheus-scrape-timeout-seconds': '10' };
  const failures = async (url) => table((await get(url, asPrometheus)).text, REQUESTS)['GET unmatched 500'];
  await failures(urls[0]);
  await get(`${origin}/fail`);
  expect(await soon(async () => (await failures(urls[0])) ?? expect.fail('not reported yet'))).toBe(0);
  expect(await failures(urls[1])).toBe(1);

  // A worker that hangs is counted by its last report.
  await get(`${origin}/block`);
  expect((await totals(urls[1]))[1]).toBe(113);
  await ask('end', { id: 4, how: 'SIGKILL' });
  expect(stderr()).toBe('');
});

test('without a primary that adds them up, workers warn and keep series of their own', async () => {
  const { ask, stderr } = await startCluster({ BARE_PRIMARY: '1' });
  const { origin } = await ask('fork');
  await get(origin);
  expect((await get(`${origin}/metrics`)).text).toContain('orders_total{worker="1"} 1');
  await soon(() => expect(stderr()).toContain('Call instrument() in the primary process too.'));
});

test("with PM2's variables, each instance is a target on a port of its own", async () => {
  const { ask } = await startCluster({ BARE_PRIMARY: '1' });
  const port = await freePort();
  const env = { pm_id: '7', NODE_APP_INSTANCE: '3', METRICS_PORT: String(port - 3) };
  const { own } = await ask('fork', env);
  expect(own.port).toBe(port);
  expect((await get(own.url)).text).toContain('orders_total{worker="3"} 0');
});

test('after a reload that changes the buckets, only the new ones are served', () => {
  const withBounds = (...bounds) => ({
    name: 'seconds',
    type: 'histogram',
    values: bounds.map((le) => ({ metricName: 'seconds_bucket', labels: { le }, value: 1 })),
  });
  const [merged] = merge([
    ...retire([], [withBounds(1, '+Inf')]),
    withBounds(2, '+Inf'),
    withBounds(2, '+Inf'),
  ]);
  expect(merged.values.map(({ labels, value }) => [labels.le, value])).toEqual([
    [2, 2],
    ['+Inf', 2],
  ]);
});
