import { selector } from '../../lib/promql/selector.js';
import { type SloPlan, windowLabel } from './plan.js';

/** The events of each evaluation. Every window is a sum of these, so none reads the raw series. */
export const STEP_SERIES = {
  total: 'slo:events:step',
  good: 'slo:good_events:step',
  bad: 'slo:bad_events:step',
} as const;

/** When the SLO first had data. */
export const SINCE_SERIES = 'slo:observed_since:timestamp_seconds';

/** After this long without data, an SLO is young again. */
export const FORGET_SECONDS = 6 * 3600;

/** Present while there are more good, or more bad, events than events. */
export const SURPLUS_SERIES = 'slo:surplus_events:sum';
export const SURPLUS_SECONDS = 600;

/** A recording rule of one SLO, before it is given `service` and `slo`. */
export type Recording = [record: string, expr: string, labels?: Record<string, string>];

/** The selector of one of an SLO's recorded series, in one window if it has several. */
export function recorded({ service, key }: SloPlan, name: string, windowSeconds?: number): string {
  const window = windowSeconds === undefined ? undefined : windowLabel(windowSeconds);
  return selector(name, { service: service.name, slo: key, window });
}
