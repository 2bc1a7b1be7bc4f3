import {
  availability,
  counter,
  gauge,
  histogram,
  jobDuration,
  jobSuccess,
  latency,
  ratio,
  raw,
  timeSlices,
} from 'tidegauge';
import { describe, it } from 'vitest';
import { absent, always, BUDGET, firing, near, never, present, shopWith, verify } from './promtool.js';
import { HOUR, simulate } from './traffic.js';

const SLI = 'slo:sli:ratio';
const APP = 'job="shop", instance="a"';
const COUNT = 'http_server_request_duration_seconds_count';
const BUCKET = 'http_server_request_duration_seconds_bucket';

const facts = {
  jobs: { mail: {}, report: {} },
  metrics: {
    payments: counter({ name: 'payments_total', help: 'Payments.', labels: ['outcome'] }),
    size: histogram({ name: 'size_bytes', help: 'Sizes.', buckets: [1000, 1_000_000] }),
    backlog: gauge({ name: 'backlog', help: 'Backlog.' }),
  },
};

function check(context, slo, series, checks, more = {}) {
  return verify(context, {
    service: shopWith({ main: slo }, { ...facts, ...more }),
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

it('records the budget in events, and the time until it runs out', (context) =>
  check(
    context,
    availability({ target: 99 }),
    { [status(200)]: '0+1000x180 180980+980x59', [status(500)]: '_x181 20+20x59' },
    [
      absent('slo:error_budget_exhaustion:seconds', 180),
      near('slo:burn_rate:ratio{window="1h"}', 240, 2),
      near('slo:error_budget_remaining:events', 240, 1200),
      near('slo:error_budget_exhaustion:seconds', 240, (0.5 * 30 * 86_400) / 2, 0.01),
      near('slo:objective:ratio', 240, 0.99, 0),
    ],
  ));

it('lets bad events leave a window of days', (context) =>
  verify(context, {
    service: shopWith({ main: availability({ target: 99.9, window: '26h', alerts: { tiers: [] } }) }),
    traffic: simulate(
      [
        {
          phases: [
            { minutes: HOUR, rate: 100 },
            { minutes: 28 * HOUR, rate: 100, burst: 78 },
          ],
        },
      ],
      { scrape: 60 },
    ),
    evaluation: 300,
    checks: [near(BUDGET, 26 * HOUR, 0.5, 0.02), near(BUDGET, 28 * HOUR, 1)],
  }));

it('leaves maintenance out, on its days only', async (context) => {
  const phases = [
    { minutes: 30, rate: 600 },
    { minutes: 5, rate: 600, bad: 1 },
    { minutes: 15, unseen: 'stale' },
    { minutes: 20, rate: 600 },
  ];
  const traffic = simulate([{ phases }]);
  const on = (days) =>
    shopWith({
      main: availability({ target: 99.9, maintenance: [{ days, start: '00:30', duration: '20m' }] }),
    });
  // promtool's clock starts on a Thursday.
  for (const days of [['thu'], undefined]) {
    await verify(context, {
      service: on(days),
      traffic,
      checks: [never(firing(), 0, 70), near(BUDGET, 70, 1)],
    });
  }
  await verify(context, { service: on(['wed', 'fri']), traffic, checks: [present(firing('page'), 35)] });
});

it('does not page for a few bad events in the first minutes of an SLO', (context) =>
  verify(context, {
    traffic: simulate([
      {
        phases: [
          { minutes: 1, rate: 100 },
          { minutes: 20, rate: 100, burst: 5 },
        ],
      },
    ]),
    checks: [never(firing(), 0, 21)],
  }));

it('keeps paging while a failing service is briefly down', (context) =>
  verify(context, {
    traffic: simulate([
      {
        phases: [
          { minutes: 5, rate: 600, bad: 1 },
          { minutes: 3, unseen: 'stale' },
          { minutes: 3, rate: 600, bad: 1, restart: true },
        ],
      },
    ]),
    checks: [always(firing('page'), 4, 11)],
  }));

it('counts from zero for a process that has just started', (context) =>
  check(
    context,
    availability({ target: 99.9 }),
    { [status(500)]: '_x10 150+0x5', [`process_start_time_seconds{${APP}}`]: '_x10 570+0x5' },
    [near('slo:bad_events:sum{window="30d"}', 15, 150)],
  ));

it('counts through a crash loop', (context) => {
  const lives = Array.from({ length: 10 }, () => ({ minutes: 3, rate: 600, bad: 0.5, restart: true }));
  return verify(context, {
    traffic: simulate([{ phases: lives }]),
    checks: [near('slo:bad_events:sum{window="30d"}', 33, 9000)],
  });
});

it('says so, and does not page, while the threshold is no bucket bound', (context) =>
  check(
    context,
    latency({ target: 99, threshold: '300ms' }),
    { [`${COUNT}{${APP}}`]: '5000+100x19 100+100x10', [`${BUCKET}{${APP}, le="0.3"}`]: '_x20 100+100x10' },
    [
      present(firing('ticket', 'alertname="SloBucketMissing"'), 15),
      absent(firing(), 30),
      near(BUDGET, 30, 1),
      never(firing('page'), 0, 30),
    ],
  ));

it('counts a service that pushes less often than the rules run', (context) => {
  const everyMinute = (gain: number) => Array.from({ length: 21 }, (_, minute) => `${minute * gain} _x11`);
  return verify(context, {
    service: shopWith(undefined, { delivery: 'push', runtime: 'other' }),
    traffic: { scrape: 5, series: { [status(200)]: everyMinute(9999), [status(500)]: everyMinute(1) } },
    evaluation: 20,
    checks: [near(BUDGET, 20, 0.9), always(BUDGET, 1, 20), never(firing(), 0, 20)],
  });
});

it('takes events that are in flight for no fault', (context) => {
  const started = Array.from({ length: 41 }, (_, minute) => minute * 600 + (minute % 2) * 8);
  return check(
    context,
    raw({ target: 99.9, good: 'done', total: 'started' }),
    { started, done: '0+600x40' },
    [near(BUDGET, 40, 1), never(firing(), 0, 40)],
  );
});

it("brings the owner's text to the alert unchanged", (context) => {
  const text = 'a "b" {{ $value }} ${c}\n\\ {';
  const alerts = {
    labels: { note: text },
    page: { labels: { pager: 'on' }, annotations: { summary: text } },
    ticket: false,
  };
  const slo = availability({ target: 99.95, description: text, runbook: 'https://wiki.test/{{x}}', alerts });
  const expected = {
    exp_labels: { service: 'shop', slo: 'main', owner: text, severity: 'page', note: text, pager: 'on' },
    exp_annotations: {
      summary: text,
      description: `The burn rate is 333.3, and the limit is 14.4 over 1 hour or 6 over 6 hours; at 1 the budget would just last. The objective: 99.95% of requests succeed over 30 days. ${text}`,
      dashboard_url: 'http://grafana.test/d/tg-slo-shop?var-slo=main',
      runbook_url: 'https://wiki.test/{{x}}',
      runbook:
        'Open the dashboard to see when the bad events began and where they are. If a release or a change came just before, roll it back. Otherwise look at what the service depends on, and at its errors and traces.',
    },
  };
  return verify(context, {
    service: shopWith({ main: slo }, { owner: text }),
    traffic: { scrape: 60, series: { [status(500)]: '0+100x10' } },
    checks: [absent(firing('ticket'), 10)],
    alerts: [{ eval_time: '10m', alertname: 'SloBudgetBurn', exp_alerts: [expected] }],
  });
});
