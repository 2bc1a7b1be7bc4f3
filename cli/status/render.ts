import { formatProblem } from '../../lib/service/problems.js';
import { CATALOG } from '../../stacks/local/programs/catalog.js';
import { paint, table } from '../output.js';
import type { AlertStatus, BackendStatus, SloStatus, Status, TargetStatus } from './collect.js';

const BAR_WIDTH = 20;
/** Younger than this, a budget swings on few events while the alerts take the unknown past as healthy. */
const YOUNG_SECONDS = 3600;

/** Rounded down, so that a budget that has been touched never reads as whole. */
export function budgetBar(remaining: number): string {
  const filled = Math.floor(Math.min(Math.max(remaining, 0), 1) * BAR_WIDTH + 1e-9);
  const percent = (Math.floor(Math.abs(remaining) * 1000 + 1e-6) / 10).toFixed(1);
  const colour = remaining > 0.25 ? 'green' : remaining > 0 ? 'yellow' : 'red';
  const bar = paint(colour, '█'.repeat(filled).padEnd(BAR_WIDTH, '░'));
  if (remaining <= -9) return `${bar} spent ${Math.floor(1 - remaining)} times over`;
  return `${bar} ${remaining < 0 ? `overspent by ${percent}%` : `${percent}% left`}`;
}

function backendRow({ name, health, version = '', url = '', missing }: BackendStatus): string[] {
  const colour =
    health === 'ready' ? 'green' : health === 'missing' || health === 'starting' ? 'yellow' : 'red';
  const lost = missing?.cause.split('. ')[0];
  return [CATALOG[name].title, paint(colour, health), version, lost ? `${lost}.` : url];
}

function targetRow({ job, url, health, error = '' }: TargetStatus): string[] {
  return [job, paint(health === 'up' ? 'green' : health === 'down' ? 'red' : 'dim', health), url, error];
}

function sloRow({
  service,
  slo,
  group,
  target,
  window,
  budgetRemaining,
  observedSeconds = YOUNG_SECONDS,
}: SloStatus): string[] {
  const minutes = Math.max(1, Math.round(observedSeconds / 60));
  return [
    [`${service}/${slo}`, ...Object.values(group)].join(' '),
    `${target}% over ${window}`,
    budgetRemaining === null ? paint('dim', 'no data yet') : budgetBar(budgetRemaining),
    observedSeconds < YOUNG_SECONDS ? paint('dim', `from only ${minutes} min of events`) : '',
  ];
}

function alertRow({ name, labels: { severity = '' }, summary }: AlertStatus): string[] {
  return [paint(severity === 'page' ? 'red' : 'yellow', severity), name, summary];
}

function section(title: string, rows: string[][]): string {
  return [paint('bold', title), ...table(rows.length > 0 ? rows : [[paint('dim', 'none')]])].join('\n');
}

export function renderStatus({ backends, targets, slos, alerts, error }: Status): string {
  const sections = backends.length > 0 ? [section('Backends', backends.map(backendRow))] : [];
  if (error) return [...sections, formatProblem(error)].join('\n\n');
  sections.push(section('Targets', targets.map(targetRow)));
  sections.push(section('Error budgets', slos.map(sloRow)));
  sections.push(section('Firing alerts', alerts.map(alertRow)));
  return sections.join('\n\n');
}
