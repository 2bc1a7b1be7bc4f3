// One Express app under one kind of instrumentation. CommonJS, which OpenTelemetry can patch with no flag.
const [variant] = process.argv.slice(2);
let telemetry;

if (variant === 'opentelemetry') {
  const { NodeSDK } = require('@opentelemetry/sdk-node');
  const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
  const { ExpressInstrumentation } = require('@opentelemetry/instrumentation-express');
  new NodeSDK({
    instrumentations: [new HttpInstrumentation(), new ExpressInstrumentation()],
    autoDetectResources: false,
    metricReaders: [],
    logRecordProcessors: [],
  }).start();
} else if (variant !== 'bare') {
  const { defineService, instrument } = require('tidegauge');
  telemetry = instrument(defineService({ name: 'shop', owner: 'checkout' }));
  if (variant !== 'metrics') {
    require('tidegauge/apm').startApm(telemetry, { logs: { requests: variant === 'everything' } });
  }
}

const app = require('express')();
app.get('/users/:id', (request, response) => response.json({ id: request.params.id }));
const server = app.listen(0, '127.0.0.1', () => process.send({ port: server.address().port }));

process.on('message', (wanted) => {
  if (wanted === 'memory') globalThis.gc();
  const { user, system } = process.cpuUsage();
  const { heapUsed, external, rss } = process.memoryUsage();
  process.send({ cpuMicroseconds: user + system, liveBytes: heapUsed + external, rss });
});
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
