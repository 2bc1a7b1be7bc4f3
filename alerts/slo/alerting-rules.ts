import { formatDuration } from '../../lib/service/duration.js';
import type { Severity } from '../../lib/service/slos/index.js';
import { alertAnnotations, alertLabels, literal, SEVERITIES } from '../annotations.js';
import { dashboardUid } from '../dashboard-uid.js';
import type { AlertingRule } from '../rule.js';
import { SLO_SERIES } from '../series.js';
import { countingFactor } from './maintenance.js';
import { decimal } from './numbers.js';
import type { SloPlan } from './plan.js';
import { recorded, SINCE_SERIES, STEP_SERIES, SURPLUS_SECONDS, SURPLUS_SERIES } from './recorded.js';
import { CounterSource } from './source.js';
import type { Tier } from './tiers.js';
import { durationInWords } from './title.js';

export const BURN_ALERT = 'SloBudgetBurn';
export const NO_DATA_ALERT = 'SloNoData';
export const NO_DATA_SECONDS = 600;

/** A young SLO's unknown past counts as healthy for this long, so that its first few events cannot alert. */
export function historyNeeded(tier: Tier): number {
  return Math.min(tier.longSeconds, 6 * 3600);
}

interface Draft {
  readonly alert: string;
  readonly severity: Severity;
  readonly expr: string;
  readonly for?: string;
  /** Whether its series have the SLO's grouping labels. */
  readonly grouped?: boolean;
  /** The rest of a sentence that starts with the SLO's name. These three are Go templates. */
  readonly summary: string;
  readonly description: string;
  readonly steps: string;
}

export function tierCondition(plan: SloPlan, tier: Tier): string {
  const also = 'and ignoring (window)';
  const threshold = decimal(tier.burnRate);
  // The range keeps an alert firing through a short lapse in the data, as a crashing service has.
  const since = `last_over_time(${recorded(plan, SINCE_SERIES)}[${formatDuration(tier.shortSeconds)}])`;
  const history = `clamp_max((time() - ${since}) / ${historyNeeded(tier)}, 1)`;
  return [
    `${recorded(plan, SLO_SERIES.burnRate, tier.longSeconds)} * ignoring (window) ${history} > ${threshold}`,
    `${also} ${recorded(plan, SLO_SERIES.burnRate, tier.shortSeconds)} > ${threshold}`,
    `${also} ${recorded(plan, SLO_SERIES.badEvents, tier.longSeconds)} >= ${plan.minBadEvents}`,
  ].join('\n  ');
}

/** One alert for all the tiers of a severity, so that an outage that trips two of them notifies once. */
function burnAlerts(plan: SloPlan): Draft[] {
  return SEVERITIES.flatMap((severity) => {
    const tiers = plan.tiers.filter((tier) => tier.severity === severity);
    if (tiers.length === 0) return [];
    const limits = tiers.map((tier) => `${decimal(tier.burnRate)} over ${durationInWords(tier.longSeconds)}`);
    return {
      alert: BURN_ALERT,
      severity,
      expr: tiers.map((tier) => `(${tierCondition(plan, tier)})`).join('\nor '),
      grouped: true,
      summary: `is spending its error budget ${severity === 'page' ? 'fast' : 'faster than it can afford'}`,
      description: `The burn rate is {{ $value | printf "%.1f" }}, and the limit is ${limits.join(' or ')}; at 1 the budget would just last.`,
      steps:
        'Open the dashboard to see when the bad events began and where they are. If a release or a change came ' +
        'just before, roll it back. Otherwise look at what the service depends on, and at its errors and traces.',
    };
  });
}

