import { createServer } from 'node:http';
import { expect, test } from 'vitest';
import { scrape, total } from './support/app.js';
import { examplePorts, startExample } from './support/example.js';
import { serve, startReceiver, until } from './support/receiver.js';

test('the example leads from an exemplar to a trace, its log lines and its error', async () => {
  const receiver = await startReceiver();
  const ports = await examplePorts();
  const example = await startExample({ ...ports, ...receiver.env, OTEL_TRACES_SAMPLER_ARG: '0' });
  const metrics = () => scrape(`http://127.0.0.1:${ports.SHOP_METRICS_PORT}/metrics`);

  const traceId = await until(async () => {
    const line = (await metrics()).split('\n').find((text) => /"\/orders".*"500".* # /.test(text));
    return /trace_id="(\w+)"/.exec(line)[1];
  });
  await until(() => {
    const spans = receiver.spans.filter((span) => span.traceId === traceId);
    const named = (name) => spans.find((span) => span.name === name);
    expect(spans.map((span) => `${span.resource['service.name']} ${span.name}`).sort()).toEqual([
      'payments POST /charges',
      'payments ask the bank',
      'shop INSERT',
      'shop POST',
      'shop POST /orders',
    ]);
    expect(named('POST /charges').parentSpanId).toBe(named('POST').spanId);
    const lines = receiver.logs.filter((line) => line.traceId === traceId);
    expect(lines.map(({ kind, body }) => kind ?? body).sort()).toEqual([
      'Charging the card',
      'Taking payment',
      'error',
      'error',
      'request',
      'request',
    ]);
    const { attributes } = lines.find((line) => line.attributes['exception.type'] === 'BankError');
    expect(attributes['error.fingerprint']).toMatch(/^[0-9a-f]{16}$/);
    expect(named('POST /charges').events[0].attributes['error.fingerprint']).toBe(
      attributes['error.fingerprint'],
    );
  });
  expect(JSON.stringify(receiver.logs)).not.toContain('never-reaches-loki');

  const line = (kind) => until(() => receiver.logs.find((found) => found.kind === kind).attributes, 240);
  expect(await line('n_plus_one')).toMatchObject({
    'http.route': '/products',
    'code.location': expect.stringMatching(/ < listProducts \(example.apps.shop\.ts:\d+\)/),
    repeats: 12,
  });
  for (const kind of ['slow_query', 'job', 'event']) await line(kind);
  expect(total(await metrics(), 'health_check_status')).toBe(1);

  await fetch(`${example.url}/outage/on`, { method: 'POST' });
  expect((await fetch(`${example.url}/products/1`)).status).toBe(500);
  await fetch(`${example.url}/outage/off`, { method: 'POST' });
  expect((await fetch(`${example.url}/products/1`)).status).toBe(200);

  await example.stop();
  await expect(fetch(example.url)).rejects.toThrow();
  await expect(fetch(`http://127.0.0.1:${ports.PAYMENTS_PORT}`)).rejects.toThrow();
});

test('the example names a port that is taken, and stops', async () => {
  const taken = new URL(await serve(createServer())).port;
  const quiet = { OTEL_TRACES_EXPORTER: 'none', OTEL_LOGS_EXPORTER: 'none' };
  const example = await startExample({ ...(await examplePorts()), ...quiet, PAYMENTS_PORT: taken });
  expect(await example.closed).toEqual([1, null]);
  expect(example.output()).toBe(`Port ${taken} is taken. Set PAYMENTS_PORT to a free one.\n`);
});
