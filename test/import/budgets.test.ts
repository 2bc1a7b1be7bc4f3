import { test } from 'vitest';
import { near, verify } from '../slo/promtool.js';
import { allFixtures, importTexts } from './specs.js';

const { services } = importTexts(allFixtures());

const counter = (perScrape: number) => `0+${perScrape}x160`;
const postings = {
  'postings_total{result="ok"}': '0+99x119 11781x40',
  'postings_total{result="failed"}': '0+1x119 219+100x40',
};

// Each SLI is worked out from what the file means to the tool that it was written for.
test.for([
  [
    'ticketing',
    'bookings-succeed',
    0.98,
    {
      'bookings_total{venue="a",result="ok"}': counter(98),
      'bookings_total{venue="a",result="error"}': counter(2),
    },
  ],
  [
    'ticketing',
    'scanners-online',
    0.5,
    { 'scanner_online{id="a"}': '1x160', 'scanner_online{id="b"}': '0x160' },
  ],
  [
    'tiles',
    'tiles-latency',
    0.9,
    { 'tile_seconds_bucket{le="1.0"}': counter(90), tile_seconds_count: counter(100) },
  ],
  ['front-door', 'front-door', 0.75, { 'probe_success{job="door",instance="a"}': '1x119 0x40' }],
  ['ledger', 'postings-succeed', 11_781 / 16_000, postings],
  ['ledger', 'backlog', 1, { ledger_backlog: '499x160' }],
  ['ledger', 'good-minutes', 0.74, postings],
])('the imported %s %s measures what its file meant', ([name, key, sli, series], context) => {
  const { owner, slos } = services.find((service) => service.name === name);
  return verify(context, {
    service: { name, owner, runtime: 'other', metrics: {}, jobs: {}, slos: { [key]: slos.get(key) } },
    traffic: { scrape: 15, series },
    checks: [near(`slo:sli:ratio{slo="${key}"}`, 40, sli, 0.03)],
  });
});
