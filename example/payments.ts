import { availability, defineService } from 'tidegauge';

export const payments = defineService({
  name: 'payments',
  owner: 'checkout',
  description: 'Charges cards for the shop.',
  port: 9465,
  apm: true,
  slos: { availability: availability({ target: 99 }) },
});
