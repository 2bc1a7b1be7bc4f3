import { expect, test } from 'vitest';
import { projectFiles } from '../../alerts/import/typescript.js';
import { allFixtures, importTexts } from '../import/specs.js';
import { typeErrors } from '../support/typescript.js';

const alerts = `import { counter, defineService } from 'tidegauge';
import { alert, defineConfig, query } from 'tidegauge/config';
const shop = defineService({ name: 'shop', owner: 'a', metrics: { orders: counter({ name: 'orders_total', help: 'Orders.', labels: ['plan', 'region'] }) } });
const base = { name: 'A', service: shop, severity: 'page', when: query(shop).metrics.orders.rate().sum('plan').below(1) } as const;
defineConfig({ services: [shop], alerting: { alerts: [alert({ ...base, summary: ({ labels }) => labels.plan })] } });
alert({ ...base, summary: ({ labels }) => labels.region });
alert({ ...base, summary: 'A', when: query(shop).metrics.ordres.rate().above(1) });
defineConfig({ services: [], alerting: { health: { targetDown: { threshold: 1 } } } });
defineConfig({ services: [], alerting: { receivers: { a: { slack: { url: 'https://hooks.test/secret' } } } } });
`;

test('imported definitions compile, and a wrong label, metric, tuning or secret does not', () => {
  const errors = typeErrors({ ...projectFiles(importTexts(allFixtures()).services), 'alerts.ts': alerts });
  expect(
    errors.map((error) => error.split(': ')[0]),
    errors.join('\n'),
  ).toEqual([6, 7, 8, 9].map((line) => `alerts.ts:${line}`));
});
