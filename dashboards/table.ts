import * as common from '@grafana/grafana-foundation-sdk/common';
import type { DynamicConfigValue } from '@grafana/grafana-foundation-sdk/dashboard';
import { PromQueryFormat } from '@grafana/grafana-foundation-sdk/prometheus';
import { PanelBuilder as TableBuilder } from '@grafana/grafana-foundation-sdk/table';
import { described, type PanelOptions, type Thresholds, thresholdSteps } from './panel-options.js';
import { namedQueries, prometheusTarget, type Queries, refId } from './targets.js';
import { unitOf } from './units.js';

export interface Column {
  readonly unit?: string;
  readonly thresholds?: Thresholds;
  /** Where a click on a cell leads. `${__value.raw}` is the cell's value. */
  readonly link?: { readonly title: string; readonly url: string };
}

export interface TableOptions extends PanelOptions {
  /** By the name of a query or of a label. */
  readonly columns?: Readonly<Record<string, Column>>;
  /** Column names, each highest first. Default: the first query. */
  readonly sortBy?: readonly string[];
}

function columnProperties({ unit, thresholds, link }: Column): DynamicConfigValue[] {
  const properties: DynamicConfigValue[] = [];
  if (unit) properties.push({ id: 'unit', value: unit });
  if (link) properties.push({ id: 'links', value: [link] });
  if (thresholds) {
    properties.push({ id: 'thresholds', value: thresholdSteps(thresholds).build() });
    properties.push({ id: 'custom.cellOptions', value: { type: 'color-text' } });
  }
  return properties;
}

/** Joins a table's queries on their labels, and names the value columns in the queries' order. */
export function withColumns(
  panel: TableBuilder,
  names: readonly string[],
  options: TableOptions,
): TableBuilder {
  const { columns = {}, sortBy = names.slice(0, 1) } = options;
  const renameByName = Object.fromEntries(names.map((name, index) => [`Value #${refId(index)}`, name]));
  // Prometheus's data source leaves out the suffix when there is one query; Loki's never does.
  if (names.length === 1) renameByName.Value = names[0] ?? '';
  panel
    .withTransformation({ id: 'filterFieldsByName', options: { exclude: { names: ['__name__'] } } })
    // Time stays until after the merge: with an empty result among them, it is the only column that all share.
    .withTransformation({ id: 'merge', options: {} })
    .withTransformation({ id: 'organize', options: { renameByName, excludeByName: { Time: true } } })
    .sortBy(sortBy.map((name) => new common.TableSortByFieldStateBuilder().displayName(name).desc(true)))
    // Otherwise each empty cell would repeat what is meant for an empty panel.
    .overrideByRegexp('.*', [{ id: 'noValue', value: '-' }])
    // Otherwise a label that looks like a number, such as a port, would be scaled and rounded.
    .overrideByFieldType('string', [{ id: 'unit', value: 'string' }]);
  for (const [name, column] of Object.entries(columns)) panel.overrideByName(name, columnProperties(column));
  return panel;
}

/**
 * A row for each series and a column for each query. Rates and quantiles cover the whole time range.
 * @example table('Plans', { Orders: query(shop).metrics.orders.increase().sum('plan') })
 */
export function table(title: string, queries: Queries, options: TableOptions = {}): TableBuilder {
  const named = namedQueries(title, queries).map(([name, query]) => [name || title, query] as const);
  const panel = described(new TableBuilder(), title, 'prometheus', options, named[0]?.[1].reading);
  const columns = { ...options.columns };
  for (const [index, [name, query]] of named.entries()) {
    const target = prometheusTarget(query, '$__range').refId(refId(index));
    panel.withTarget(target.instant().format(PromQueryFormat.Table));
    columns[name] = { unit: options.unit ?? unitOf(query.reading), ...columns[name] };
  }
  const names = named.map(([name]) => name);
  return withColumns(panel, names, { ...options, columns });
}
