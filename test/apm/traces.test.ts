import { get } from 'node:http';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { span, traced } from 'tidegauge/apm';
import { expect, test } from 'vitest';
import { startService, total } from './support/app.js';

const require = createRequire(import.meta.url);
const { SpanStatusCode, trace } = require('@opentelemetry/api');
const { TraceIdRatioBasedSampler } = require('@opentelemetry/sdk-trace-base');
const [TRACE, PARENT] = ['a'.repeat(32), 'b'.repeat(16)];

const clients = {
  fetch: async (url, headers) => (await fetch(url, { headers })).text(),
  'node:http': (url, headers) =>
    new Promise((resolve) => get(url, { headers }, (answer) => resolve(text(answer)))),
};

test.for(Object.keys(clients))('a trace continues from a caller and on through %s', async (client) => {
  const { serve, served, receiver, lines, scrape } = await startService();
  const app = express()
    .get('/inner', (request, response) =>
      response.json([request.headers.tracestate, request.headers.baggage]),
    )
    .get('/orders/:id', async (request, response) => {
      const forwarded = { traceparent: request.headers.traceparent };
      response.send(await span('load', () => clients[client](`${url}/inner?key=hunter2`, forwarded)));
    });
  const url = await serve(app);
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  const headers = `traceparent: 00-${TRACE}-${PARENT}-01\r\ntracestate: a=1\r\nbaggage: b=2\r\nconnection: close`;
  socket.write(`GET /orders/7?key=hunter2 HTTP/1.1\r\nhost: x\r\n${headers}\r\n\r\n`);
  expect(await text(socket)).toContain('["a=1","b=2"]');
  await served(2);

  const chain = [];
  for (let id = PARENT; chain.length < receiver.spans.length; id = chain.at(-1).spanId) {
    chain.push(receiver.spans.find(({ parentSpanId }) => parentSpanId === id));
  }
  expect(chain.map(({ kind, name, traceId }) => [kind, name, traceId])).toEqual([
    ['server', 'GET /orders/:id', TRACE],
    ['internal', 'load', TRACE],
    ['client', 'GET', TRACE],
    ['server', 'GET /inner', TRACE],
  ]);
  expect(chain[0].attributes).toMatchObject({ 'url.path': '/orders/7', 'http.response.status_code': 200 });
  expect(chain[0].resource).toMatchObject({ 'service.name': 'shop', 'service.version': '1.2.3' });
  expect(JSON.stringify(receiver.spans)).not.toContain('hunter2');
  expect(lines('request').at(-1).attributes).toMatchObject({
    'http.route': '/orders/:id',
    'outbound.calls': 1,
  });
  const page = await scrape();
  for (const side of ['server', 'client'])
    expect(page).toMatch(RegExp(`http_${side}_.* # {trace_id="${TRACE}"`));
  expect(page).not.toContain(`server_port="${new URL(receiver.url).port}"`);
});

test('at ratio 0, failed and slow requests are kept whole, and only they have exemplars', async () => {
  const { apm, telemetry, serve, served, receiver, scrape } = await startService({
    traces: { ratio: 0, slow: '1s' },
  });
  const url = await serve(async (request, response) => {
    await span(`work ${request.url}`, () => sleep(request.url === '/slow' ? 1050 : 0));
    await telemetry.job(`job ${request.url}`, () => telemetry.metrics.packing.observe(1));
    if (request.url === '/reported') apm.errors.report(new Error('handled'));
    response.writeHead({ '/failed': 503, '/fine': 204 }[request.url] ?? 200).end();
  });
  for (const path of ['/fine', '/failed', '/reported', '/slow']) await fetch(url + path);
  await served(4);
  const kept = receiver.spans.filter(({ kind }) => kind !== 'client');
  const summary = receiver.logs.find(({ attributes }) => attributes['http.response.status_code'] === 204);
  // On an overloaded machine even the fine request may be slow.
  const paths = [
    '/failed',
    '/reported',
    '/slow',
    ...(summary.attributes.duration_ms < 1000 ? [] : ['/fine']),
  ];
  expect(kept.map(({ name }) => name).sort()).toEqual(
    paths.flatMap((path) => ['GET', `work ${path}`, `job ${path}`]).sort(),
  );
  const exemplars = [...(await scrape()).matchAll(/trace_id="(\w+)"/g)].map((match) => match[1]);
  expect(exemplars.length).toBeGreaterThanOrEqual(2);
  expect(kept.map(({ traceId }) => traceId)).toEqual(expect.arrayContaining(exemplars));
});

