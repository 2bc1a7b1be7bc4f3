import { defineConfig } from 'tidegauge/config';
import orders from './example/dashboard.js';
import { shop } from './example/shop.js';

export default defineConfig({
  services: [shop],
  dashboards: [orders],
  scrapeInterval: '5s',
});
