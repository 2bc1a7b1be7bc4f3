import { createRequire } from 'node:module';
import express from 'express';
import { span } from 'tidegauge/apm';
import { expect, test } from 'vitest';
import { startService } from './support/app.js';

const { propagation, trace } = createRequire(import.meta.url)('@opentelemetry/api');

test.for([0, 1])("at ratio %d, the name that the app gives a request's span stays", async (ratio) => {
  const { serve, served, receiver } = await startService({ traces: { ratio } });
  const app = express().get('/graphql', (_request, response) => {
    trace.getActiveSpan().updateName('query GetUser');
    response.status(500).end();
  });
  await fetch(`${await serve(app)}/graphql`);
  await served(1);
  expect(receiver.spans.find(({ kind }) => kind === 'server')).toMatchObject({
    name: 'query GetUser',
    attributes: { 'http.route': '/graphql' },
  });
});

test('the standard limit on attribute values applies after redaction', async () => {
  const { apm, receiver } = await startService({}, { OTEL_ATTRIBUTE_VALUE_LENGTH_LIMIT: '20' });
  const attributes = { url: 'postgres://ann:hunter2@db/shop' };
  trace.getTracer('app').startSpan('connect', { attributes }).end();
  await apm.flush();
  expect(receiver.spans[0].attributes.url).toBe('postgres://ann:[red…');
});

test('an unknown propagator is left out, and turns no other on', async () => {
  const { warnings } = await startService({}, { OTEL_PROPAGATORS: 'tracecontext,b3' });
  expect(span('any', () => propagation.fields())).toEqual(['traceparent', 'tracestate']);
  expect(warnings).toEqual([expect.stringContaining('"b3" in OTEL_PROPAGATORS is ignored')]);
});
