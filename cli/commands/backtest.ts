import type { SloPlan } from '../../alerts/slo/plan.js';
import { readHistory, type Span } from '../../alerts/slo/replay/history.js';
import { judge, type Verdict } from '../../alerts/slo/replay/judge.js';
import { formatDuration } from '../../lib/service/duration.js';
import { loadConfig } from '../../stacks/config/load.js';
import { note, paint, print, printJson, table } from '../output.js';
import { budgetChart, lowestOfEach } from '../slo/chart.js';
import { minuteText, percent, sloName } from '../slo/format.js';
import { prometheusAt, selectSlos } from '../slo/select.js';

interface Options {
  readonly config?: string;
  readonly url?: string;
  /** In seconds, like `until`. */
  readonly range?: number;
  readonly until?: number;
  readonly json?: boolean;
}

const JSON_POINTS = 500;
const PROGRESS_MS = 3000;

const iso = (seconds: number) => new Date(seconds * 1000).toISOString();
const sliOf = ({ events, badEvents }: Verdict) => Math.max(0, 1 - badEvents / events);
const whole = (count: number) => Math.round(count).toLocaleString('en-US');

function progressOf(plan: SloPlan): (share: number) => void {
  let lastNoted = Date.now();
  return (share) => {
    if (Date.now() - lastNoted < PROGRESS_MS) return;
    lastNoted = Date.now();
    note(`Reading the history of ${sloName(plan)}: ${percent(share, 0)}`);
  };
}

function asJson(plan: SloPlan, span: Span, verdict: Verdict) {
  const lows = lowestOfEach(verdict.budget, JSON_POINTS);
  const timeOf = (index: number) =>
    span.start + Math.floor((index * verdict.budget.length) / lows.length) * span.step;
  return {
    labels: verdict.labels,
    events: verdict.events,
    badEvents: verdict.badEvents,
    sli: sliOf(verdict),
    met: sliOf(verdict) >= plan.objective,
    budgetLeft: verdict.budget.at(-1),
    badDataSeconds: verdict.badDataSeconds,
    alerts: verdict.episodes.map(({ severity, start, end }) => ({
      severity,
      start: iso(start),
      end: end === undefined ? null : iso(end),
    })),
    budget: lows.map((left, index) => ({ time: iso(timeOf(index)), left })),
  };
}

function asText(plan: SloPlan, span: Span, verdict: Verdict): string[] {
  const { events, badEvents, budget, episodes, badDataSeconds } = verdict;
  const outcome = sliOf(verdict) >= plan.objective ? paint('green', 'met') : paint('red', 'missed');
  const left = budget.at(-1) ?? Number.NaN;
  const count = (severity: string) => {
    const found = episodes.filter((episode) => episode.severity === severity).length;
    return `${found} ${severity}${found === 1 ? '' : 's'}`;
  };
  const distrust = `For ${formatDuration(badDataSeconds)} there were more good or bad events than events.`;
  return [
    `${paint('bold', sloName(plan, verdict.labels))}: ${plan.title}`,
    `  SLI ${percent(sliOf(verdict), 4)}, ${outcome}: ${whole(badEvents)} of ${whole(events)} events were bad.`,
    ...(badDataSeconds > 0 ? [`  ${paint('yellow', distrust)}`] : []),
    `  Budget left at the end: ${Number.isNaN(left) ? 'unknown' : percent(left)}.`,
    '',
    ...budgetChart(budget, span, episodes),
    '',
    `  It would have raised ${count('page')} and ${count('ticket')}.`,
    ...table(
      episodes.map(({ severity, start, end }) => [
        severity,
        `${minuteText(start)} UTC`,
        end === undefined ? 'still firing' : `for ${formatDuration(end - start)}`,
      ]),
      '    ',
    ),
    '',
  ];
}

export async function backtest(service: string | undefined, key: string | undefined, options: Options) {
  const config = await loadConfig(options.config);
  const prometheus = prometheusAt(config, options.url);
  const end = options.until ?? Date.now() / 1000;
  const results = [];

  for (const plan of selectSlos(config, service, key)) {
    const start = end - (options.range ?? plan.windowSeconds);
    const history = await readHistory(prometheus, plan, { start, end }, progressOf(plan));
    const verdicts = history.groups
      .map((group) => judge(plan, history, group))
      .filter(({ events }) => events > 0);
    if (verdicts.length === 0) {
      process.exitCode = 1;
      const lookedFor = plan.counters ? ` Check that it has ${plan.counters.part} and its total.` : '';
      note(
        `${sloName(plan)}: no data from ${minuteText(start)} to ${minuteText(end)} UTC in ${prometheus.url}.${lookedFor}`,
      );
    }
    if (options.json) {
      const groups = verdicts.map((verdict) => asJson(plan, history.span, verdict));
      results.push({ service: plan.service.name, slo: plan.key, start: iso(start), end: iso(end), groups });
    } else {
      for (const verdict of verdicts) print(asText(plan, history.span, verdict).join('\n'));
    }
  }
  if (options.json) printJson({ slos: results });
}
