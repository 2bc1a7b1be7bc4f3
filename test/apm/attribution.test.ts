import { AsyncResource } from 'node:async_hooks';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { span } from 'tidegauge/apm';
import { expect, test } from 'vitest';
import { startService } from './support/app.js';
import { until } from './support/receiver.js';

test("a call that waits in a full undici pool carries its own caller's trace", async () => {
  const { serve } = await startService();
  const url = await serve((request, response) => response.end(request.headers.traceparent));
  const sentTrace = async (options) => (await (await fetch(url, options)).text()).split('-')[1];
  await sentTrace();
  // Node's own copy of undici is not exported.
  const { constructor: Agent } = [2, 1]
    .map((version) => globalThis[Symbol.for(`undici.globalDispatcher.${version}`)])
    .find(Boolean);
  const dispatcher = new Agent({ connections: 2 });
  const call = () =>
    span('call', async (own) => (await sentTrace({ dispatcher })) === own.spanContext().traceId);
  expect(await Promise.all(Array.from({ length: 5 }, call))).toEqual(Array(5).fill(true));
  await dispatcher.close();
});

test('an ignored request that is pipelined has no context', async () => {
  const { apm, serve, lines } = await startService();
  const url = await serve(async (request, response) => {
    const mark = () => apm.event(request.url);
    await sleep(request.url === '/first' ? 30 : 0);
    response.on('finish', mark).on('close', mark).end(mark);
  });
  const socket = connect(Number(new URL(url).port), '127.0.0.1').resume();
  socket.write(
    'GET /first HTTP/1.1\r\nhost: x\r\nx-request-id: r-1\r\n\r\nGET /hook HTTP/1.1\r\nhost: x\r\n\r\n',
  );
  await until(() => apm.flush().then(() => expect(lines('event')).toHaveLength(6)));
  socket.destroy();
  const seen = lines('event').map(({ body, attributes }) => `${body} ${attributes['request.id']}`);
  expect(new Set(seen)).toEqual(new Set(['/first r-1', '/hook undefined']));
});

test('an error after an unsampled request has ended gives no exemplar, as its spans are gone', async () => {
  const { apm, telemetry, serve, served, scrape, lines } = await startService({ traces: { ratio: 0 } });
  let later;
  const url = await serve((_request, response) => {
    later = AsyncResource.bind(() => {
      apm.errors.report(new Error('no mail'));
      telemetry.metrics.packing.observe(1);
    });
    response.writeHead(202).end();
  });
  await fetch(url);
  await served(1);
  later();
  await apm.flush();
  expect(lines('error')).toHaveLength(1);
  expect(await scrape()).not.toContain('trace_id');
});
