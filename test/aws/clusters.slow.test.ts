import { randomBytes } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { pushLines, pushTrace, readLines, readSpans } from '../backends/signals.js';
import { eventually } from '../support/network.js';
import { needProgram } from '../support/programs.js';
import { startKafka } from './support/kafka.js';
import { startMoto } from './support/moto.js';
import { ACCOUNT, REGION, synth } from './support/synth.js';
import { taskRunner, uploadedTasks } from './support/tasks.js';

async function cluster(context, scale, elsewhere = {}) {
  needProgram(context, 'nginx');
  const moto = await startMoto(context);
  context.onTestFinished(moto.stop);
  const tasks = await uploadedTasks(moto, synth({ scale }));
  const runner = await taskRunner(context, moto, tasks, elsewhere);
  await runner.start('otlp-replicas');
  const stored = (use: string) => moto.send('s3', `/tidegauge-${use}-${ACCOUNT}-${REGION}?list-type=2`);
  return { ...runner, tasks, stored, otlp: `http://${runner.address('otlp-replicas', 4318)}/v1` };
}

/** Sends one request at a time, at most `most` in all, and notes what was acknowledged. */
function load(send: (index: number) => Promise<string[]>, most: number, pauseMs: number) {
  const acknowledged = [];
  let refused = 0;
  let stopped = false;
  const sending = (async () => {
    for (let index = 0; index < most && !stopped; index++) {
      await send(index).then(
        (items) => acknowledged.push(...items),
        () => refused++,
      );
      await pause(pauseMs);
    }
  })();
  return {
    async more(count: number) {
      const wanted = acknowledged.length + count;
      await eventually(() => expect(acknowledged.length).toBeGreaterThanOrEqual(wanted));
    },
    async stop() {
      stopped = true;
      await sending;
      return { acknowledged, refused };
    },
  };
}

const metric = async (address: string, pattern: RegExp) =>
  Number(pattern.exec(await (await fetch(`http://${address}/metrics`)).text())?.[1]);

test('three Lokis lose no acknowledged line when one is killed and replaced', async (context) => {
  needProgram(context, 'loki');
  const { start, stop, address, otlp, stored } = await cluster(context, { logs: true });
  const ids = ['loki-0', 'loki-1', 'loki-2'];
  // One after the other, as a deploy does.
  for (const id of ids) await start(id);
  const allActive = async () => {
    for (const id of ids) {
      expect(await metric(address(id, 3100), /ring_members\{name="ingester",state="ACTIVE"\} (\d+)/)).toBe(3);
    }
  };
  await eventually(allActive);

  const traffic = load(
    async (batch) => {
      const lines = Array.from({ length: 5 }, (_, index) => `line ${batch}.${index}`);
      await pushLines(`${otlp}/logs`, lines);
      return lines;
    },
    990,
    150,
  );
  context.onTestFinished(traffic.stop);
  await traffic.more(100);
  await stop('loki-0');
  await traffic.more(100);
  expect((await readLines(address('loki-1', 3100))).length).toBeGreaterThanOrEqual(200);
  await start('loki-0');
  await eventually(allActive);
  await traffic.more(100);
  const { acknowledged, refused } = await traffic.stop();

  for (const id of ids) {
    const found = new Set(await readLines(address(id, 3100)));
    expect(acknowledged.filter((line) => !found.has(line))).toEqual([]);
  }
  await context.annotate(
    `${acknowledged.length} lines acknowledged and read from each; ${refused} requests refused`,
  );

  await eventually(async () => {
    const compactors = await Promise.all(
      ids.map((id) => metric(address(id, 3100), /^loki_\w*compactor_running (\d)/m)),
    );
    expect(compactors.toSorted()).toEqual([0, 0, 1]);
  });
  await stop('loki-1', 'SIGTERM');
  expect(await stored('logs')).toContain('<Key>fake/');
});

test('Tempo on Kafka loses no acknowledged trace when a live store and the builder are replaced', async (context) => {
  needProgram(context, 'tempo');
  const broker = await startKafka(context);
  const traces = { kafka: { address: 'kafka.example.com:9092' } };
  const { start, stop, address, otlp, stored, tasks } = await cluster(
    context,
    { traces },
    { [traces.kafka.address]: broker },
  );
  const sendTrace = async () => {
    const id = randomBytes(16).toString('hex');
    await pushTrace(`${otlp}/traces`, id);
    return [id];
  };
  const parts = tasks.filter(({ id }) => id.startsWith('tempo'));
  expect(parts).toHaveLength(9);
  // A first span spares the live stores their wait on an empty partition.
  await Promise.all([...parts.map(({ id }) => start(id)), eventually(sendTrace, 240)]);

  const traffic = load(sendTrace, 600, 400);
  context.onTestFinished(traffic.stop);
  await traffic.more(15);
  const killed = ['tempo-live-a-0', 'tempo-builder-0'];
  await Promise.all(killed.map((id) => stop(id)));
  await traffic.more(15);
  await Promise.all(killed.map((id) => start(id)));
  await traffic.more(15);
  const { acknowledged, refused } = await traffic.stop();

  // That leaves the replacement, which has nothing but what it read from Kafka.
  await stop('tempo-live-b-0');
  for (const id of acknowledged) {
    await eventually(async () =>
      expect(await readSpans(address('tempo-frontend', 3200), id)).toEqual(['checkout']),
    );
  }
  await context.annotate(`${acknowledged.length} traces acknowledged and read; ${refused} requests refused`);
  await eventually(async () => expect(await stored('traces')).toContain('meta.json'), 180);
});
