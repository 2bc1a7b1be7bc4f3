import { defineConfig } from 'tidegauge/config';
import { shop } from './example/shop.js';

export default defineConfig({
  services: [shop],
  scrapeInterval: '5s',
});
