import { cpSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readRecord } from '../../stacks/local/record.js';
import { examplePorts, startExample } from '../apm/support/example.js';
import {
  getJson,
  LOOPBACK_IN_SOCKET_TABLE,
  listeningHosts,
  pushLines,
  pushTrace,
  readLines,
  readSeries,
  readSpans,
} from '../backends/signals.js';
import { cdktf, cdktfProject, stopStack } from '../support/cdktf.js';
import { eventually, freeStackPorts } from '../support/network.js';
import { findProgram, needProgram } from '../support/programs.js';
import { tidegauge } from '../support/run.js';
import { checkout } from '../support/scratch.js';

const ports = await freeStackPorts();
const appPorts = await examplePorts();
const at = (name) => `127.0.0.1:${ports[name]}`;
const TRACE_ID = 'e2e0e2e0e2e0e2e0e2e0e2e0e2e0e2e0';

const notifications = [];
const webhook = createServer(async (request, response) => {
  notifications.push(await json(request));
  response.end();
});

let dir;
let firstSampleAt;

const state = (path) => join(dir, '.tidegauge', path);
const running = () => ['prometheus', 'alertmanager', 'loki', 'tempo', 'grafana'].filter(findProgram);
const pids = () =>
  Object.fromEntries(running().map((name) => [name, readRecord(state('.'), name).process.pid]));
const status = async () => JSON.parse((await tidegauge(['status', '--json'], { cwd: dir })).stdout);

/** Found by their working folder, so that this does not rest on the stack's own records. */
function processesOfStack() {
  return readdirSync('/proc').filter((pid) => {
    try {
      return readlinkSync(`/proc/${pid}/cwd`).startsWith(state('.'));
    } catch {
      return false;
    }
  });
}

function edit(file, from, to) {
  const text = readFileSync(join(dir, file), 'utf8');
  expect(text).toContain(from);
  writeFileSync(
    join(dir, file),
    text.replace(from, () => to),
  );
}

async function succeed(command, env = {}) {
  const { status, output } = await cdktf(dir, [command, '--auto-approve', '--no-color'], env);
  expect(status, output).toBe(0);
  return output;
}

const touched = (output) =>
  [
    ...new Set([...output.matchAll(/terraform_data\.(\w+).* \(local-exec\)/g)].map(([, name]) => name)),
  ].sort();

async function earlySamples() {
  const query = new URLSearchParams({
    query: 'sum(shop_orders_total{job="shop"})',
    time: String(firstSampleAt),
  });
  return (await getJson(`http://${at('prometheus')}/api/v1/query?${query}`)).data.result;
}

const config = (hook) => `
  import { defineConfig } from 'tidegauge/config';
  import orders from './example/dashboard.js';
  import { services } from './example/services.js';

  export default defineConfig({
    services,
    dashboards: [orders],
    scrapeInterval: '1s',
    alerting: {
      receivers: { hook: { webhook: { url: '${hook}' } } },
      routes: [{ to: 'hook' }],
      timing: { page: { groupWait: '1s', groupInterval: '1s' } },
    },
    local: {
      ports: ${JSON.stringify(ports)},
      targets: { shop: ['127.0.0.1:${appPorts.SHOP_METRICS_PORT}'], payments: ['127.0.0.1:${appPorts.PAYMENTS_METRICS_PORT}'] },
    },
  });`;

