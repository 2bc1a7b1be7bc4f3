import { query } from '../../lib/promql/query.js';
import { selector } from '../../lib/promql/selector.js';
import { seconds } from '../../lib/service/duration.js';
import type { Service } from '../../lib/service/service.js';
import { dashboardUid } from '../dashboard-uid.js';
import { type Check, type Condition, LENGTH_OF_TIME } from './check.js';

const LAST_SUCCESS = 'job_name:last_success:timestamp_seconds';

function missedHeartbeat(service: Service, jobName: string, allowedSeconds: number): Condition {
  const labels = { service: service.name, job_name: jobName };
  const reported = query(service).jobs.lastSuccess.where({ job_name: jobName }).toPromql();
  const remembered = selector(LAST_SUCCESS, labels);
  return {
    recordings: [
      {
        record: LAST_SUCCESS,
        // A process forgets its last success when it restarts, so the rule carries it forward.
        // For a job that has never succeeded, the clock starts when the rule does.
        expr: `max(${reported} > 0 or last_over_time(${remembered}[1d])) or vector(time())`,
        labels,
      },
    ],
    expr: `time() - ${remembered} > ${allowedSeconds}`,
    labels: { job_name: jobName },
    summary: `${service.name}: the job ${jobName} has not succeeded for ${LENGTH_OF_TIME}`,
    steps:
      'If its runs fail, read their errors. If there are no runs, check what schedules it, and whether ' +
      'one run is stuck. Then run it by hand to catch up.',
    dashboard: dashboardUid(service.runtime === 'other' ? 'service' : 'jobs', service.name),
  };
}

export const JOB_CHECKS = {
  missedHeartbeat: {
    severity: 'ticket',
    for: '1m',
    conditions: (service, { scrapeSeconds }) =>
      Object.entries(service.jobs).flatMap(([name, { heartbeat }]) =>
        // A success is seen up to one scrape late.
        heartbeat ? missedHeartbeat(service, name, seconds(heartbeat) + scrapeSeconds) : [],
      ),
  },
} satisfies Record<string, Check<Service>>;
