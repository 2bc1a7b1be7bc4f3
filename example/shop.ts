import { availability, counter, defineService, histogram, latency } from 'tidegauge';

export const shop = defineService({
  name: 'shop',
  owner: 'checkout',
  description: 'Lists products and takes orders.',
  port: 9464,
  apm: true,
  databases: ['postgresql', 'memory'],
  metrics: {
    orders: counter({
      name: 'shop_orders_total',
      help: 'Orders placed.',
      labels: ['plan'],
      values: { plan: ['free', 'pro'] },
    }),
    packing: histogram({ name: 'shop_packing_seconds', help: 'Time to pack.', buckets: [0.1, 1, 10] }),
  },
  jobs: {
    pack: { description: 'Packs an order that has been paid for.', heartbeat: '10m' },
  },
  slos: {
    availability: availability({ target: 99.9 }),
    latency: latency({ target: 99, threshold: '300ms' }),
  },
});
