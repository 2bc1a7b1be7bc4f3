import { formatDuration } from '../../lib/service/duration.js';
import { SLO_SERIES } from '../series.js';
import { type SloPlan, windowLabel } from './plan.js';
import { type Recording, recorded, STEP_SERIES } from './recorded.js';

const HOUR = 3600;

/** Longer windows add up hours, which takes a sixtieth of the samples. Their far edge moves an hour at a time. */
const LONGEST_EXACT_WINDOW = 24 * HOUR;

/** How long the events of an unfinished hour wait for a Prometheus that is down. */
const PENDING_RANGE = '6h';

export const SIDES = [
  { sum: SLO_SERIES.events, step: STEP_SERIES.total, hour: 'slo:events:hour', pending: 'slo:events:pending' },
  {
    sum: SLO_SERIES.badEvents,
    step: STEP_SERIES.bad,
    hour: 'slo:bad_events:hour',
    pending: 'slo:bad_events:pending',
  },
];

/** Half a step short, because Prometheus 2 includes a sample at the far end of a range and 3 does not. */
function range(seconds: number, stepSeconds: number): string {
  return `[${formatDuration(seconds - stepSeconds / 2)}]`;
}

export function sumOfSteps(plan: SloPlan, name: string, seconds: number): string {
  return `sum_over_time(${recorded(plan, name)}${range(seconds, plan.stepSeconds)})`;
}

/** Events gather in `pending`. Once an hour they move to `hour`, which has no sample in between. */
function hourlyRules(plan: SloPlan, side: (typeof SIDES)[number]): Recording[] {
  const step = recorded(plan, side.step);
  const hour = recorded(plan, side.hour);
  const gathered = `last_over_time(${recorded(plan, side.pending)}[${PENDING_RANGE}])`;
  const kept = `(${gathered} unless ${hour})`;
  return [
    [side.hour, `${gathered} unless count_over_time(${hour}${range(HOUR, plan.stepSeconds)})`],
    [side.pending, `${kept} + ${step} or ${step}\nor ${kept} != 0 or 0 * (${hour} != 0)`],
  ];
}

function windowSum(plan: SloPlan, side: (typeof SIDES)[number], seconds: number): string {
  if (seconds <= LONGEST_EXACT_WINDOW) return sumOfSteps(plan, side.step, seconds);
  const hours = `sum_over_time(${recorded(plan, side.hour)}${range(seconds, HOUR)})`;
  const pending = recorded(plan, side.pending);
  return `${hours} + ${pending} or ${hours} or ${pending}`;
}

/** All events and the bad ones, for each burn window and for the SLO's own. */
export function windowRules(plan: SloPlan): Recording[] {
  const windows = [...new Set([...plan.burnWindows, plan.windowSeconds])];
  return SIDES.flatMap((side) => [
    ...(plan.windowSeconds > LONGEST_EXACT_WINDOW ? hourlyRules(plan, side) : []),
    ...windows.map(
      (seconds): Recording => [
        side.sum,
        `clamp_min(${windowSum(plan, side, seconds)}, 0)`,
        { window: windowLabel(seconds) },
      ],
    ),
  ]);
}
