/** The series recorded for every SLO. Each carries `service` and `slo`, and the SLO's grouping labels if any. */
export const SLO_SERIES = {
  /** The target, as a ratio. It has no grouping labels. */
  objective: 'slo:objective:ratio',
  /** The good share of the events in the SLO's window. Absent while there are none. */
  sli: 'slo:sli:ratio',
  /** All events, and the bad ones, in each `window`: those of the burn rates, and the SLO's own. */
  events: 'slo:events:sum',
  badEvents: 'slo:bad_events:sum',
  /** How many times faster than sustainable the budget is being spent, for each `window` label. */
  burnRate: 'slo:burn_rate:ratio',
  /** 1 is untouched, 0 is spent, below 0 is overspent. */
  budgetRatio: 'slo:error_budget_remaining:ratio',
  budgetEvents: 'slo:error_budget_remaining:events',
  /** At the present burn rate. Absent while that is 1 or less, as the budget then never runs out. */
  secondsLeft: 'slo:error_budget_exhaustion:seconds',
} as const;
