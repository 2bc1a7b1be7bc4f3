import { once } from 'node:events';
import type { ErrorRequestHandler, Express } from 'express';
import type { Telemetry } from 'tidegauge';
import type { ports } from './settings.js';

// Tidegauge reports the error by itself. This only keeps Express from printing it.
const answerFailure: ErrorRequestHandler = (error, _request, response, _next) => {
  response.status(error.status ?? 500).json({ error: error.message });
};

async function listenOn({ variable, number }: typeof ports.shop.app, listen: () => Promise<unknown>) {
  try {
    await listen();
  } catch (error) {
    const why = /EADDRINUSE|taken/.test(String(error)) ? 'is taken' : 'cannot be used';
    console.error(`Port ${number} ${why}. Set ${variable} to a free one.`);
    process.exit(1);
  }
}

/** Serves an app and its metrics on loopback, for as long as main.ts runs. */
export async function serve(app: Express, telemetry: Pick<Telemetry, 'listen'>, on: typeof ports.shop) {
  const host = '127.0.0.1';
  app.use(answerFailure);
  await listenOn(on.metrics, () => telemetry.listen({ host, port: on.metrics.number }));
  await listenOn(on.app, () => once(app.listen(on.app.number, host), 'listening'));
  process.on('disconnect', () => process.exit());
  process.send?.('ready');
}
