import { promql } from '../../lib/promql/expression.js';
import { selector } from '../../lib/promql/selector.js';
import type { Exporter } from '../../lib/service/project.js';
import type { LabelMatches } from '../../lib/service/slos/index.js';
import { type DashboardDefinition, row } from '../dashboard.js';
import { stat, timeseries } from '../panels.js';
import { instanceVariable, share } from './common.js';

const whenEmpty = { bad: 'the exporter is down, or cannot reach PostgreSQL' };
const REAL_DATABASES = { datname: { notMatches: '|template[01]' } };

/** From the metrics that postgres_exporter collects by default. */
export function postgresDashboard({ name }: Exporter): DashboardDefinition {
  const instance = instanceVariable(name);
  const series = (metric: string, matchers: LabelMatches = {}) =>
    selector(metric, { job: name, instance }, matchers);
  const level = (metric: string, matchers?: LabelMatches) => promql(series(metric, matchers));
  const rate = (counter: string) =>
    promql(`rate(${series(`pg_stat_database_${counter}`, REAL_DATABASES)}[$__rate_interval])`);
  const open = level('pg_stat_database_numbackends').sum('instance');
  const hits = rate('blks_hit').sum('datname');
  const rows = ['fetched', 'inserted', 'updated', 'deleted'].map((verb) => [verb, rate(`tup_${verb}`).sum()]);
  return {
    title: `${name}: PostgreSQL`,
    description: 'The database server, as postgres_exporter sees it.',
    variables: [instance],
    panels: [
      stat('Reachable', level('pg_up').min('instance'), {
        description: '1 while the exporter can query the server.',
        unit: 'bool_yes_no',
        thresholds: { warning: 1, critical: 0.5 },
        whenEmpty: { bad: 'the exporter is down' },
      }),
      stat('Connections in use', open.dividedBy(level('pg_settings_max_connections').max('instance')), {
        description: 'Open connections as a share of max_connections. New ones are refused near 100%.',
        unit: 'percentunit',
        thresholds: { warning: 0.8, critical: 0.95 },
        whenEmpty,
      }),
      row('Load', [
        timeseries(
          'Transactions',
          {
            Committed: rate('xact_commit').sum('datname'),
            'Rolled back': rate('xact_rollback').sum('datname'),
          },
          {
            description: 'Transactions per second.',
            unit: 'ops',
            whenEmpty,
          },
        ),
        timeseries('Rows', Object.fromEntries(rows), {
          description: 'Rows per second.',
          unit: 'cps',
          whenEmpty,
        }),
        timeseries('Cache hit ratio', share(hits, hits.plus(rate('blks_read').sum('datname'))), {
          description: 'The share of block reads that shared_buffers served.',
          unit: 'percentunit',
          whenEmpty: { bad: 'no block was read, or the exporter cannot reach PostgreSQL' },
        }),
      ]),
      row('Contention', [
        timeseries('Sessions by state', level('pg_stat_activity_count').sum('state'), {
          description: 'Sessions that idle in a transaction hold their locks and keep vacuum from working.',
          stacked: true,
          whenEmpty,
        }),
        timeseries(
          'Longest transaction',
          level('pg_stat_activity_max_tx_duration', REAL_DATABASES).max('datname'),
          {
            description: 'The age of the oldest open transaction.',
            unit: 's',
            whenEmpty,
          },
        ),
        timeseries('Locks', level('pg_locks_count').sum('mode'), {
          description: 'Locks held or awaited, by mode.',
          whenEmpty,
        }),
        timeseries('Deadlocks', rate('deadlocks').sum('datname'), {
          description: 'Deadlocks per second.',
          unit: 'cps',
          whenEmpty,
        }),
      ]),
      row('Storage', [
        timeseries('Size', level('pg_database_size_bytes', REAL_DATABASES).max('datname'), {
          description: 'Disk space that each database takes.',
          unit: 'bytes',
          whenEmpty,
        }),
        timeseries('Temporary files', rate('temp_bytes').sum('datname'), {
          description: 'Written by sorts and joins that did not fit in work_mem.',
          unit: 'Bps',
          whenEmpty,
        }),
      ]),
    ],
  };
}
