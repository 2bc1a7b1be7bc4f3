import { counter, gauge, histogram } from 'tidegauge';
import { metricValue, resetMetrics, sampleValue } from 'tidegauge/testing';
import { expect, test } from 'vitest';
import { get, REQUESTS, serve, start } from './support.js';

const metrics = {
  orders: counter({ name: 'orders_total', help: 'Orders.', labels: ['plan', 'region'] }),
  carts: gauge({ name: 'carts', help: 'Carts.' }),
  packing: histogram({ name: 'packing_seconds', help: 'Packing.' }),
};

test('metricValue adds up the series that match', async () => {
  const { orders, carts, packing } = start({ metrics }).metrics;
  orders.inc({ plan: 'pro', region: 1 }, 2);
  orders.inc({ plan: 'pro', region: 2 });
  carts.collect(() => carts.set(4));
  packing.observe(0.5);
  const filters = [undefined, { region: 1 }, { plan: 'free' }];
  expect(await Promise.all(filters.map((labels) => metricValue(orders, labels)))).toEqual([3, 2, 0]);
  expect(await metricValue(carts)).toBe(4);
  expect(await metricValue(packing)).toEqual({ count: 1, sum: 0.5 });
  await expect(metricValue(orders, { plna: 'pro' })).rejects.toThrow('Did you mean "plan"?');
});

test('sampleValue reads built-in metrics, and refuses names that cannot match', async () => {
  const telemetry = start();
  await get(await serve((_request, response) => response.writeHead(404).end()));
  expect(await sampleValue(telemetry, REQUESTS, { http_response_status_code: 404 })).toBe(1);
  await expect(sampleValue(telemetry, REQUESTS.slice(0, -1))).rejects.toThrow(`Did you mean "${REQUESTS}"?`);
  await expect(sampleValue(telemetry, REQUESTS, { route: '/' })).rejects.toThrow('has no label "route"');
});

test('resetMetrics zeroes the counts and keeps bound labels working', async () => {
  const telemetry = start({ metrics });
  const bound = telemetry.metrics.orders.labels({ plan: 'pro', region: 'eu' });
  bound.inc(5);
  telemetry.metrics.packing.observe(1);
  resetMetrics(telemetry);
  bound.inc();
  expect(await metricValue(telemetry.metrics.orders)).toBe(1);
  expect(await metricValue(telemetry.metrics.packing)).toEqual({ count: 0, sum: 0 });
  expect(await sampleValue(telemetry, 'target_info')).toBe(1);
});
