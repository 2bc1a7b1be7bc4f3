import {
  availability,
  counter,
  gauge,
  histogram,
  jobDuration,
  jobSuccess,
  ratio,
  raw,
  timeSlices,
} from 'tidegauge';
import { describe, it } from 'vitest';
import { BUDGET, firing, near, never, present, shopWith, verify } from './promtool.js';
import { COUNT } from './traffic.js';

const SLI = 'slo:sli:ratio';
const APP = 'job="shop", instance="a"';

const facts = {
  jobs: { mail: {}, report: {} },
  metrics: {
    payments: counter({ name: 'payments_total', help: 'Payments.', labels: ['outcome'] }),
    size: histogram({ name: 'size_bytes', help: 'Sizes.', buckets: [1000, 1_000_000] }),
    backlog: gauge({ name: 'backlog', help: 'Backlog.' }),
  },
};

function check(context, slo, series, checks) {
  return verify(context, {
    service: shopWith({ main: slo }, facts),
    traffic: { scrape: 60, series },
    checks,
  });
}

const request = (labels: string) => `${COUNT}{${APP}, ${labels}}`;
const status = (code: number, route = '/') =>
  request(`http_route="${route}", http_response_status_code="${code}"`);
const job = (suffix: string, labels: string) => `job_duration_seconds_${suffix}{${APP}, ${labels}}`;
const proxy = { 'hits{job="proxy", code="200"}': '0+90x30', 'hits{job="proxy", code="500"}': '0+10x30' };
const rate = (matchers = '') => `sum(rate(hits{job="proxy"${matchers}}[{{.window}}]))`;

describe('in each kind, a tenth of the events are bad', () => {
  const cases = {
    'availability, narrowed and with more bad statuses': [
      availability({
        target: 99,
        route: { not: '/health' },
        status: { not: [404, '3xx'] },
        bad: ['5xx', 429],
      }),
      {
        [status(200)]: '0+90x30',
        [status(429)]: '0+4x30',
        [status(503)]: '0+6x30',
        [status(404)]: '0+50x30',
        [status(302)]: '0+50x30',
        [status(500, '/health')]: '0+70x30',
      },
    ],
    'job success': [
      jobSuccess({ target: 99, job: 'mail' }),
      {
        [job('count', 'job_name="mail", outcome="success"')]: '0+9x30',
        [job('count', 'job_name="mail", outcome="failure"')]: '0+1x30',
        [job('count', 'job_name="report", outcome="failure"')]: '0+5x30',
      },
    ],
    'job duration': [
      jobDuration({ target: 99, threshold: '20s' }),
      {
        [job('count', 'job_name="mail"')]: '0+10x30',
        [job('bucket', 'job_name="mail", le="20.0"')]: '0+9x30',
        [job('bucket', 'job_name="mail", le="200"')]: '0+10x30',
      },
    ],
    'a ratio of a counter': [
      ratio({
        target: 99,
        good: { metric: 'payments', where: { outcome: 'ok' } },
        total: { metric: 'payments' },
      }),
      {
        [`payments_total{${APP}, outcome="ok"}`]: '0+18x30',
        [`payments_total{${APP}, outcome="error"}`]: '0+2x30',
      },
    ],
    'a ratio of a histogram': [
      ratio({ target: 99, good: { metric: 'size', atMost: 1_000_000 }, total: { metric: 'size' } }),
      { [`size_bytes_count{${APP}}`]: '0+10x30', [`size_bytes_bucket{${APP}, le="1e+06"}`]: '0+9x30' },
    ],
    'time slices of a gauge': [
      timeSlices({ target: 99, gauge: { metric: 'backlog' }, below: 100, slice: '1m' }),
      { [`backlog{${APP}}`]: '_ 0+0x9 150+0x2 0+0x16', 'backlog{job="shop", instance="b"}': '_ 1+0x29' },
    ],
    'time slices of a probe': [
      timeSlices({ target: 99, probe: 'probe_success' }),
      { probe_success: '_ 1+0x9 0+0x2 1+0x16' },
    ],
    'raw selectors': [raw({ target: 99, bad: 'hits{code="500"}', total: 'hits' }), proxy],
    'raw rates': [raw({ target: 99, good: rate(', code="200"'), total: rate() }), proxy],
    'a raw error ratio of rates': [
      raw({ target: 99, errorRatio: `${rate(', code="500"')} / ${rate()}` }),
      proxy,
    ],
    'raw queries that are more than sums': [
      raw({ target: 99, bad: `${rate()} - ${rate(', code="200"')} # the rest`, total: `1 * ${rate()}` }),
      proxy,
    ],
    'raw rates that are recorded already': [
      raw({ target: 99, bad: 'job:errors:rate5m', total: 'sum(job:hits:rate5m)' }),
      { 'job:errors:rate5m': '1+0x30', 'job:hits:rate5m': '10+0x30' },
    ],
    'time slices of a rate, scraped only once a slice': [
      timeSlices({ target: 99, query: 'sum(irate(jobs_done[{{.window}}]))', above: 0 }),
      { jobs_done: '0+60x27 1620+0x2' },
    ],
    'a raw error ratio of a gauge, idle at times': [
      raw({ target: 99, errorRatio: '1 - avg(satisfaction)' }),
      { satisfaction: '0.9+0x9 NaN NaN 0.9+0x18' },
    ],
  };
  for (const [name, [slo, series]] of Object.entries(cases)) {
    it(name, (context) => check(context, slo, series, [near(SLI, 30, 0.9), near(BUDGET, 30, -9)]));
  }
});

it('gives each group its own budget and alert', (context) =>
  check(
    context,
    availability({ target: 99.9, by: 'http_route' }),
    { [status(200, '/a')]: '0+100x20', [status(200, '/b')]: '0+50x20', [status(500, '/b')]: '0+50x20' },
    [
      near('slo:error_budget_remaining:ratio{http_route="/a"}', 20, 1),
      near('slo:sli:ratio{http_route="/b"}', 20, 0.5),
      present(firing('page', 'http_route="/b", slo_group="http_route=/b"'), 20),
      never(firing('.+', 'http_route!="/b"'), 0, 20),
    ],
  ));

it('keeps a grouping label named service apart from its own', (context) =>
  check(
    context,
    raw({ target: 99, bad: 'calls{ok="no"}', total: 'calls', by: ['service'] }),
    {
      'calls{service="x", ok="yes"}': '0+9x5',
      'calls{service="x", ok="no"}': '0+1x5',
      'calls{service="y", ok="yes"}': '0+9x5',
    },
    [
      near(`${SLI}{service="shop", exported_service="x"}`, 5, 0.9),
      near(`${SLI}{exported_service="y"}`, 5, 1),
    ],
  ));
