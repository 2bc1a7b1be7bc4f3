import type { Problem } from '../../../lib/service/problems.js';
import { VERSIONS } from '../../config/versions.js';
import { CATALOG } from './catalog.js';
import type { Need } from './get.js';

const LOST: Readonly<Record<Need, string>> = {
  terraform: 'nothing can be deployed',
  prometheus: 'nothing is measured',
  alertmanager: 'alerts show in `tidegauge status` but reach nobody',
  loki: 'logs are not stored',
  tempo: 'traces are not stored',
  grafana: 'dashboards are written but cannot be viewed',
};

/** Which program is missing, what is lost without it, and how to add it. */
export function missingProgram(need: Need, reasons: readonly string[]): Problem {
  const { title, homepage } = CATALOG[need];
  return {
    place: `${title} is missing`,
    cause: `Without it, ${LOST[need]}. It is not on PATH or in the cache${reasons.map((why) => `; ${why}`).join('')}.`,
    mend:
      `Run \`tidegauge programs\` where it can be downloaded, or put ${title} ${VERSIONS[need].oldest} or later ` +
      `on PATH (${homepage}). Then deploy again.`,
  };
}

export function isEssential(need: Need): boolean {
  return need === 'terraform' || need === 'prometheus';
}
