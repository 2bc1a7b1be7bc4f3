import { createHash } from 'node:crypto';
import type { RuleFile } from '../../alerts/rule.js';
import type { Problem } from '../../lib/service/problems.js';
import type { Backend } from '../../lib/service/project.js';
import { renderAlertmanager } from './backends/alertmanager.js';
import { renderGrafana } from './backends/grafana.js';
import { renderLoki } from './backends/loki.js';
import { renderPrometheus } from './backends/prometheus.js';
import { renderTempo } from './backends/tempo.js';
import type { ResolvedConfig } from './config.js';
import { buildDashboards } from './dashboards.js';
import { buildRules } from './rules.js';
import type { BackendBundle, Site } from './site.js';

export interface Bundle {
  readonly backends: Readonly<Record<Backend, BackendBundle>>;
  readonly rules: readonly RuleFile[];
  readonly warnings: readonly Problem[];
}

/** How often rules are evaluated, unless their group says otherwise. */
export function ruleSeconds(config: ResolvedConfig, site: Site): number {
  return Math.max(config.scrapeSeconds, site.leastRuleSeconds ?? 0);
}

/** Everything that a stack places. The same config and site give the same bytes. */
export function buildBundle(config: ResolvedConfig, site: Site): Bundle {
  const { rules, warnings } = buildRules({ ...config, scrapeSeconds: ruleSeconds(config, site) }, site);
  const dashboards = buildDashboards(config, rules);
  return {
    backends: {
      prometheus: renderPrometheus(config, site, rules),
      alertmanager: renderAlertmanager(config, site),
      loki: renderLoki(config, site),
      tempo: renderTempo(config, site),
      grafana: renderGrafana(config, site, dashboards.files),
    },
    rules,
    warnings: [...warnings, ...dashboards.warnings],
  };
}

export function bundleFiles(bundle: Bundle): Record<string, string> {
  return Object.assign({}, ...Object.values(bundle.backends).map(({ files }) => files));
}

/** A short digest that changes when the value does. */
export function contentHash(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);
}
