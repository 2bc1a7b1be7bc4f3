import { applyWaivers } from '../../dashboards/check/waivers.js';
import { seconds } from '../../lib/service/duration.js';
import { InputError, isInputError, type Problem } from '../../lib/service/problems.js';
import { checkedDashboards } from '../../stacks/config/dashboards.js';
import { loadConfig } from '../../stacks/config/load.js';
import { localSite } from '../../stacks/config/local-site.js';
import { buildRules } from '../../stacks/config/rules.js';
import { checkLive, type LiveReport } from '../live/index.js';
import { note, paint, print, printJson, warn } from '../output.js';

interface Options {
  readonly config?: string;
  readonly live?: boolean;
  readonly range?: string;
  readonly url?: string;
  readonly lokiUrl?: string;
  readonly tempoUrl?: string;
  readonly strict?: boolean;
  readonly json?: boolean;
}

async function examine(options: Options) {
  const config = await loadConfig(options.config);
  const site = localSite(config);
  const { rules } = buildRules(config, site);
  const { dashboards, ...report } = checkedDashboards(config, rules);
  const counted = { ...report, dashboards: dashboards.length, live: undefined };
  if (!options.live || report.problems.length > 0) return counted;

  const urls = {
    prometheus: options.url ?? `http://${site.address('prometheus')}`,
    loki: options.lokiUrl ?? `http://${site.address('loki')}`,
    tempo: options.tempoUrl ?? `http://${site.address('tempo')}`,
  };
  note(`Running ${report.queries} queries...`);
  const found = await checkLive(config, { dashboards, rules }, { urls, rangeSeconds: seconds(options.range ?? '1h') });
  const faults = applyWaivers(found.problems, config.check.waive ?? []);
  const doubts = applyWaivers(found.warnings, config.check.waive ?? []);
  return {
    ...counted,
    problems: faults.standing,
    warnings: [...report.warnings, ...doubts.standing],
    waived: [...report.waived, ...faults.waived, ...doubts.waived],
    live: found.results,
  };
}

function printLive(results: LiveReport['results']): void {
  const quiet = results.filter(({ status }) => status === 'quiet');
  for (const { place, why } of quiet) print(paint('dim', `${place}: ${why}`));
  const count = (wanted: string) => results.filter(({ status }) => status === wanted).length;
  print(
    `Of ${results.length} panels, variables and annotations, ${count('data')} have data, ` +
      `${quiet.length} are empty as good news, ${count('empty')} are empty otherwise, and ${count('failed')} failed.`,
  );
}

export async function check(options: Options): Promise<void> {
  const fails = (found: Record<'problems' | 'warnings', readonly Problem[]>) =>
    found.problems.length > 0 || (options.strict === true && found.warnings.length > 0);

  if (options.json) {
    // A script gets JSON even when the config does not load.
    const report = await examine(options).catch((error) => {
      if (!isInputError(error)) throw error;
      return { problems: error.problems, warnings: [], waived: [] };
    });
    printJson({ ok: !fails(report), ...report });
    if (fails(report)) process.exitCode = 1;
    return;
  }

  const report = await examine(options);
  warn(report.warnings);
  for (const { place, id, reason } of report.waived) print(paint('dim', `Waived: ${place} [${id}]: ${reason}`));
  if (report.live) printLive(report.live);
  if (report.problems.length > 0) throw new InputError(report.problems);
  if (fails(report)) process.exitCode = 1;
  const verdict = report.warnings.length > 0 ? `${report.warnings.length} warning(s)` : paint('green', 'no problems');
  print(`Checked ${report.queries} queries in ${report.dashboards} dashboards and the rules: ${verdict}.`);
}
