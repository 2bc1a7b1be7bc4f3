import { promql } from '../../lib/promql/expression.js';
import type { Service } from '../../lib/service/service.js';
import { type DashboardDefinition, row } from '../dashboard.js';
import { timeseries } from '../panels.js';
import { deployMarks, NOT_REPORTING, type ServiceQueries, serviceScope } from './common.js';

const whenEmpty = NOT_REPORTING;
const TREND_RANGE = '30m';

function processPanels({ runtime }: ServiceQueries, empty = whenEmpty) {
  return [
    timeseries('CPU', runtime.cpu.rate().sum('instance'), {
      description: 'CPU in use; 100% is one core.',
      whenEmpty: empty,
    }),
    timeseries('Memory', runtime.memory.max('instance'), { whenEmpty: empty }),
  ];
}

function eventLoopRow({ runtime, http }: ServiceQueries) {
  const busy = runtime.loopTime.where({ nodejs_eventloop_state: 'active' }).rate().sum('instance');
  const delays = {
    p50: runtime.loopDelayP50.max(),
    p99: runtime.loopDelayP99.max(),
    max: runtime.loopDelayMax.max(),
  };
  return row('Event loop', [
    timeseries('Delay', delays, {
      description: 'How late timers ran, on the worst instance. Every request waits as long.',
      whenEmpty,
    }),
    timeseries('Utilisation', busy.dividedBy(runtime.loopTime.rate().sum('instance')), {
      description: 'The share of time that the loop was working. Near 100%, requests queue.',
      unit: 'percentunit',
      whenEmpty,
    }).max(1),
    timeseries('Requests in flight', http.inFlight.sum('instance'), { whenEmpty }),
    timeseries('Active handles', runtime.handles.sum('v8js_resource_type'), { whenEmpty }),
  ]);
}

function heapRow({ runtime }: ServiceQueries) {
  const used = runtime.heapUsed.sum('instance');
  return row('Heap and garbage collection', [
    timeseries(
      'Heap',
      { Used: used, Reserved: runtime.heapSize.sum('instance') },
      {
        description: 'Heap in use, and heap reserved from the system.',
        whenEmpty,
      },
    ),
    timeseries('Heap against its limit', used.dividedBy(runtime.heapLimit.max('instance')), {
      description: 'The process dies at 100%.',
      unit: 'percentunit',
      thresholds: { warning: 0.75, critical: 0.9 },
      whenEmpty,
    }),
    timeseries('Time in collection', runtime.gc.total.rate().sum('instance'), {
      description: 'The share of time that the process was paused to collect garbage.',
      whenEmpty,
    }),
    timeseries('Collections', runtime.gc.count.rate().sum('v8js_gc_type'), {
      description: 'Collections per second, by kind. Frequent major ones mean that the heap is nearly full.',
      whenEmpty,
    }),
  ]);
}

function leakRow({ runtime, apm }: ServiceQueries, service: Service) {
  const noCollection = { good: 'no major collection has been needed yet' };
  const suspected = timeseries('Leak suspected', apm.leakSuspected.max('instance'), {
    unit: 'none',
    whenEmpty,
  }).max(1);
  return row('Leak trend', [
    timeseries('Live heap', runtime.heapLive.max('instance'), {
      description: 'What survived the latest major collection. A leak is a line that only climbs.',
      whenEmpty: noCollection,
    }),
    timeseries('Live heap growth per hour', runtime.heapLive.slope(TREND_RANGE).max('instance').times(3600), {
      description: `The trend of the last ${TREND_RANGE}. It is positive while caches warm, and should settle at zero.`,
      unit: 'bytes',
      whenEmpty: noCollection,
    }),
    ...(service.apm ? [suspected] : []),
  ]);
}

function nodePanels(queries: ServiceQueries, service: Service) {
  const started = queries.runtime.startTime.max('instance');
  const uptime = timeseries('Uptime', promql(`time() - ${started.toPromql()}`, started.labels), {
    description: 'The time since each instance started. A sawtooth is a crash loop.',
    unit: 's',
    whenEmpty,
  });
  return [
    row('Process', [...processPanels(queries), uptime]),
    eventLoopRow(queries),
    heapRow(queries),
    leakRow(queries, service),
  ];
}

export function runtimeDashboard(service: Service): DashboardDefinition {
  const { instance, queries } = serviceScope(service);
  const notEnabled = { bad: "the service is down, or OpenTelemetry's process metrics are not turned on" };
  return {
    title: `${service.name}: runtime`,
    description: 'What each process uses, and whether it is running out of anything.',
    variables: [instance],
    annotations: [deployMarks(service)],
    panels: service.runtime === 'other' ? processPanels(queries, notEnabled) : nodePanels(queries, service),
  };
}
