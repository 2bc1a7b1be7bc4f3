import { loadConfig } from '../../stacks/config/load.js';
import { appWithLocalStack } from '../../stacks/local/app.js';
import { warn } from '../output.js';

export async function synth(options: { config?: string }): Promise<void> {
  const config = await loadConfig(options.config);
  const { app, warnings } = await appWithLocalStack(config);
  app.synth();
  warn(warnings);
}
