import type { Checker } from '../checker.js';
import { formatDuration } from '../duration.js';
import { exactlyOne, LABEL_MEND, LABEL_NAME, oneOrMore } from './check-fields.js';
import { listOf, RESERVED_LABELS, SEVERITIES, WEEKDAYS } from './index.js';

const EXTRAS = ['labels', 'annotations'];
const DAY = 86_400;

function checkExtras(extras: Checker, grouping: readonly unknown[]): void {
  for (const field of EXTRAS) {
    for (const [name, value] of extras.at(field).entries()) {
      if (!LABEL_NAME.test(name)) value.fail(`"${name}" is not a name that Prometheus takes.`, LABEL_MEND);
      if (field === 'labels' && (RESERVED_LABELS.includes(name) || grouping.includes(name))) {
        value.fail(`The alerts already have the label "${name}".`, 'Choose another name.');
      }
      value.text();
    }
  }
}

function checkTier(tier: Checker, window: number | undefined): void {
  if (!tier.object(['severity', 'long', 'short', 'budgetSpent', 'burnRate'])) return;
  tier.at('severity').oneOf(SEVERITIES);
  const long = tier.at('long').duration();
  const short = tier.at('short').optional()?.duration();
  if (long && window && long > window) {
    tier.at('long').fail(`It is longer than the SLO's window, ${formatDuration(window)}.`, 'Shorten it.');
  }
  if (long && short && short > long) tier.at('short').fail('It is longer than `long`.', 'Swap them.');

  const measure = exactlyOne(tier, ['budgetSpent', 'burnRate']);
  const amount = measure && tier.at(measure).number();
  if (measure === undefined || amount === undefined) return;
  if (amount <= 0) tier.at(measure).refuse('a number above 0');
  else if (measure === 'budgetSpent' && amount > 100) tier.at(measure).refuse('a percentage up to 100');
}

export function checkAlerts(slo: Checker, window: number | undefined): void {
  const alerts = slo.at('alerts');
  if (alerts.absent || alerts.value === false) return;
  if (!alerts.object([...EXTRAS, ...SEVERITIES, 'tiers', 'minBadEvents', 'noData'])) return;
  const grouping = listOf(slo.at('by').value);
  checkExtras(alerts, grouping);
  for (const extras of SEVERITIES.map((severity) => alerts.at(severity))) {
    if (!extras.absent && extras.value !== false && extras.object(EXTRAS)) checkExtras(extras, grouping);
  }
  for (const tier of alerts.at('tiers').items()) checkTier(tier, window);
  alerts.at('minBadEvents').optional()?.integer(0, 1_000_000_000);
  if (alerts.at('noData').value !== false) alerts.at('noData').optional()?.oneOf(SEVERITIES);
}

export function checkMaintenance(slo: Checker): void {
  for (const period of slo.at('maintenance').items()) {
    if (!period.object(['days', 'start', 'duration'])) continue;
    const days = period.at('days');
    for (const day of oneOrMore(days)) day.oneOf(WEEKDAYS);
    period.at('start').matching(/^([01]\d|2[0-3]):[0-5]\d$/, 'a time of day', "Write it in UTC, as '02:30'.");
    const length = period.at('duration').duration() ?? 0;
    const timesAWeek = days.absent ? 7 : listOf(days.value).length;
    if (length * timesAWeek >= 7 * DAY) {
      period.at('duration').fail('The maintenance would never end, so nothing would count.', 'Shorten it.');
    }
  }
}
