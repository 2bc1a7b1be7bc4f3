import { getRequestListener } from '@hono/node-server';
import express from 'express';
import express4 from 'express4';
import fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { expect, test } from 'vitest';
import { startService, total } from './support/app.js';
import { startReceiver, until } from './support/receiver.js';

async function startReporting(errors = {}) {
  const service = await startService({ errors, logs: { console: false } });
  const reports = [];
  service.apm.errors.subscribe((report) => reports.push(report));
  return { ...service, reports };
}

const fail = (error) => () => {
  throw error;
};

test('a report has its causes, context, severity and source, in the log and the count', async () => {
  const { apm, reports, lines, scrape } = await startReporting();
  class CardError extends Error {}
  const cause = Object.assign(new Error('refused'), { code: 'ECONNREFUSED' });
  const context = { orderId: 7, user: { password: 'hunter2' } };
  apm.errors.report(new CardError('declined', { cause }), {
    severity: 'warning',
    source: 'billing',
    context,
  });
  await apm.flush();
  expect(reports).toMatchObject([
    {
      type: 'CardError',
      handled: true,
      version: '1.2.3',
      causes: [{ message: 'refused', code: 'ECONNREFUSED' }],
    },
  ]);
  expect(lines('error')).toMatchObject([
    {
      body: 'CardError: declined',
      severityText: 'WARN',
      attributes: {
        'error.fingerprint': reports[0].fingerprint,
        'exception.stacktrace': expect.stringMatching(/errors\.test\.ts.*Caused by: Error: refused/s),
        orderId: 7,
        'user.password': '[redacted]',
      },
    },
  ]);
  const labels = ['error_type="CardError"', 'severity="warning"', 'source="billing"'];
  expect(total(await scrape(), 'app_errors_total', ...labels)).toBe(1);
});

test('handle swallows, record rethrows, and an error is reported once', async () => {
  const { apm, reports } = await startReporting();
  const { handle, record, report } = apm.errors;
  const error = new Error('once');
  expect(handle(() => 1, { fallback: 2 })).toBe(1);
  expect(handle(fail(new Error('sync')), { fallback: 2 })).toBe(2);
  expect(await handle(async () => fail(new Error('async'))(), { fallback: () => [] })).toEqual([]);
  expect(() => record(() => record(fail(error)))).toThrow(error);
  await expect(record(async () => fail(error)())).rejects.toBe(error);
  report(error);
  expect(reports.map(({ message, severity, handled }) => [message, severity, handled])).toEqual([
    ['sync', 'warning', true],
    ['async', 'warning', true],
    ['once', 'error', false],
  ]);
});

test('one error object counts for each run of a job, and once through nested jobs', async () => {
  const { apm, telemetry, reports } = await startReporting();
  const error = new Error('cached');
  for (const _ of [1, 2]) {
    await telemetry.job('outer', () => telemetry.job('inner', fail(error))).catch(apm.errors.report);
  }
  expect(reports.map(({ job }) => job)).toEqual(['inner', 'inner']);
});

test('what the hook removes from a message is gone from the stack too', async () => {
  const { apm, lines } = await startReporting({
    beforeSend: (report) => ({ ...report, message: 'No user' }),
  });
  apm.errors.report(new Error('No user ann@example.com'));
  await apm.flush();
  expect(lines('error')[0].attributes['exception.stacktrace']).toMatch(/^Error: No user\n +at /);
});

test('a thrown string, a circular context and a looping cause chain are reported within limits', async () => {
  const { apm, reports, lines } = await startReporting();
  const context = { text: '語'.repeat(1e6) };
  const looping = new Error('語'.repeat(1e6));
  looping.cause = new Error('inner', { cause: looping });
  for (const thrown of ['just text', null, { status: 1, token: 'hunter2' }, Object.create(null), looping]) {
    apm.errors.report(thrown, { context: Object.assign(context, { self: context }) });
  }
  await apm.flush();
  expect(reports.slice(0, 4).map(({ type, message }) => `${type}: ${message}`)).toEqual([
    'string: just text',
    'null: null',
    'Object: {"status":1,"token":"[redacted]"}',
    'Object: {}',
  ]);
  expect(reports[4]).toMatchObject({ causes: [{ message: 'inner' }], context: { self: '[circular]' } });
  expect(reports[4].stack).toContain('errors.test.ts');
  expect(lines('error')).toHaveLength(5);
  for (const { attributes } of lines('error'))
    expect(Buffer.byteLength(JSON.stringify(attributes))).toBeLessThan(60_000);
});

