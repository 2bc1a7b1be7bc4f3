import { counter, gauge, histogram } from 'tidegauge';
import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { OPENMETRICS, parse, read, scrape, soon, start, table, warnings } from './support.js';

const metrics = {
  orders: counter({ name: 'orders_total', help: 'Orders.', labels: ['plan'] }),
  carts: gauge({ name: 'carts', help: 'Carts.' }),
  packing: histogram({ name: 'packing_seconds', help: 'Packing.', buckets: [1] }),
};

describe.for(['prom-client', '@prometheus-io/client'])('%s', (name) => {
  const supported = name === 'prom-client' || Number.parseInt(process.versions.node, 10) >= 22;
  const it = (title, body) =>
    test(title, (context) => (supported ? body() : context.skip(`${name} needs Node 22`)));
  let client;
  beforeAll(async () => {
    if (supported) client = await import(name).then((module) => module.default ?? module);
  });
  afterEach(() => client?.register.clear());

  it('its global registry is served unasked, with the same series in both formats', async () => {
    const telemetry = start({ metrics });
    client.register.setDefaultLabels({ team: 'a' });
    new client.Counter({ name: 'legacy_hits', help: 'No "suffix".' }).inc(2);
    new client.Summary({ name: 'legacy_size', help: 'Sizes.', percentiles: [0.5] }).observe(4);
    new client.Histogram({ name: 'legacy_seconds', help: 'Times.', buckets: [1] }).observe(4);
    const legacy = (page) => parse(page).filter((sample) => sample.name.startsWith('legacy'));
    const theirs = legacy(await client.register.metrics());
    expect(theirs).toHaveLength(8);
    expect(legacy(await scrape(telemetry))).toEqual(theirs);
    expect(legacy(await scrape(telemetry, OPENMETRICS))).toEqual(theirs);
  });

  for (const type of ['PROMETHEUS_CONTENT_TYPE', 'OPENMETRICS_CONTENT_TYPE']) {
    it(`a registry of ${type} is served, and holds our metrics until shutdown`, async () => {
      const registry = new client.Registry(client.Registry[type]);
      new client.Counter({ name: 'legacy_total', help: 'Hits.', registers: [registry] }).inc(2);
      const telemetry = start({ metrics }, { registries: [registry] });
      telemetry.metrics.orders.inc({ plan: 'pro' });
      telemetry.metrics.carts.collect((carts) => carts.set(5));
      telemetry.metrics.packing.observe(0.5);
      await telemetry.job('mail', () => {});

      for (const page of [await registry.metrics(), await scrape(telemetry), await registry.metrics()]) {
        expect(
          page.match(/^(orders|carts|legacy|packing_seconds_b|job_duration_seconds_c).*/gm).sort(),
        ).toEqual([
          'carts 5',
          'job_duration_seconds_count{job_name="mail",outcome="success"} 1',
          'legacy_total 2',
          'orders_total{plan="pro"} 1',
          'packing_seconds_bucket{le="+Inf"} 1',
          'packing_seconds_bucket{le="1"} 1',
        ]);
      }
      await telemetry.shutdown();
      expect(registry.getMetricsAsArray()).toHaveLength(1);
    });
  }

  it('its default metrics can be added after ours, and no name is served twice', async () => {
    const warned = warnings();
    const telemetry = start({}, { registries: [client.register] });
    client.collectDefaultMetrics();
    await soon(async () => expect(await scrape(telemetry)).toContain('nodejs_heap_size_used_bytes'));
    for (const page of [await scrape(telemetry), await client.register.metrics()]) {
      expect(page.match(/^process_start_time_seconds/gm)).toHaveLength(1);
    }
    expect(warned).toEqual([]);
  });

  it('a clashing name or a failing collector is warned of, and the rest is served', async () => {
    const warned = warnings();
    const telemetry = start({ metrics });
    new client.Gauge({ name: 'carts', help: 'Clash.' }).set(9);
    new client.Gauge({ name: 'broken', help: 'Broken.', collect: () => JSON.parse('{') });
    new client.Gauge({ name: 'sound', help: 'Sound.' }).set(1);
    expect(table(await scrape(telemetry), 'sound')).toEqual({ '': 1 });
    expect(await read(telemetry, 'carts')).toEqual({ '': 0 });
    expect(warned).toEqual([
      expect.stringContaining('Collecting broken'),
      expect.stringContaining('named carts'),
    ]);
  });
});
