import type { Service } from '../../lib/service/service.js';
import { type DashboardDefinition, row } from '../dashboard.js';
import { logs, timeseries } from '../panels.js';
import { deployMarks, type ServiceQueries, serviceScope, share } from './common.js';
import { countBy, greatestBy, linesOfKind, logTable } from './log-panels.js';

const CACHES = ['redis', 'valkey', 'memcached', 'memory'];
const POOL = 'db_client_connection_pool_name';

function callsRow({ db }: ServiceQueries, service: Service) {
  const by = ['db_system_name', 'db_operation_name'] as const;
  const rate = db.operations.count.rate();
  const failures = db.operations.where({ error_type: { not: '' } }).count.rate();
  const whenEmpty = { bad: 'no call was measured; see whether the database client is instrumented' };
  const lookups = (result?: 'hit') => db.cacheLookups.where({ result }).rate().sum('db_system_name');
  const hitRatio = timeseries('Cache hit ratio', share(lookups('hit'), lookups()), {
    description: 'The share of cache reads that found their key.',
    unit: 'percentunit',
    whenEmpty: { bad: 'the cache was not read' },
  });
  const hasCache =
    service.runtime !== 'other' && service.databases?.some((system) => CACHES.includes(system));
  return row('Calls', [
    timeseries('Rate by operation', rate.sum(...by), {
      description: 'Calls per second.',
      unit: 'ops',
      stacked: true,
      whenEmpty,
    }),
    timeseries('Failed calls', share(failures.sum('db_system_name'), rate.sum('db_system_name')), {
      description: 'The share of calls that ended in an error.',
      unit: 'percentunit',
      whenEmpty,
    }),
    timeseries('p95 by operation', db.operations.quantile(0.95, { by }), {
      description: 'The time within which 95% of calls finished.',
      exemplars: service.apm,
      whenEmpty,
    }),
    ...(hasCache ? [hitRatio] : []),
  ]);
}

function queryRows({ db }: ServiceQueries, service: Service) {
  const slow = linesOfKind(service, 'slow_query');
  const repeated = linesOfKind(service, 'n_plus_one');
  const noneSlow = { good: 'no query was slow' };
  const noneRepeated = { good: 'no request repeated a statement' };
  const place = ['http_route', 'db_query_text', 'code_location'];
  return [
    row('Slow queries', [
      timeseries('Slow queries', db.slowQueries.rate().sum('db_system_name'), { whenEmpty: noneSlow }),
      logTable(
        'Slowest statements',
        {
          Longest: greatestBy(slow, 'duration_ms', ['db_query_text']),
          Times: countBy(slow, ['db_query_text']),
        },
        {
          description: 'Each statement that was slow in the time range.',
          columns: { Longest: { unit: 'ms' } },
          whenEmpty: noneSlow,
        },
      ),
      logs('Recent slow queries', slow, {
        description: 'Open a line to get to its trace.',
        whenEmpty: noneSlow,
      }),
    ]),
    row('N+1 queries', [
      timeseries('N+1 by route', db.nPlusOne.rate().sum('http_route'), { whenEmpty: noneRepeated }),
      logTable(
        'Repeated statements',
        { 'Most repeats': greatestBy(repeated, 'repeats', place), Times: countBy(repeated, place) },
        {
          description: 'Statements run in a loop, with the line of code that runs them.',
          whenEmpty: noneRepeated,
        },
      ),
    ]),
  ];
}

function poolsRow({ pools }: ServiceQueries) {
  const used = pools.connections.where({ db_client_connection_state: 'used' }).sum(POOL, 'instance');
  const whenEmpty = { bad: 'the service reports no connection pool' };
  return row('Pools', [
    timeseries('Pool in use', used.dividedBy(pools.max.sum(POOL, 'instance').above(0)).max(POOL), {
      description: "The share of each pool's limit that is in use, on the fullest instance.",
      unit: 'percentunit',
      thresholds: { warning: 0.8, critical: 1 },
      whenEmpty,
    }),
    timeseries('Connections', pools.connections.sum(POOL, 'db_client_connection_state'), {
      stacked: true,
      whenEmpty,
    }),
    timeseries('Waiting for a connection', pools.waiting.sum(POOL), { whenEmpty }),
  ]);
}

export function databasesDashboard(service: Service): DashboardDefinition {
  const { instance, queries } = serviceScope(service);
  const findsQueries = service.apm && service.runtime !== 'other';
  return {
    title: `${service.name}: databases`,
    description: 'Databases and caches, as this service sees them.',
    variables: [instance],
    annotations: [deployMarks(service)],
    panels: [
      callsRow(queries, service),
      ...(findsQueries ? queryRows(queries, service) : []),
      poolsRow(queries),
    ],
  };
}