test('the ignore list and the hook drop or edit; a faulty subscriber harms nothing', async () => {
  const { apm, reports, warnings, scrape } = await startReporting({
    ignore: [RangeError, 'EPIPE', /^noise/g],
    beforeSend: (report) =>
      report.message === 'drop' ? null : { ...report, fingerprint: 'mine', context: { token: 'hunter2' } },
  });
  apm.errors.subscribe(fail(new Error('broken')));
  apm.errors.subscribe(async () => fail(new Error('broken'))());
  apm.errors.subscribe(() => apm.errors.report(new Error('from a subscriber')));
  const broken = Object.assign(new Error('pipe'), { code: 'EPIPE' });
  const others = ['noise', 'noise', 'drop', 'kept'].map((message) => new Error(message));
  for (const error of [new RangeError('x'), broken, ...others]) apm.errors.report(error);
  expect(reports).toMatchObject([{ message: 'kept', fingerprint: 'mine', context: { token: '[redacted]' } }]);
  expect(total(await scrape(), 'app_errors_total')).toBe(1);
  expect(warnings).toEqual([expect.stringContaining('An error subscriber failed')]);
});

test('a storm is limited and still counted, and other errors reach the webhook through it', async () => {
  const hook = await startReceiver();
  const { apm, scrape } = await startReporting({
    perMinute: 3,
    webhook: { url: `${hook.url}/hook`, headers: { authorization: 'Bearer abc' } },
  });
  for (let id = 0; id < 1000; id++) apm.errors.report(new Error(`Order ${id} failed`));
  apm.errors.report(new TypeError('another'));
  await apm.flush();
  expect(hook.requests.map(({ body }) => JSON.parse(body).text)).toEqual([
    ...[0, 1, 2].map((id) => `shop: Error: Order ${id} failed`),
    'shop: TypeError: another',
  ]);
  expect(hook.requests[0].headers.authorization).toBe('Bearer abc');
  const page = await scrape();
  expect(total(page, 'app_errors_total')).toBe(1001);
  expect(total(page, 'tidegauge_apm_dropped_total', 'errors', 'rate_limited')).toBe(997);
});

test("fatal reports may go over the limit of the webhook's queue, but not without end", async () => {
  const hook = await startReceiver();
  const { apm } = await startReporting({ perMinute: 1000, webhook: { url: `${hook.url}/hook` } });
  for (const severity of ['error', 'fatal']) {
    for (let count = 0; count < 150; count++) apm.errors.report(new Error('boom'), { severity });
  }
  await apm.flush();
  const sent = hook.requests.map(({ body }) => JSON.parse(body).severity);
  expect(sent).toEqual([...Array(100).fill('error'), ...Array(10).fill('fatal')]);
});

const frameworks = {
  express: (handler) => express().get('/:id', async (request) => handler(request.params.id)),
  express4: (handler) => express4().get('/:id', (request) => handler(request.params.id)),
  async fastify(handler) {
    const app = fastify().get('/:id', async (request) => handler(request.params.id));
    await app.ready();
    return app.routing;
  },
  koa: (handler, telemetry) =>
    Object.assign(new Koa(), { silent: true })
      .use(telemetry.koa)
      .use((context) => handler(context.path.slice(1)))
      .callback(),
  hono: (handler, telemetry) =>
    getRequestListener(
      new Hono()
        .use(telemetry.hono)
        .get('/:id', (context) => handler(context.req.param('id')))
        .onError((error, context) => context.text('', error.status ?? 500)).fetch,
      { overrideGlobalObjects: false },
    ),
};

test.for(Object.keys(frameworks))('a failure in a %s request is reported, and a 4xx is not', async (name) => {
  const { apm, telemetry, serve, served, reports } = await startReporting();
  const shared = new Error('the same object each time');
  const handler = (id) => {
    apm.setContext({ id });
    if (id === 'missing') throw Object.assign(new Error('not found'), { status: 404 });
    return id === 'recorded' ? apm.errors.record(fail(shared)) : fail(shared)();
  };
  const url = await serve(await frameworks[name](handler, telemetry));
  for (const id of ['plain', 'missing', 'recorded']) await (await fetch(`${url}/${id}`)).text();
  await served(3);
  expect(reports).toMatchObject([
    { source: 'request', context: { id: 'plain' }, traceId: expect.any(String), handled: false },
    { source: 'application', context: { id: 'recorded' } },
  ]);
});

test('a failure after the client has left is still reported', async () => {
  const { serve, reports } = await startReporting();
  const leaving = new AbortController();
  const app = express().get('/slow', async (_request, response) => {
    leaving.abort();
    await new Promise((resolve) => response.on('close', resolve));
    throw new Error('too late');
  });
  await fetch(`${await serve(app)}/slow`, { signal: leaving.signal }).catch(() => {});
  await until(() => expect(reports).toMatchObject([{ message: 'too late', route: '/slow' }]));
});