// It reads /proc.
describe.runIf(process.platform === 'linux')('through the real cdktf', () => {
  beforeAll(async () => {
    await new Promise((listening) => webhook.listen(0, '127.0.0.1', listening));
    dir = cdktfProject({ 'tidegauge.config.ts': config(`http://127.0.0.1:${webhook.address().port}/`) });
    cpSync(join(checkout, 'example'), join(dir, 'example'), { recursive: true });
    // The default tiers take half an hour to clear; the promtool scenarios cover those.
    const tiers = "[{ severity: 'page', long: '30s', short: '10s', burnRate: 100 }]";
    edit(
      'example/shop.ts',
      'availability({ target: 99.9 })',
      `availability({ target: 99.9, alerts: { tiers: ${tiers} } })`,
    );
  });

  afterAll(async () => {
    await stopStack(dir);
    webhook.close().closeAllConnections();
  });

  test('a deploy returns with every backend ready, on loopback only', async () => {
    const output = await succeed('deploy');
    expect(output).toContain(`prometheus_url = http://${at('prometheus')}`);
    expect(output).toContain('OTEL_EXPORTER_OTLP_PROTOCOL');
    const { backends } = await status();
    for (const { name, health } of backends) {
      expect([name, health]).toEqual([name, running().includes(name) ? 'ready' : 'missing']);
      if (health === 'missing') expect(output).toMatch(new RegExp(`${name} is missing`, 'i'));
    }
    for (const pid of Object.values(pids())) expect(listeningHosts(pid)).toEqual([LOOPBACK_IN_SOCKET_TABLE]);
    expect(processesOfStack()).toHaveLength(running().length);
  });

  test('a second deploy changes nothing', async () => {
    const before = pids();
    expect(await succeed('deploy')).toContain('0 added, 0 changed, 0 destroyed');
    expect(pids()).toEqual(before);
  });

  test('Prometheus scrapes the example; its outage pages the webhook through Alertmanager, then resolves', async () => {
    await startExample({
      ...appPorts,
      ...JSON.parse(readFileSync(state('run/outputs.json'), 'utf8')).otel_env,
    });
    await eventually(async () => {
      const [orders] = await readSeries(at('prometheus'), 'sum(shop_orders_total{job="shop"}) > 0');
      firstSampleAt = orders.value[0];
      const { targets, slos } = await status();
      expect(targets.map(({ job, health }) => `${job} ${health}`)).toEqual(['payments up', 'shop up']);
      expect(slos).toContainEqual(
        expect.objectContaining({
          service: 'shop',
          slo: 'availability',
          budgetRemaining: expect.any(Number),
          observedSeconds: expect.any(Number),
        }),
      );
    });

    const states = () =>
      notifications
        .flatMap(({ alerts }) => alerts)
        .filter(
          ({ labels }) =>
            labels.service === 'shop' && labels.slo === 'availability' && labels.severity === 'page',
        );
    const outage = (position) =>
      fetch(`http://127.0.0.1:${appPorts.SHOP_PORT}/outage/${position}`, { method: 'POST' });
    expect(states()).toEqual([]);

    await outage('on');
    await eventually(
      () => expect(states()[0]).toMatchObject({ status: 'firing', labels: { owner: 'checkout' } }),
      180,
    );
    expect((await status()).alerts).toContainEqual(
      expect.objectContaining({
        labels: expect.objectContaining({ slo: 'availability', severity: 'page' }),
      }),
    );

    await outage('off');
    await eventually(() => expect(states().at(-1).status).toBe('resolved'), 180);
  });

  test('Loki and Tempo give back what was pushed', async (context) => {
    needProgram(context, 'loki');
    needProgram(context, 'tempo');
    await pushLines(`http://${at('loki')}/otlp/v1/logs`, ['written before the restart']);
    await pushTrace(`http://${at('otlp')}/v1/traces`, TRACE_ID);
    await eventually(async () => {
      expect(await readLines(at('loki'))).toContain('written before the restart');
      expect(await readSpans(at('tempo'), TRACE_ID)).toEqual(['checkout']);
    });
  });

  test('an edited dashboard and SLO are put in place, with no restart and no sample lost', async () => {
    const [before, samples] = [pids(), await earlySamples()];
    const title = 'Sales: $5, ${x}, %{y}, {{ z }} and "quotes"';
    edit('example/dashboard.ts', "'Orders by plan'", JSON.stringify(title));
    edit('example/shop.ts', "target: 99, threshold: '300ms'", "target: 98, threshold: '300ms'");

    expect(touched(await succeed('deploy'))).toEqual(['checked', 'grafana', 'prometheus']);
    expect(pids()).toEqual(before);
    const [file] = readdirSync(state('dashboards')).filter((name) => name.includes('orders'));
    expect(
      JSON.parse(readFileSync(state(`dashboards/${file}`), 'utf8')).panels.map((panel) => panel.title),
    ).toContain(title);
    await eventually(async () => {
      const [objective] = await readSeries(
        at('prometheus'),
        'slo:objective:ratio{service="shop", slo="latency"}',
      );
      expect(objective.value[1]).toBe('0.98');
    });
    expect(samples).toHaveLength(1);
    expect(await earlySamples()).toEqual(samples);
  });

  test('a deploy brings back a process that died, and prunes a service that was removed', async () => {
    const { alertmanager, ...others } = pids();
    process.kill(alertmanager, 'SIGKILL');
    const filesOfPayments = () =>
      readdirSync(state('.'), { recursive: true }).filter((path) =>
        /^(rules|dashboards).*payments/.test(path),
      );
    expect(filesOfPayments()).not.toEqual([]);
    edit('example/services.ts', '[shop, payments]', '[shop]');
    edit('tidegauge.config.ts', `, payments: ['127.0.0.1:${appPorts.PAYMENTS_METRICS_PORT}']`, '');

    await succeed('deploy');
    expect((await fetch(`http://${at('alertmanager')}/-/ready`)).ok).toBe(true);
    expect(pids()).toMatchObject(others);
    expect(filesOfPayments()).toEqual([]);
  });

  test('destroy leaves no process, and a new deploy finds the old data', async () => {
    const samples = await earlySamples();
    await succeed('destroy');
    expect(processesOfStack()).toEqual([]);
    await succeed('deploy');
    expect(await earlySamples()).toEqual(samples);
  });

  test('Loki and Tempo give it back after the restart too', async (context) => {
    needProgram(context, 'loki');
    needProgram(context, 'tempo');
    await eventually(async () => {
      expect(await readLines(at('loki'))).toContain('written before the restart');
      expect(await readSpans(at('tempo'), TRACE_ID)).toEqual(['checkout']);
    });
  });

  test('with OpenTofu, a deploy brings all back after a reboot, and destroy stops them', async (context) => {
    const env = { TERRAFORM_BINARY_NAME: needProgram(context, 'tofu') };
    const samples = await earlySamples();
    for (const pid of Object.values(pids())) process.kill(pid, 'SIGKILL');

    expect(await succeed('deploy', env)).toContain('OpenTofu');
    expect(processesOfStack()).toHaveLength(running().length);
    expect(await earlySamples()).toEqual(samples);
    expect(await succeed('deploy', env)).toContain('0 added, 0 changed, 0 destroyed');
    await succeed('destroy', env);
    expect(processesOfStack()).toEqual([]);
  });
});
