import { beforeAll, expect, test } from 'vitest';
import { typeErrors } from '../support/typescript.js';

const shop = (key, label) => `
  import { availability, counter, defineService } from 'tidegauge';
  export const shop = defineService({
    name: 'shop',
    owner: 'checkout',
    metrics: { ${key}: counter({ name: 'shop_orders_total', help: 'Orders placed.', labels: ['${label}'] }) },
    slos: { availability: availability({ target: 99.9 }) },
  });`;

const users = {
  'app.ts': `
    import { instrument } from 'tidegauge';
    import { shop } from './shop.js';
    instrument(shop).metrics.orders.inc({ plan: 'pro' });`,
  'dashboard.ts': `
    import { dashboard, query, timeseries } from 'tidegauge/dashboards';
    import { shop } from './shop.js';
    export default dashboard({
      title: 'Orders',
      panels: [timeseries('By plan', query(shop).metrics.orders.rate().sum('plan'))],
    });`,
  'config.ts': `
    import { defineConfig } from 'tidegauge/config';
    import { shop } from './shop.js';
    export default defineConfig({ services: [shop] });`,
};

const definitions = {
  same: shop('orders', 'plan'),
  key: shop('sales', 'plan'),
  label: shop('orders', 'tier'),
};

let errors;
beforeAll(() => {
  const files = Object.entries(definitions).flatMap(([folder, definition]) =>
    Object.entries({ 'shop.ts': definition, ...users }).map(([name, text]) => [`${folder}/${name}`, text]),
  );
  errors = typeErrors(Object.fromEntries(files));
});

const errorsIn = (folder) => errors.filter((error) => error.startsWith(`${folder}/`));

test('the app and the dashboard compile against the definition', () => {
  expect(errors.filter((error) => !/^(key|label)\//.test(error))).toEqual([]);
});

test("renaming a metric's key breaks both", () => {
  expect(errorsIn('key')).toEqual([
    expect.stringMatching(/app.ts.*'orders' does not exist/),
    expect.stringMatching(/dashboard.ts.*'orders' does not exist/),
  ]);
});

test('renaming a label breaks both', () => {
  expect(errorsIn('label')).toEqual([
    expect.stringMatching(/app.ts.*plan/),
    expect.stringMatching(/dashboard.ts.*plan/),
  ]);
});
