import express from 'express';
import { pino } from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startService, total } from './support/app.js';

function silence(method) {
  const spy = vi.spyOn(console, method).mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return spy;
}

test("pino's lines get the request's ids and context, and still go where they went", async () => {
  const written = [];
  const options = { level: 'debug', messageKey: 'text', redact: ['card'] };
  const logger = pino(options, { write: (line) => written.push(JSON.parse(line)) }).child({ part: 'cart' });
  const { apm, serve, served, lines, receiver } = await startService();
  const app = express().get('/carts/:id', (_request, response) => {
    apm.setContext({ user: { id: 7 } });
    logger.debug('too quiet');
    logger.warn({ card: '4242', headers: { cookie: 'hunter2' }, trace_id: 'mine' }, 'Cart %d', 3);
    response.end();
  });
  await fetch(`${await serve(app)}/carts/3`, { headers: { 'x-request-id': 'r-1' } });
  await served(1);
  expect(written).toMatchObject([{ text: 'too quiet' }, { text: 'Cart 3', headers: { cookie: 'hunter2' } }]);
  const { traceId, spanId } = receiver.spans.find(({ kind }) => kind === 'server');
  expect(lines()).toMatchObject([{ body: 'Cart 3', severityText: 'WARN', traceId, spanId }]);
  expect(lines()[0].attributes).toEqual({
    'request.id': 'r-1',
    'user.id': 7,
    part: 'cart',
    card: '[Redacted]',
    'headers.cookie': '[redacted]',
  });
});

test('console output above the level is sent redacted and cut, and printed as it was', async () => {
  const [info, warn] = [silence('info'), silence('warn')];
  const { apm, telemetry, lines } = await startService({ logs: { level: 'warn' } });
  const user = { name: 'ann', login: { password: 'hunter2' } };
  console.info('too quiet');
  console.warn('\u001b[31m%s left\u001b[0m', 'ann', user);
  console.warn(Object.assign(new Error('refused'), { token: 'hunter2' }));
  console.warn('x'.repeat(1e6));
  await apm.flush();
  expect(info).toHaveBeenCalledWith('too quiet');
  expect(warn.mock.calls[0][2]).toBe(user);
  expect(lines().map(({ body }) => body)).toEqual([
    "ann left { name: 'ann', login: { password: '[redacted]' } }",
    expect.stringMatching(/^Error: refused\n +at .*{"token":"\[redacted\]"}$/s),
    `${'x'.repeat(32_767)}…`,
  ]);
  await telemetry.shutdown();
  expect(console.warn).toBe(warn);
});

test('a request has one summary line, with the count and time of its calls', async () => {
  const { apm, serve, served, lines } = await startService();
  const app = express()
    .get('/inner', (_request, response) => response.end())
    .get('/orders/:id', async (_request, response) => {
      for (const id of [1, 2]) await apm.db.call({ system: 'sqlite', sql: `select ${id}` }, async () => []);
      apm.db.call({ system: 'memory', operation: 'GET', cache: true }, () => undefined);
      await (await fetch(`${url}/inner`)).text();
      response.status(201).end();
    });
  const url = await serve(app);
  await fetch(`${url}/orders/7`, { headers: { 'x-request-id': 'not plain!' } });
  await served(2);
  const { body, attributes } = lines('request')[1];
  expect(body.replace(/[\d.]+ ms/g, '_')).toBe(
    'GET /orders/:id 201 in _ (db 2 in _, cache 1 in _, outbound 1 in _)',
  );
  expect(attributes).toMatchObject({
    'http.route': '/orders/:id',
    'http.response.status_code': 201,
    'request.id': expect.stringMatching(/^[0-9a-f]{16}$/),
    'db.calls': 2,
    'cache.calls': 1,
    'outbound.calls': 1,
  });
  expect(attributes.duration_ms).toBeGreaterThan(attributes['outbound.duration_ms']);
});

test('an event is counted and logged, and equal lines keep distinct times', async () => {
  const { apm, lines, scrape } = await startService();
  for (let count = 0; count < 50; count++) apm.event('order.placed', { total: 9.5, apiKey: 'hunter2' });
  await apm.flush();
  expect(lines('event')[0].attributes).toMatchObject({
    'event.name': 'order.placed',
    total: 9.5,
    apiKey: '[redacted]',
  });
  expect(new Set(lines('event').map(({ timeUnixNano }) => timeUnixNano)).size).toBe(50);
  expect(total(await scrape(), 'app_events_total', 'event_name="order.placed"')).toBe(50);
});

test('what pino sends is what it writes: masked by its hook, and with long integers whole', async () => {
  const { apm, lines } = await startService();
  const logger = (streamWrite) => pino({ hooks: { streamWrite } }, { write() {} });
  const fields = { id: 9007199254740993n, share: 0.12345678901234568, text: '9007199254740993' };
  logger((line) => line.replace(/4111\d+/, '****')).info(fields, 'card 4111111111111111');
  logger(() => 'not JSON\n').info('card 4111111111111111');
  const prefix = vi.fn((line) => `<6>${line}`);
  logger(prefix).child({ part: 'cart' }).info('prefixed');
  expect(prefix).toHaveBeenCalledOnce();
  await apm.flush();
  expect(lines().map(({ body }) => body)).toEqual(['card ****', 'not JSON', 'prefixed']);
  expect(lines()[0].attributes).toEqual({ ...fields, id: '9007199254740993' });
});
