export { promql } from '../lib/promql/expression.js';
export { query } from '../lib/promql/query.js';
export { generated } from './changes.js';
export { dashboard, row } from './dashboard.js';
export { heatmap, logs, stat, timeseries, traces } from './panels.js';
export { table } from './table.js';
export { variable } from './variables.js';
