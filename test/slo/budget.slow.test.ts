import fc from 'fast-check';
import { it } from 'vitest';
import { needProgram } from '../support/programs.js';
import { BUDGET, near, shopWith, verify } from './promtool.js';
import { KINDS } from './scenario-rows.js';
import { simulate } from './traffic.js';

const phase = fc
  .record({
    minutes: fc.integer({ min: 4, max: 15 }),
    rate: fc.constantFrom(0, 3, 60, 600, 5000),
    bad: fc.constantFrom(0, 0, 0.001, 0.02, 1),
    burst: fc.constantFrom(0, 0, 0, 1, 150),
    event: fc.constantFrom('none', 'none', 'restart', 'stale', 'silent'),
  })
  .map(({ event, ...traffic }) => {
    if (event === 'none') return [traffic];
    // A restart shows only as a counter that falls, so the new process starts slowly. What the old one counted
    // unseen is lost to anyone, so a gap ends before the next restart.
    if (event === 'restart')
      return [{ minutes: 3, rate: 60 }, { minutes: 3, rate: 1, restart: true }, traffic];
    return [{ ...traffic, unseen: event }, { minutes: 2 }];
  });

const story = fc.record({
  kind: fc.constantFrom('availability', 'latency'),
  scrape: fc.constantFrom(5, 15, 30, 60),
  evaluation: fc.constantFrom(30, 45, 60),
  up: fc.boolean(),
  target: fc.constantFrom(99, 99.9, 99.95),
  lives: fc.array(fc.array(phase, { minLength: 3, maxLength: 6 }), { minLength: 1, maxLength: 3 }),
});

it('records the budget that the event counts give, over random traffic, restarts and gaps', async (context) => {
  needProgram(context, 'promtool');
  const property = fc.asyncProperty(story, ({ kind, scrape, evaluation, up, target, lives }) => {
    const instances = lives.map((phases, index) => ({
      name: `instance-${index}`,
      before: { good: 1000, bad: 10 * index },
      phases: [{ minutes: 1, rate: 60 }, ...phases.flat()],
    }));
    const traffic = simulate(instances, { scrape, up });
    const end =
      3 + Math.max(...instances.map(({ phases }) => phases.reduce((sum, it) => sum + it.minutes, 0)));
    const { total, bad } = traffic.countsAt(end);
    const checks = [
      near('slo:events:sum{window="30d"}', end, total),
      near('slo:bad_events:sum{window="30d"}', end, bad),
      near(BUDGET, end, traffic.budgetAt(end, target)),
    ];
    return verify(context, { service: shopWith({ main: KINDS[kind](target) }), traffic, checks, evaluation });
  });
  await fc.assert(property, {
    seed: 4,
    numRuns: Number(process.env.TIDEGAUGE_RUNS ?? 20),
    endOnFailure: true,
  });
});
