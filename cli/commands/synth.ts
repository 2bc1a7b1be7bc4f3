import { formatProblem } from '../../lib/service/problems.js';
import { loadConfig } from '../../stacks/config/load.js';
import { appWithLocalStack } from '../../stacks/local/app.js';
import { warn } from '../output.js';
import { requirePeers } from '../peers.js';

export async function synth(options: { config?: string }): Promise<void> {
  const config = await loadConfig(options.config);
  const { app, warnings } = await appWithLocalStack(config);
  const all = [...warnings];
  if (config.aws) {
    requirePeers(['@cdktf/provider-aws'], 'the stack `aws`');
    const { AwsStack } = await import('../../stacks/aws/stack.js');
    all.push(...new AwsStack(app, 'aws', config).warnings);
  }
  app.synth();
  // Both stacks build the same rules and dashboards, and so find the same things.
  warn([...new Map(all.map((problem) => [formatProblem(problem), problem])).values()]);
}
