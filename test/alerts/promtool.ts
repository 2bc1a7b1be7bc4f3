import { expect } from 'vitest';
import { otherRules } from '../../alerts/other-rules.js';
import { resolveConfig } from '../../stacks/config/resolve.js';
import { toYaml } from '../../stacks/config/to-yaml.js';
import { needProgram } from '../support/programs.js';
import { run } from '../support/run.js';
import { scratchDir } from '../support/scratch.js';

export const GRAFANA = 'http://grafana.test';

export function rulesOf(config) {
  const { rules } = otherRules(resolveConfig(config), { grafanaUrl: GRAFANA });
  return rules.flatMap(({ groups }) => groups).flatMap((group) => group.rules);
}

/** Runs promtool's unit tests, a minute to a sample, over these rules. */
export async function promtoolTest(context, rules, tests) {
  const cwd = scratchDir({
    'rules.yaml': toYaml({ groups: [{ name: 'all', rules }] }),
    'test.yaml': toYaml({ rule_files: ['rules.yaml'], evaluation_interval: '1m', tests }),
  });
  const { status, output } = await run(needProgram(context, 'promtool'), ['test', 'rules', 'test.yaml'], {
    cwd,
  });
  expect(status, output).toBe(0);
}

/**
 * Checks one alert in each case: `series` are the samples, and at each minute in `at` the alert is either
 * 'quiet' or fires with exactly this summary and these labels beside the rule's own.
 */
export function expectAlert(context, config, alertname: string, cases) {
  const rules = rulesOf(config).filter((rule) => rule.record || rule.alert === alertname);
  const [rule, ...others] = rules.filter(({ alert }) => alert);
  expect(others).toEqual([]);
  const expected = ({ summary, ...labels }) => ({
    exp_labels: { ...labels, ...rule.labels },
    exp_annotations: { ...rule.annotations, summary },
  });
  const tests = Object.entries(cases).map(([name, { series, at }]) => ({
    name,
    interval: '1m',
    input_series: Object.entries(series).map(([series, values]) => ({ series, values })),
    alert_rule_test: Object.entries(at).map(([minute, result]) => ({
      eval_time: `${minute}m`,
      alertname,
      exp_alerts: result === 'quiet' ? [] : [result].flat().map(expected),
    })),
  }));
  return promtoolTest(context, rules, tests);
}
