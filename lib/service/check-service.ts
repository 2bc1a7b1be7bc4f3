import { checkMetrics } from './check-metrics.js';
import { checkRunbook } from './check-runbook.js';
import { Checker, isRecord } from './checker.js';
import { placeOf } from './origin.js';
import { type Problem, show } from './problems.js';
import { checkSlos } from './slos/check.js';

const SERVICE_NAME = /^[a-zA-Z0-9][a-zA-Z0-9_.-]{0,62}$/;
const JOB_NAME = /^[a-zA-Z0-9][a-zA-Z0-9_.:-]{0,99}$/;

/** The stack scrapes its own programs under these job names. */
const RESERVED_NAMES = /^tidegauge-/;

const FIELDS = [
  'name',
  'owner',
  'description',
  'runbook',
  'runtime',
  'port',
  'delivery',
  'apm',
  'databases',
  'metrics',
  'jobs',
  'slos',
];

function checkJobs(jobs: Checker): void {
  for (const [name, job] of jobs.entries()) {
    if (!JOB_NAME.test(name)) {
      job.fail(`${show(name)} is not a job name.`, 'Use up to 100 letters, digits and any of _ . : -');
    }
    if (!job.object(['description', 'heartbeat'])) continue;
    job.at('description').optional()?.text();
    job.at('heartbeat').optional()?.duration();
  }
}

/** Everything that is wrong with a service's definition, which may have come from JSON or plain JavaScript. */
export function checkService(definition: unknown): Problem[] {
  const title = isRecord(definition) && definition.name ? `service ${show(definition.name)}` : 'a service';
  const service = new Checker(definition, placeOf(definition, title));
  if (!service.object(FIELDS)) return service.problems;

  const name = service
    .at('name')
    .matching(SERVICE_NAME, 'a service name', 'Use up to 63 letters, digits and any of _ . - (not first).');
  if (name && RESERVED_NAMES.test(name)) {
    service.at('name').fail('Names that start with "tidegauge-" belong to the stack.', 'Choose another.');
  }
  service.at('owner').text();
  service.at('description').optional()?.text();
  checkRunbook(service.at('runbook'));
  service.at('runtime').optional()?.oneOf(['node', 'other']);
  service.at('port').optional()?.integer(1, 65_535);
  service.at('delivery').optional()?.oneOf(['scrape', 'push']);
  service.at('apm').optional()?.boolean();
  for (const database of service.at('databases').items()) database.text();
  checkMetrics(service.at('metrics'));
  checkJobs(service.at('jobs'));
  checkSlos(service);
  return service.problems;
}