test.for([0, 1])("at ratio %d, what the app writes on its request's span is sent with it", async (ratio) => {
  const { serve, served, receiver } = await startService({ traces: { ratio } });
  const url = await serve(async (request, response) => {
    const root = trace.getActiveSpan();
    await span('before', () => sleep(20));
    root.setAttribute('plan', 'pro').setAttributes({ items: 2 }).addEvent('priced', { total: 3 });
    root
      .addEvent('dated', new Date(5000))
      .addLink({ context: { traceId: TRACE, spanId: PARENT, traceFlags: 1 } });
    root.recordException(new RangeError('odd'));
    span('after', () => {});
    if (request.url === '/marked') root.setStatus({ code: SpanStatusCode.ERROR });
    response.end(JSON.stringify(root.spanContext()));
  });
  const { traceId, spanId } = await (await fetch(`${url}/marked`)).json();
  await fetch(`${url}/plain`);
  await served(2);

  const roots = receiver.spans.filter(({ kind }) => kind === 'server');
  expect(roots).toHaveLength(ratio + 1);
  const [root] = roots;
  expect(root).toMatchObject({ traceId, spanId, failed: true, links: [{ spanId: PARENT }] });
  expect(root.attributes).toMatchObject({ plan: 'pro', items: 2, 'url.path': '/marked' });
  expect(root.events.map(({ name }) => name)).toEqual(['priced', 'dated', 'exception']);
  expect(root.events[1].timeUnixNano).toBe('5000000000');
  const children = receiver.spans.filter(({ parentSpanId }) => parentSpanId === spanId);
  expect(children.map(({ name }) => name)).toEqual(['before', 'after']);
  const inOrder = [
    root.startTimeUnixNano,
    children[0].startTimeUnixNano,
    root.events[0].timeUnixNano,
    root.endTimeUnixNano,
  ].map(BigInt);
  expect(inOrder).toEqual(inOrder.toSorted((a, b) => Number(a - b)));
});

test('a request is sampled as the SDK would sample its trace id, and has a span under its own ids', async () => {
  const { serve, served, receiver, lines } = await startService({ traces: { ratio: 0.5 } });
  const url = await serve((_request, response) => response.end());
  const socket = connect(Number(new URL(url).port), '127.0.0.1').resume();
  const unsampledCaller = `traceparent: 00-${'0'.repeat(31)}1-${PARENT}-00\r\n`;
  const heads = [...Array(300).fill(''), 'baggage: b=2\r\n', 'traceparent: nonsense\r\n', unsampledCaller];
  socket.write(heads.map((head) => `GET / HTTP/1.1\r\nhost: x\r\n${head}\r\n`).join(''));
  await served(heads.length);
  socket.destroy();

  const sampler = new TraceIdRatioBasedSampler(0.5);
  const own = lines('request').slice(0, -1);
  const sampled = own.filter(({ traceId }) => sampler.shouldSample(undefined, traceId).decision > 0);
  const ids = ({ traceId, spanId }) => `${traceId} ${spanId}`;
  expect(new Set(own.map(({ traceId }) => traceId)).size).toBe(302);
  expect(sampled.length).toBeGreaterThan(70);
  expect(receiver.spans.map(ids)).toEqual(sampled.map(ids));
  expect(lines('request').at(-1).traceId).toBe(`${'0'.repeat(31)}1`);
});

test('the span of a request that has ended unsampled takes late writes, and stays unsent', async () => {
  const { apm, serve, served, receiver } = await startService({ traces: { ratio: 0 } });
  let root;
  const url = await serve((_request, response) => {
    root = trace.getActiveSpan();
    response.end(String(root.isRecording()));
  });
  expect(await (await fetch(url)).text()).toBe('true');
  await served(1);
  expect(root.isRecording()).toBe(false);
  root.setStatus({ code: SpanStatusCode.ERROR }).updateName('late').end();
  await apm.flush();
  expect(receiver.spans).toEqual([]);
});

test('the ratio comes from the standard variables', async () => {
  const env = { OTEL_TRACES_SAMPLER: 'parentbased_traceidratio', OTEL_TRACES_SAMPLER_ARG: '0.1' };
  const { apm, receiver } = await startService({}, env);
  for (let count = 0; count < 5000; count++) span('root', () => {});
  await apm.flush();
  // Nine standard deviations either side of 500.
  expect(receiver.spans.length).toBeGreaterThan(310);
  expect(receiver.spans.length).toBeLessThan(690);
});

