import type { SloPlan } from '../../alerts/slo/plan.js';
import { show } from '../../lib/service/problems.js';
import type { Labels } from '../prometheus-api.js';

/** `shop/latency`, and its group if it has one. */
export function sloName({ service, key }: SloPlan, group: Labels = {}): string {
  const labels = Object.entries(group).map(([label, value]) => `${label}=${show(value)}`);
  return `${service.name}/${key}${labels.length > 0 ? ` {${labels.join(', ')}}` : ''}`;
}

export function percent(ratio: number, places = 1): string {
  return `${Number((ratio * 100).toFixed(places))}%`;
}

/** "2026-03-01 14:05", in UTC. */
export function minuteText(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(0, 16).replace('T', ' ');
}
