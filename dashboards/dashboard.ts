import {
  type AnnotationQuery,
  DashboardBuilder,
  DashboardCursorSync,
  type DashboardLink,
  type Panel,
  RowBuilder,
  type RowPanel,
  type VariableModel,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { dashboardUid } from '../alerts/dashboard-uid.js';
import { type Duration, seconds } from '../lib/service/duration.js';
import { rememberOrigin } from '../lib/service/origin.js';
import { QUERIED_SOURCES } from './data-sources.js';
import { layOut } from './layout.js';
import { allPanels, type Builder, type DashboardJson, isBuilder, isRow } from './model.js';
import { assignIds } from './panel-ids.js';
import { sourceVariable } from './variables.js';

/** A panel from a helper or from the Foundation SDK, or a row of them. */
export type Part = Builder<Panel | RowPanel>;

export interface DashboardDefinition {
  readonly title: string;
  /** Part of its URL. Default: from the title, so set it if links must outlive a new title. */
  readonly uid?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
  /** How far back it looks when opened. Default `'1h'`. */
  readonly range?: Duration;
  readonly variables?: readonly Builder<VariableModel>[];
  readonly annotations?: readonly Builder<AnnotationQuery>[];
  readonly links?: readonly Builder<DashboardLink>[];
  /** Laid out in this order. `.span()` and `.height()` on a panel fix its size. */
  readonly panels: readonly Part[];
}

/**
 * A heading with panels under it.
 * @example row('Packing', [heatmap('Time to pack', packing)], { collapsed: true })
 */
export function row(title: string, panels: readonly Builder<Panel>[], { collapsed = false } = {}): Part {
  const builder = new RowBuilder(title);
  for (const panel of panels) builder.withPanel(panel);
  return builder.collapsed(collapsed);
}

/** Grafana shows an open row's panels only if they follow it, and hides those nested in it. */
export function unnested(panels: readonly (Panel | RowPanel)[]): (Panel | RowPanel)[] {
  return panels.flatMap((panel) =>
    isRow(panel) && !panel.collapsed ? [{ ...panel, panels: [] }, ...(panel.panels ?? [])] : [panel],
  );
}

/** A length of time as Grafana's relative ranges need it, in a single unit: `90m`, never `1h30m`. */
export function relativeSpan(totalSeconds: number): string {
  const whole = Math.ceil(totalSeconds);
  const fitting = Object.entries({ d: 86_400, h: 3600, m: 60 }).find(([, size]) => whole % size === 0);
  return fitting ? `${whole / fitting[1]}${fitting[0]}` : `${whole}s`;
}

export function renderDashboard(definition: DashboardDefinition): DashboardJson {
  const { title, uid = dashboardUid('own', title), description, tags = [], range = '1h' } = definition;
  const { variables = [], annotations = [], links = [] } = definition;
  const panels = layOut(unnested(definition.panels.map((part) => part.build())));
  const used = [...allPanels({ panels }), ...[...variables, ...annotations].map((part) => part.build())];
  const sources = QUERIED_SOURCES.filter((type) => used.some(({ datasource }) => datasource?.type === type));
  const builder = new DashboardBuilder(title)
    .tags([...tags])
    .readonly()
    .tooltip(DashboardCursorSync.Crosshair)
    .time({ from: `now-${relativeSpan(seconds(range))}`, to: 'now' })
    .refresh(seconds(range) > 86_400 ? '5m' : '30s')
    .variables([...sources.map(sourceVariable), ...variables])
    .annotations([...annotations])
    .links([...links]);
  if (description) builder.description(description);
  const json = { ...builder.build(), uid, title, panels };
  assignIds(json);
  return json;
}

/**
 * A dashboard of your own. List it in the config's `dashboards`.
 * @example
 * export default dashboard({
 *   title: 'Orders',
 *   panels: [timeseries('Orders by plan', query(shop).metrics.orders.rate().sum('plan'))],
 * });
 */
export function dashboard(definition: DashboardDefinition): Builder<DashboardJson> {
  if (typeof definition?.title !== 'string' || !definition.title.trim()) {
    throw new TypeError('A dashboard needs a title.');
  }
  if (!Array.isArray(definition.panels) || !definition.panels.every(isBuilder)) {
    throw new TypeError(`The panels of "${definition.title}" must be a list of panels and rows.`);
  }
  const json = renderDashboard(definition);
  const made = { build: () => json };
  rememberOrigin(made, dashboard);
  return made;
}
