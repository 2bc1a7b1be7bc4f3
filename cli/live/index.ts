import type { RuleFile } from '../../alerts/rule.js';
import type { QueriedSource } from '../../dashboards/data-sources.js';
import type { PlacedDashboard } from '../../dashboards/model.js';
import { isInputError, type Problem } from '../../lib/service/problems.js';
import type { Project } from '../../lib/service/project.js';
import { fewAtOnce } from '../few-at-once.js';
import { PrometheusApi } from '../prometheus-api.js';
import { Backends } from './backends.js';
import { compareWithDefinition } from './definitions.js';
import { type LiveResult, runDashboard } from './panels.js';
import { emptySlos } from './slos.js';

/** Few, to be gentle on the backends. */
const AT_ONCE = 4;

export interface LiveReport {
  readonly results: readonly LiveResult[];
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
}

const failure = (place: string, cause = ''): Problem => ({
  id: 'query-failed',
  place,
  cause,
  mend: 'Correct the query.',
});

/** One warning for each backend that is not there, however many queries it leaves unchecked. */
function missingBackends(results: readonly LiveResult[]): Problem[] {
  const unchecked = results.flatMap(({ queries }) => queries).filter(({ status }) => status === 'unchecked');
  return [...new Set(unchecked.map(({ why }) => why))].map((why) => ({
    id: 'backend-missing',
    place: 'check --live',
    cause: `${why} Queries that were not run: ${unchecked.filter((query) => query.why === why).length}.`,
    mend: 'Start it, or give its address with --loki-url or --tempo-url.',
  }));
}

/** A rule that returns nothing is at rest, so only a refusal counts. */
async function runRules({ name, groups }: RuleFile, api: PrometheusApi): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const rule of groups.flatMap(({ rules }) => rules)) {
    await api.query(rule.expr).catch((error) => {
      if (!isInputError(error)) throw error;
      const place = `rules/${name}.yaml > ${'record' in rule ? `record ${rule.record}` : `alert ${rule.alert}`}`;
      problems.push(failure(place, error.problems[0]?.cause));
    });
  }
  return problems;
}

/** Runs every query on the backends, and compares each service with its definition. */
export async function checkLive(
  { services, scrapeSeconds }: Project,
  {
    dashboards,
    rules,
  }: { readonly dashboards: readonly PlacedDashboard[]; readonly rules: readonly RuleFile[] },
  {
    urls,
    rangeSeconds,
  }: { readonly urls: Readonly<Record<QueriedSource, string>>; readonly rangeSeconds: number },
): Promise<LiveReport> {
  const api = new PrometheusApi(urls.prometheus);
  const targets = await api.activeTargets();
  const context = { backends: new Backends(urls), api, targets, rangeSeconds, scrapeSeconds };
  const results = (
    await fewAtOnce(AT_ONCE, dashboards, (dashboard) => runDashboard(dashboard, context))
  ).flat();
  const ofRules = await fewAtOnce(AT_ONCE, rules, (file) => runRules(file, api));
  const ofServices = await fewAtOnce(AT_ONCE, services, (service) =>
    compareWithDefinition(service, api, targets),
  );
  const ofSlos = await fewAtOnce(AT_ONCE, services, (service) => emptySlos(service, context));
  const mend = "See to that, or say in the panel's `whenEmpty` that it is good news.";
  return {
    results,
    problems: [
      ...ofServices.flatMap(({ problems }) => problems),
      ...results.filter(({ status }) => status === 'failed').map(({ place, why }) => failure(place, why)),
      ...ofRules.flat(),
    ],
    warnings: [
      ...ofServices.flatMap(({ warnings }) => warnings),
      ...ofSlos.flat(),
      ...missingBackends(results),
      ...results
        .filter(({ status }) => status === 'empty')
        .map(({ place, why = '' }) => ({ id: 'empty-panel', place, cause: why, mend })),
    ],
  };
}
