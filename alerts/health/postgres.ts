import { selector } from '../../lib/promql/selector.js';
import type { LabelMatches } from '../../lib/service/slos/index.js';
import { type Check, INSTANCE, LENGTH_OF_TIME, PERCENT } from './check.js';
import type { Target } from './targets.js';

const DATABASE = `{{ $labels.datname }} on ${INSTANCE}`;

/** Below this many blocks read per second, a poor hit ratio costs nothing. */
const LEAST_READS = 100;

// Versions of the exporter differ in their other labels, so everything is matched by `instance` alone.
const perServer = (how: 'sum' | 'max', metric: string, job: string, matchers: LabelMatches = {}) =>
  `${how} by (instance) (${selector(metric, { job }, matchers)})`;

const perDatabase = (change: 'rate' | 'increase', metric: string, job: string) =>
  `sum by (instance, datname) (${change}(${selector(metric, { job, datname: { notMatches: '|template[01]' } })}[15m]))`;

/** For exporters of the kind `postgres`. */
export const POSTGRES_CHECKS = {
  postgresDown: {
    severity: 'page',
    for: '2m',
    conditions: ({ name, dashboard }) => ({
      expr: `${selector('pg_up', { job: name })} == 0`,
      summary: `${name}: the exporter ${INSTANCE} cannot reach PostgreSQL`,
      steps:
        "Connect with psql. If that works, read the exporter's log: its credentials may have changed. " +
        "If not, read the server's log and check its disk.",
      dashboard,
    }),
  },

  postgresConnections: {
    severity: 'ticket',
    for: '5m',
    threshold: 0.8,
    isRatio: true,
    conditions({ name, dashboard }, { threshold }) {
      const open = perServer('sum', 'pg_stat_database_numbackends', name);
      const most = perServer('max', 'pg_settings_max_connections', name);
      const reserved = perServer('max', 'pg_settings_superuser_reserved_connections', name);
      return {
        expr: `${open} / (${most} - ${reserved}) > ${threshold}`,
        summary: `${name}: ${PERCENT} of the connections of ${INSTANCE} are in use`,
        steps:
          'Group pg_stat_activity by application_name and state. End sessions that idle in a transaction, ' +
          "then shrink the apps' pools or put a pooler in front.",
        dashboard,
      };
    },
  },

  postgresLocks: {
    severity: 'ticket',
    for: '5m',
    threshold: 0.5,
    isRatio: true,
    conditions({ name, dashboard }, { threshold }) {
      // Predicate locks have a table of their own.
      const held = perServer('sum', 'pg_locks_count', name, { mode: { not: 'sireadlock' } });
      const each = perServer('max', 'pg_settings_max_locks_per_transaction', name);
      return {
        expr: `${held} / (${each} * ${perServer('max', 'pg_settings_max_connections', name)}) > ${threshold}`,
        summary: `${name}: the lock table of ${INSTANCE} is ${PERCENT} full`,
        steps:
          'Queries fail when it is full. Group pg_locks by pid to find the transactions that touch many ' +
          'tables or partitions, or raise max_locks_per_transaction.',
        dashboard,
      };
    },
  },

  postgresLockWaits: {
    severity: 'ticket',
    for: '5m',
    threshold: 5,
    conditions: ({ name, dashboard }, { threshold }) => ({
      expr: `${perServer('sum', 'pg_stat_activity_count', name, { wait_event_type: 'Lock' })} > ${threshold}`,
      summary: `${name}: {{ $value }} sessions on ${INSTANCE} are waiting for locks`,
      steps:
        'Follow pg_blocking_pids() from a waiting session to the head of the queue, often a migration ' +
        'or an idle transaction, and end that one.',
      dashboard,
    }),
  },

  postgresDeadlocks: {
    severity: 'ticket',
    threshold: 2,
    conditions: ({ name, dashboard }, { threshold }) => ({
      expr: `round(${perDatabase('increase', 'pg_stat_database_deadlocks', name)}) > ${threshold}`,
      summary: `${name}: {{ $value }} deadlocks in 15 minutes in ${DATABASE}`,
      steps: "The server's log names the statements of each. Make them take their locks in the same order.",
      dashboard,
    }),
  },

  postgresReplicationLag: {
    severity: 'ticket',
    for: '5m',
    threshold: 30,
    conditions: ({ name, dashboard }, { threshold }) => ({
      expr: `${perServer('max', 'pg_replication_lag_seconds', name)} > ${threshold}`,
      summary: `${name}: the replica ${INSTANCE} is ${LENGTH_OF_TIME} behind`,
      steps:
        'Compare the sent and replayed positions in pg_stat_replication on the primary. Look for a burst ' +
        'of writes there, and for a long query or a slow disk on the replica.',
      dashboard,
    }),
  },

  postgresCacheHitRatio: {
    severity: 'ticket',
    for: '30m',
    threshold: 0.9,
    isRatio: true,
    conditions({ name, dashboard }, { threshold }) {
      const hits = perDatabase('rate', 'pg_stat_database_blks_hit', name);
      const reads = perDatabase('rate', 'pg_stat_database_blks_read', name);
      return {
        expr: `${hits} / (${hits} + (${reads} > ${LEAST_READS})) < ${threshold}`,
        summary: `${name}: only ${PERCENT} of the reads of ${DATABASE} hit the cache`,
        steps:
          'Look for new sequential scans in pg_stat_user_tables, and add the missing index. ' +
          'If the working set has outgrown shared_buffers, add memory.',
        dashboard,
      };
    },
  },
} satisfies Record<string, Check<Target>>;
