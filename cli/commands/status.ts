import { loadConfig } from '../../stacks/config/load.js';
import { print, printJson } from '../output.js';
import { collectStatus } from '../status/collect.js';
import { renderStatus } from '../status/render.js';

export async function status(options: { config?: string; url?: string; json?: boolean }): Promise<void> {
  const collected = await collectStatus(await loadConfig(options.config), options.url);
  if (options.json) printJson(collected);
  else print(renderStatus(collected));
  if (collected.error) process.exitCode = 1;
}