test('what is held for an undecided trace is bounded, and the loss is counted if it is kept', async () => {
  const { apm, receiver, scrape } = await startService({ traces: { ratio: 0 } });
  const attributes = { filler: 'x'.repeat(2000) };
  const work = () => {
    for (let count = 0; count < 2000; count++) span('child', () => {}, attributes);
    throw new Error('failed');
  };
  expect(() => span('root', work)).toThrow('failed');
  await apm.flush();
  const dropped = total(await scrape(), 'tidegauge_apm_dropped_total', 'traces');
  expect(receiver.spans.length).toBeLessThan(600);
  expect(receiver.spans.length + dropped).toBe(2001);
  expect(receiver.spans.at(-1)).toMatchObject({ name: 'root', failed: true });
});

test('a trace follows a job through a queue, and its failure is reported', async () => {
  const { telemetry, serve, served, receiver, lines, apm } = await startService();
  const url = await serve((_request, response) => response.end(JSON.stringify(telemetry.jobStamp())));
  const stamp = await (await fetch(url, { headers: { 'x-request-id': 'r-1' } })).json();
  await served(1);
  const error = new Error('no box');
  await expect(telemetry.job('pack', () => Promise.reject(error), stamp)).rejects.toBe(error);
  expect(await telemetry.job('odd stamp', () => 1, { carrier: { traceparent: 7 } })).toBe(1);
  await apm.flush();
  const { traceId, spanId } = receiver.spans.find(({ kind }) => kind === 'server');
  const job = receiver.spans.find(({ name }) => name === 'pack');
  expect(job).toMatchObject({ kind: 'consumer', traceId, parentSpanId: spanId, failed: true });
  const attributes = { 'error.source': 'job', 'job.name': 'pack', 'request.id': 'r-1' };
  expect(lines('error')).toMatchObject([{ traceId, attributes }]);
  expect(lines('job').map(({ attributes }) => attributes['job.outcome'])).toEqual(['failure', 'success']);
});

test('spans made with the OpenTelemetry API join the trace, redacted and cut', async () => {
  const { apm, telemetry, receiver, scrape } = await startService();
  span('outer', () => {
    telemetry.metrics.packing.observe(1);
    const attributes = {
      'http.request.header.cookie': ['hunter2'],
      url: '/?token=hunter2',
      long: 'x'.repeat(1e6),
    };
    trace
      .getTracer('library')
      .startSpan('inner', { attributes })
      .addEvent('sent', { password: 'hunter2' })
      .end();
  });
  await apm.flush();
  const [inner, outer] = receiver.spans;
  expect(inner.parentSpanId).toBe(outer.spanId);
  expect(inner.attributes.long).toHaveLength(2048);
  expect(JSON.stringify(inner)).not.toContain('hunter2');
  expect(await scrape()).toMatch(RegExp(`shop_packing_seconds_bucket.* # {trace_id="${outer.traceId}"`));
});

test('span and traced only run the work before startApm', () => {
  expect(span('idle', () => 1)).toBe(1);
  expect(traced()(() => 2, { kind: 'method', name: 'two' })()).toBe(2);
});

test("pipelined and keep-alive requests never carry another request's context", async () => {
  const { apm, serve, served, receiver } = await startService();
  const url = await serve((request, response) => {
    const id = request.headers['x-request-id'];
    const mark = (step) => span(id, () => apm.event(step, { expected: id }));
    apm.setContext({ user: id });
    request.on('data', () => mark('data'));
    response.on('finish', () => mark('finish'));
    request.on('end', async () => {
      // Earlier requests answer later, so that later answers wait behind them.
      await sleep(30 - (Number(id) % 4) * 10);
      response.write('a', () => mark('written'));
      response.end(() => mark('ended'));
    });
  });
  const socket = connect(Number(new URL(url).port), '127.0.0.1').resume();
  const head = (id) => `POST / HTTP/1.1\r\nhost: x\r\nx-request-id: ${id}\r\ncontent-length: 1\r\n\r\n`;
  socket.write([0, 1, 2, 3].map((id) => `${head(id)}x`).join(''));
  await served(4);
  socket.write(head(4));
  await sleep(10);
  socket.write(`x${head(5)}x`);
  await served(6);
  socket.destroy();

  const events = receiver.logs.filter(({ kind }) => kind === 'event');
  const roots = receiver.spans.filter(({ kind }) => kind === 'server');
  expect(events).toHaveLength(24);
  expect(new Set(roots.map(({ traceId }) => traceId)).size).toBe(6);
  for (const { attributes, traceId, spanId } of events) {
    const root = roots.find((found) => found.attributes['request.id'] === attributes.expected);
    expect([attributes['request.id'], attributes.user]).toEqual([attributes.expected, attributes.expected]);
    expect(traceId).toBe(root.traceId);
    expect(receiver.spans.find((found) => found.spanId === spanId).parentSpanId).toBe(root.spanId);
  }
});
