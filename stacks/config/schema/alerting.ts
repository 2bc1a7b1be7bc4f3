import * as v from 'valibot';
import type { AlertingOptions } from '../../../alerts/options.js';
import type { Problem } from '../../../lib/service/problems.js';
import type { Project } from '../../../lib/service/project.js';
import { DELIVERY_FIELDS, deliveryProblems } from './delivery.js';
import { section, text } from './parts.js';

export { snsTopics } from '../../../alerts/delivery/receivers.js';
export type { AlertingOptions };

export const alertingSchema = section({
  ...DELIVERY_FIELDS,
  stackOwner: v.optional(text),
} satisfies Record<keyof AlertingOptions, v.GenericSchema>);

/** What the schema cannot see: how the options fit the services. Runs on the parts that passed it. */
export function alertingProblems(options: AlertingOptions, _project: Project, root: string): Problem[] {
  return deliveryProblems(options, `${root} > alerting`);
}
