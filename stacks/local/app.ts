import { App } from 'cdktf';
import type { ResolvedConfig } from '../config/config.js';
import { planLocalStack } from './plan.js';
import { currentRevisions } from './revisions.js';
import { LocalStack } from './stack.js';

/** A CDKTF app that holds the stack `local`. */
export async function appWithLocalStack(config: ResolvedConfig) {
  const plan = planLocalStack(config);
  const app = new App();
  new LocalStack(app, plan, await currentRevisions(plan));
  return { app, warnings: plan.warnings };
}
