import type { Dashboard } from '@grafana/grafana-foundation-sdk/dashboard';
import type { DashboardKind } from '../alerts/dashboard-uid.js';
import { rememberOrigin } from '../lib/service/origin.js';
import type { Part } from './dashboard.js';
import { type Builder, isBuilder } from './model.js';

export type GeneratedKind = Exclude<DashboardKind, 'own'>;

/** A change to generated dashboards, for the config's `dashboards`. */
export type DashboardChange = { readonly generated: GeneratedKind; readonly subject?: string } & (
  | { readonly action: 'add'; readonly panels: readonly Part[]; readonly at: 'top' | 'bottom' }
  | { readonly action: 'replace'; readonly replacement: Builder<Dashboard> }
  | { readonly action: 'drop' }
);

/**
 * Picks a generated dashboard to change: one service's or exporter's, or with no subject all of that kind.
 * @example
 * dashboards: [
 *   generated('service', shop).add([row('Business', [timeseries('Orders', orders.rate().sum())])]),
 *   generated('jobs', shop).replaceWith(ownJobsDashboard),
 *   generated('runtime').drop(),
 * ]
 */
export function generated(kind: GeneratedKind, subject?: string | { readonly name: string }) {
  const picked = { generated: kind, subject: typeof subject === 'object' ? subject.name : subject };
  const placed = (change: DashboardChange, callee: (...args: never[]) => unknown) => {
    rememberOrigin(change, callee);
    return change;
  };
  const changes = {
    /** Adds panels and rows. At the bottom, panels that are in no row get one. */
    add(
      panels: readonly Part[],
      { at = 'bottom' }: { readonly at?: 'top' | 'bottom' } = {},
    ): DashboardChange {
      if (!Array.isArray(panels) || !panels.every(isBuilder))
        throw new TypeError('add() takes a list of panels and rows.');
      return placed({ ...picked, action: 'add', panels, at }, changes.add);
    },
    /** Puts another dashboard under its uid, so that alerts and links still lead somewhere. */
    replaceWith(replacement: Builder<Dashboard>): DashboardChange {
      if (!isBuilder(replacement)) throw new TypeError('replaceWith() takes a dashboard.');
      return placed({ ...picked, action: 'replace', replacement }, changes.replaceWith);
    },
    drop(): DashboardChange {
      return placed({ ...picked, action: 'drop' }, changes.drop);
    },
  };
  return changes;
}
