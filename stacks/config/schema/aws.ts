import type { Problem } from '../../../lib/service/problems.js';
import type { Project } from '../../../lib/service/project.js';
import { section, text } from './parts.js';

export interface AwsOptions {
  readonly region: string;
}

export const awsSchema = section({ region: text });

/** What the schema cannot see: how the options fit each other and the services. */
export function awsProblems(_options: AwsOptions, _project: Project, _root: string): Problem[] {
  return [];
}