function missingDataAlerts(plan: SloPlan, source: CounterSource | undefined, severity: Severity): Draft[] {
  const factor = countingFactor(plan);
  const signs = source?.now('total', 'alive', 'started') ?? recorded(plan, STEP_SERIES.total);
  const noData: Draft = {
    alert: NO_DATA_ALERT,
    severity,
    expr: `group(absent(${signs}))${factor ? ` * ${factor} > 0` : ''}`,
    for: formatDuration(NO_DATA_SECONDS),
    summary: 'has no data, so it cannot alert',
    description: 'Its series are missing, and nothing shows that the service is up and merely idle.',
    steps:
      "Check that the service runs, and that Prometheus's targets page shows it up or that its pushes arrive. " +
      'If it does, check that the metric has not been renamed.',
  };
  if (!source || !plan.counters?.job) return [noData];
  const nothingMatches: Draft = {
    alert: 'SloMatchesNothing',
    severity: 'ticket',
    expr: `group(${signs}) unless group(${source.now('total')})`,
    for: '1d',
    summary: 'has matched no series for a day, although the service is up',
    description: literal(`Nothing matches ${plan.counters.total}.`),
    steps:
      "Compare the SLO's routes, jobs and labels with what the service reports. If it is only idle, all is well.",
  };
  return [noData, nothingMatches];
}

function badDataAlerts(plan: SloPlan, source: CounterSource | undefined): Draft[] {
  const surplus: Draft = {
    alert: 'SloBadData',
    severity: 'ticket',
    expr: recorded(plan, SURPLUS_SERIES),
    // Longer than the sum's range, so that one odd evaluation passes unremarked.
    for: formatDuration(SURPLUS_SECONDS + 60),
    grouped: true,
    summary: 'counts more good or bad events than there are events, so its readings cannot be trusted',
    description: `The surplus is {{ $value | printf "%.1f" }} events in ${durationInWords(SURPLUS_SECONDS)}.`,
    steps:
      'Check that the total takes in every event of the other side: the same labels, instances and unit.',
  };
  if (!source || !plan.counters?.oneHistogram) return [surplus];
  const bucketMissing: Draft = {
    alert: 'SloBucketMissing',
    severity: 'ticket',
    expr: `count(${source.unmeasured()})`,
    for: formatDuration(NO_DATA_SECONDS),
    summary: 'cannot be measured, because its threshold is not a bucket bound of the histogram',
    description: `{{ $value }} series are left out, for want of ${literal(plan.counters.part)}.`,
    steps:
      'Release the service with its current definition. If another library measures it, add the threshold to ' +
      "that histogram's buckets, or move the threshold to a bound that it has.",
  };
  return [surplus, bucketMissing];
}

function finish(plan: SloPlan, draft: Draft, grafanaUrl: string): AlertingRule {
  const { service, key, slo, title } = plan;
  const options = slo.alerts || {};
  const extras = options[draft.severity] || {};
  const by = draft.grouped ? plan.by : [];
  const group = by.map((label) => `${label}={{ $labels.${label} }}`).join(', ');
  const text = {
    summary: `${service.name}'s SLO ${key}${group && ` (${group})`} ${draft.summary}`,
    description: [draft.description, literal(`The objective: ${title}.`), literal(slo.description ?? '')]
      .join(' ')
      .trim(),
    dashboard: `${dashboardUid('slo', service.name)}?var-slo=${key}`,
    steps: draft.steps,
    runbookUrl: slo.runbook ?? service.runbook,
  };
  const own = alertLabels({ ...options.annotations, ...extras.annotations });
  // The owner's words describe a burning budget; they would misname a fault in the data.
  const { summary: _summary, description: _description, ...others } = own;
  const identity = { service: service.name, slo: key, owner: service.owner, severity: draft.severity };
  return {
    alert: draft.alert,
    expr: draft.expr,
    ...(draft.for && { for: draft.for }),
    labels: {
      ...alertLabels({ ...options.labels, ...extras.labels, ...identity }),
      ...(group && { slo_group: group }),
    },
    annotations: { ...alertAnnotations(text, grafanaUrl), ...(draft.alert === BURN_ALERT ? own : others) },
  };
}

export function alertingRules(plan: SloPlan, grafanaUrl: string): AlertingRule[] {
  if (plan.slo.alerts === false) return [];
  const source = plan.counters && new CounterSource(plan, plan.counters);
  const noData = plan.slo.alerts?.noData ?? 'ticket';
  const drafts = [
    ...burnAlerts(plan),
    ...(noData ? missingDataAlerts(plan, source, noData) : []),
    ...badDataAlerts(plan, source),
  ];
  return drafts.map((draft) => finish(plan, draft, grafanaUrl));
}
