import type { Checker } from '../checker.js';

const FIELDS = ['kind', 'target', 'window', 'description'];

function checkTarget(field: Checker): void {
  const target = field.number();
  if (target === undefined) return;
  if (target >= 100) {
    field.fail(`A target of ${target} leaves no error budget.`, 'Use a percentage below 100, such as 99.9.');
  } else if (target <= 0) {
    field.fail(`A target of ${target} can never be missed.`, 'Use a percentage, such as 99.9.');
  } else if (target <= 1) {
    const meant = target < 1 ? Number((target * 100).toPrecision(12)) : 99.9;
    field.fail(`The target is a percentage, so ${target} means ${target}%.`, `Did you mean ${meant}?`);
  }
}

export function checkSlos(service: Checker): void {
  for (const [, slo] of service.at('slos').entries()) {
    const kind = slo.at('kind').oneOf(['availability', 'latency']);
    if (!kind) continue;
    slo.object(kind === 'latency' ? [...FIELDS, 'threshold'] : FIELDS);
    checkTarget(slo.at('target'));
    slo.at('window').optional()?.duration();
    slo.at('description').optional()?.text();
    if (kind === 'latency') slo.at('threshold').duration();
  }
}
