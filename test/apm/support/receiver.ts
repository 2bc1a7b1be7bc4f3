import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { onTestFinished, vi } from 'vitest';

function plainValue(value) {
  if (value.arrayValue) return value.arrayValue.values.map(plainValue);
  return 'intValue' in value ? Number(value.intValue) : Object.values(value)[0];
}

export const attributesOf = (list = []) =>
  Object.fromEntries(list.map(({ key, value }) => [key, plainValue(value)]));

const KINDS = [undefined, 'internal', 'server', 'client', 'producer', 'consumer'];

function flatten(resources = [], scopesKey, itemsKey) {
  return resources.flatMap((group) =>
    group[scopesKey].flatMap((scope) =>
      scope[itemsKey].map((item) => ({
        ...item,
        resource: attributesOf(group.resource.attributes),
        attributes: attributesOf(item.attributes),
      })),
    ),
  );
}

export function until<Result>(attempt: () => Result | Promise<Result>, seconds = 60) {
  return vi.waitFor(attempt, { timeout: seconds * 1000, interval: 20 });
}

/** Listens on loopback until the test ends, and gives the server's URL. */
export async function serve(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** A loopback OTLP receiver that reads JSON. Set `answer` to make it misbehave; then it keeps nothing. */
export async function startReceiver() {
  const receiver = { spans: [], logs: [], requests: [], answer: undefined, url: '', env: {} };
  const server = createServer(async (request, response) => {
    const raw = await buffer(request).catch(() => undefined);
    if (!raw) return;
    const body = request.headers['content-encoding'] === 'gzip' ? gunzipSync(raw) : raw;
    receiver.requests.push({ path: request.url, headers: request.headers, body, at: performance.now() });
    if (receiver.answer) return receiver.answer(response);
    if (request.headers['content-type'] === 'application/json') {
      const { resourceSpans, resourceLogs } = JSON.parse(body.toString());
      for (const span of flatten(resourceSpans, 'scopeSpans', 'spans')) {
        const events = span.events.map((event) => ({ ...event, attributes: attributesOf(event.attributes) }));
        receiver.spans.push({ ...span, events, kind: KINDS[span.kind], failed: span.status.code === 2 });
      }
      for (const line of flatten(resourceLogs, 'scopeLogs', 'logRecords')) {
        receiver.logs.push({ ...line, body: line.body.stringValue, kind: line.attributes['tidegauge.kind'] });
      }
    }
    response.end();
  });
  receiver.url = await serve(server);
  receiver.env = { OTEL_EXPORTER_OTLP_ENDPOINT: receiver.url, OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json' };
  return receiver;
}
