import type { AlertingRule, RecordingRule, RuleFile } from '../../alerts/rule.js';
import { runtime } from '../../lib/service/builtins/runtime.js';
import type { Problem } from '../../lib/service/problems.js';
import type { Scope } from './catalogue.js';
import type { Finding } from './finding.js';
import { referencesIn } from './macros.js';
import type { Shape } from './promql.js';
import { checkPromql } from './query-check.js';
import { addSeries, guessedFacts, type SeriesFacts, type SeriesIndex } from './series-index.js';

/** SLO sources count events from the counters' own values, and an overflow lasts until its process restarts. */
const READS_COUNTERS_ON_PURPOSE = /^(?:record slo:source:.*|alert SeriesOverflow)$/;

/** An SLO's rules ask these whether a process is new, and do without them where there are none. */
const OPTIONAL_FOR_SLOS = [runtime.info.name, runtime.startTime.name];

function recordedFacts({ record, labels = {} }: RecordingRule, shape: Shape | undefined): SeriesFacts {
  return {
    kind: record.endsWith(':ratio') ? 'gauge' : undefined,
    labels: new Set([...(shape?.labels ?? []), ...Object.keys(labels)]),
    open: shape?.open ?? true,
    values: new Map(Object.entries(labels).map(([label, value]) => [label, new Set([value])])),
  };
}

function variablesIn(expr: string): Finding[] {
  return referencesIn(expr)
    .filter(({ inString }) => !inString)
    .map(({ name }) => ({
      id: 'unknown-variable',
      cause: `"$${name}" is a variable of Grafana's, which Prometheus does not fill in.`,
      mend: 'Write the value itself.',
    }));
}

/** Checks every rule, and enters the series that they record in the catalogue. */
export function checkRules(
  files: readonly RuleFile[],
  scope: Scope,
): { problems: Problem[]; queries: number } {
  const rules = files.flatMap(({ name, groups }) =>
    groups.flatMap((group) =>
      group.rules.map((rule: RecordingRule | AlertingRule) => ({ file: name, rule })),
    ),
  );
  // Rules read each other's series in any order, so the names are entered before any labels are known.
  const { recorded } = scope.catalogue;
  const recording = rules.filter(({ rule }) => 'record' in rule);
  for (const { rule } of recording) {
    if ('record' in rule) recorded.set(rule.record, { ...guessedFacts(rule.record), kind: undefined });
  }
  const learned: SeriesIndex = new Map();
  const check = ({ file, rule }: (typeof rules)[number]): Problem[] => {
    const optional = 'record' in rule && rule.record.startsWith('slo:') ? OPTIONAL_FOR_SLOS : [];
    const variables = variablesIn(rule.expr);
    const { findings, shape } =
      variables.length > 0 ? { findings: variables } : checkPromql(rule.expr, { ...scope, optional }, false);
    if ('record' in rule) addSeries(learned, rule.record, recordedFacts(rule, shape));
    const name = 'record' in rule ? `record ${rule.record}` : `alert ${rule.alert}`;
    const slo = rule.labels?.slo ? ` of the SLO "${rule.labels.slo}"` : '';
    return findings
      .filter(({ id }) => id !== 'raw-counter' || !READS_COUNTERS_ON_PURPOSE.test(name))
      .map((finding) => ({ ...finding, place: `rules/${file}.yaml > ${name}${slo}` }));
  };
  const problems = recording.flatMap(check);
  for (const [name, facts] of learned) recorded.set(name, facts);
  problems.push(...rules.filter(({ rule }) => 'alert' in rule).flatMap(check));
  return { problems, queries: rules.length };
}
