import { countersOf } from '../../alerts/slo/counters.js';
import { placeOf } from '../../lib/service/origin.js';
import type { Problem } from '../../lib/service/problems.js';
import type { Service } from '../../lib/service/service.js';
import { whyEmpty } from './explain.js';
import type { LiveContext } from './panels.js';

/** Warns of each SLO with a selector that finds no series. With a mistyped `bad`, it would never alert. */
export async function emptySlos(service: Service, context: LiveContext): Promise<Problem[]> {
  const { api, targets, rangeSeconds } = context;
  const end = Math.floor(Date.now() / 1000);
  const explain = (series: string) => whyEmpty(series, { start: end - rangeSeconds, end }, api, targets);
  const warnings: Problem[] = [];
  for (const [key, slo] of Object.entries(service.slos)) {
    const counters = countersOf(service, slo);
    if (!counters) continue;
    const warn = (cause: string, mend: string) =>
      warnings.push({
        id: 'empty-slo',
        place: placeOf(service, `SLO "${service.name}/${key}"`),
        cause,
        mend,
      });

    const total = await explain(counters.total);
    // That the service is down is a problem of its own.
    if (total?.isOutage) continue;
    if (total) warn(`It counts no events. ${total.why}`, 'Correct its selector, or try a longer --range.');
    // The other kinds tell good from bad by labels that the library sets.
    const part =
      total || (slo.kind !== 'ratio' && slo.kind !== 'raw') ? undefined : await explain(counters.part);
    if (part) {
      const mend =
        "Correct its selector. If there have been none yet, start them at zero with the label's `values`.";
      warn(`It finds no ${counters.partIs} events. ${part.why}`, mend);
    }
  }
  return warnings;
}
