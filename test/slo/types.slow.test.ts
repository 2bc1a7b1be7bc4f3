import { expect, it } from 'vitest';
import { typeErrors } from '../support/typescript.js';

const RIGHT = `
  a: ratio({ target: 99, bad: { metric: 'paid', where: { outcome: 'error' } }, total: { metric: 'paid' }, by: 'plan' }),
  b: ratio({ target: 99, good: { metric: 'size', atMost: 1 }, total: { metric: 'size' } }),
  c: timeSlices({ target: 99, gauge: { metric: 'backlog', where: { queue: ['a', 'b'] } }, below: 3 }),
  d: timeSlices({ target: 99, probe: 'probe_success' }),
  e: jobSuccess({ target: 99, job: 'mail' }),
  f: jobSuccess({ target: 99 }),
  g: ratio({ target: 99, bad: { metric: 'paid', where: { plan: 'pro' } }, total: { metric: 'paid' } }),
  h: raw({ target: 99, errorRatio: 'x' }),`;

const WRONG = [
  "ratio({ target: 99, bad: { metric: 'payed' }, total: { metric: 'paid' } })",
  "ratio({ target: 99, bad: { metric: 'paid', where: { outcome: 'error', region: 'eu' } }, total: { metric: 'paid' } })",
  "ratio({ target: 99, bad: { metric: 'paid', where: { outcome: 'failed' } }, total: { metric: 'paid' } })",
  "ratio({ target: 99, bad: { metric: 'backlog' }, total: { metric: 'paid' } })",
  "ratio({ target: 99, bad: { metric: 'size' }, total: { metric: 'paid' }, by: 'region' })",
  "timeSlices({ target: 99, gauge: { metric: 'paid' }, below: 3 })",
  "jobSuccess({ target: 99, job: 'mial' })",
  "raw({ target: 99, bad: 'x' })",
];

it("compiles an SLO only against the service's own metrics, labels, values and jobs", () => {
  const source = `import { counter, defineService, gauge, histogram, jobSuccess, ratio, raw, timeSlices } from 'tidegauge';
const metrics = {
  paid: counter({ name: 'paid_total', help: 'x', labels: ['outcome', 'plan'], values: { outcome: ['ok', 'error'] } }),
  backlog: gauge({ name: 'backlog', help: 'x', labels: ['queue'] }),
  size: histogram({ name: 'size', help: 'x' }),
};
defineService({ name: 'shop', owner: 'checkout', metrics, jobs: { mail: {} }, slos: {${RIGHT}
${WRONG.map((slo, index) => `  // @ts-expect-error\n  wrong${index}: ${slo},`).join('\n')}
} });`;
  expect(typeErrors({ 'shop.ts': source })).toEqual([]);
});
