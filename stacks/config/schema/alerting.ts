import type { Problem } from '../../../lib/service/problems.js';
import type { Project } from '../../../lib/service/project.js';
import { section } from './parts.js';

export type AlertingOptions = Record<never, never>;

export const alertingSchema = section({});

/** What the schema cannot see: how the options fit the services. Runs on the parts that passed it. */
export function alertingProblems(_options: AlertingOptions, _project: Project, _root: string): Problem[] {
  return [];
}
