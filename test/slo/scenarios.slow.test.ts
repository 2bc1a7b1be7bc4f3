import { describe, it } from 'vitest';
import { verify } from './promtool.js';
import { scenarioRows } from './scenario-rows.js';

// promtool runs every group at the test's evaluation interval, whatever the group asks for.
const VARIANTS = [
  { kind: 'latency', scrape: 60, evaluation: 60, up: false },
  { kind: 'availability', scrape: 5, evaluation: 20, up: false },
  { kind: 'latency', scrape: 30, evaluation: 30, up: true },
];

// These take most of the time, and scenarios.test.ts has them. TIDEGAUGE_ALL_SCENARIOS=1 adds them here.
const LONG_ROWS = /for days|window of|90%|2% of|10 requests/;

describe.each(VARIANTS)('$kind, scraped every $scrape s', (variant) => {
  for (const [name, row] of Object.entries(scenarioRows(variant))) {
    if (LONG_ROWS.test(name) && !process.env.TIDEGAUGE_ALL_SCENARIOS) continue;
    const evaluation = name.includes('for days') ? 60 : variant.evaluation;
    it(name, (context) => verify(context, { ...row(), evaluation }));
  }
});
