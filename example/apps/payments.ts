import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { instrument } from 'tidegauge';
import { span, startApm } from 'tidegauge/apm';
import { payments } from '../payments.js';
import { serve } from './serve.js';
import { log, ports } from './settings.js';

const telemetry = instrument(payments);
const apm = startApm(telemetry);

class BankError extends Error {}

async function askBank(orderId: number, card: string) {
  await sleep(card === 'slow' ? 400 : 15);
  if (card === 'broken') throw new BankError(`The bank gave no answer for order ${orderId}`);
}

const app = express();

app.post('/charges', express.json(), async (request, response) => {
  const { orderId, card } = request.body;
  apm.setContext({ orderId });
  log.info({ card, token: 'never-reaches-loki' }, 'Charging the card');
  await span('ask the bank', () => askBank(orderId, card));
  response.status(201).json({ paid: true });
});

await serve(app, telemetry, ports.payments);
