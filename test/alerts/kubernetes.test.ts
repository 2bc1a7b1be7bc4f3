import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { prometheusRules } from '../../alerts/kubernetes.js';
import { tidegauge } from '../support/run.js';
import { scratchProject } from '../support/scratch.js';

const config = `
import { availability, defineService } from 'tidegauge';
export default { services: [defineService({ name: 'shop', owner: 'checkout', slos: { ok: availability({ target: 99.9 }) } })] };`;

test("writes the bundle's own rules as resources, and prunes them without the flag", async () => {
  const cwd = scratchProject({ 'tidegauge.config.ts': config });
  const read = (path: string) => readFileSync(join(cwd, 'out', path), 'utf8');
  const flags = ['--namespace', 'monitoring', '--label', 'release=prom', '--label', 'example.com/tier=1'];
  const built = await tidegauge(
    ['build', '--out', 'out', ...flags, '--grafana-url', 'https://grafana.test/'],
    { cwd },
  );
  expect(built.status, built.output).toBe(0);

  expect(readdirSync(join(cwd, 'out/kubernetes'))).toEqual([
    'tidegauge-health-shop.yaml',
    'tidegauge-slo-shop.yaml',
  ]);
  expect(parse(read('kubernetes/tidegauge-slo-shop.yaml'))).toMatchObject({
    apiVersion: 'monitoring.coreos.com/v1',
    kind: 'PrometheusRule',
    metadata: {
      name: 'tidegauge-slo-shop',
      namespace: 'monitoring',
      labels: { release: 'prom', 'example.com/tier': '1' },
    },
    spec: parse(read('rules/slo-shop.yaml').replaceAll('http://127.0.0.1:3000', 'https://grafana.test')),
  });

  await tidegauge(['build', '--out', 'out'], { cwd });
  expect(existsSync(join(cwd, 'out/kubernetes'))).toBe(false);
  expect(await tidegauge(['build', '--label', 'a b'], { cwd })).toMatchObject({ status: 2 });
});

test('names that differ only in what Kubernetes forbids stay distinct', () => {
  const files = ['a-b', 'a_b', 'a.b', 'A-b', 'a-b-'].map((name) => ({ name, groups: [] }));
  const names = prometheusRules(files).map(({ metadata }) => metadata.name);
  expect(new Set(names).size).toBe(files.length);
  for (const name of names) expect(name).toMatch(/^[a-z0-9][a-z0-9-]*[a-z0-9]$/);
});
