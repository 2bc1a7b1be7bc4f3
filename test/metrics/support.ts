import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { defineService, instrument } from 'tidegauge';
import { onTestFinished, vi } from 'vitest';

export const REQUESTS = 'http_server_request_duration_seconds_count';
export const OPENMETRICS = { accept: 'application/openmetrics-text;version=1.0.0,text/plain;q=0.5' };

export const soon = (attempt) => vi.waitFor(attempt, { timeout: 60_000, interval: 10 });

/** A service that is instrumented until the test ends. */
export function start(definition = {}, options = {}) {
  const telemetry = instrument(defineService({ name: 'shop', owner: 'checkout', ...definition }), options);
  onTestFinished(() => telemetry.shutdown());
  return telemetry as ReturnType<typeof instrument> & { metrics };
}

/** The messages of the library's warnings, until the test ends. */
export function warnings() {
  const messages = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((message, type) => {
    if (type === 'TidegaugeWarning') messages.push(message);
  });
  onTestFinished(() => spy.mockRestore());
  return messages;
}

/** Serves a listener or a server on loopback until the test ends, and gives its origin. */
export async function serve(app) {
  const server = typeof app === 'function' ? createServer(app) : app;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** One request on a connection of its own, with no headers but these. */
export async function get(url, headers = {}, method = 'GET') {
  const [response] = await once(request(url, { headers, method, agent: false }).end(), 'response');
  const body = Buffer.concat(await response.toArray());
  return { status: response.statusCode, headers: response.headers, body, text: body.toString() };
}

export async function scrape(telemetry, headers = {}) {
  const { url } = await telemetry.listen({ port: 0 });
  return (await get(url, headers)).text;
}

export function parse(text) {
  const lines = text.split('\n').filter((line) => line && !line.startsWith('#'));
  return lines.map((line) => {
    const [, name, inside = '', value] = /^(\w+)(?:\{((?:[^"}]|"(?:\\.|[^"\\])*")*)\})? (\S+)/s.exec(line);
    const pairs = [...inside.matchAll(/(\w+)="((?:\\.|[^"\\])*)"/gs)].map(([, label, escaped]) => [
      label,
      escaped.replace(/\\(.)/gs, (_, character) => (character === 'n' ? '\n' : character)),
    ]);
    return { name, labels: Object.fromEntries(pairs), value: Number(value.replace('Inf', 'Infinity')) };
  });
}

/** The samples of one name, as `{ 'GET /items/:id 200': 1 }`. */
export function table(text, name) {
  const samples = parse(text).filter((sample) => sample.name === name);
  return Object.fromEntries(samples.map(({ labels, value }) => [Object.values(labels).join(' '), value]));
}

export const read = async (telemetry, name) => table(await scrape(telemetry), name);
