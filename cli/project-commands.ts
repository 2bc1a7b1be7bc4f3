import type { Command } from 'commander';
import { configOption, example, jsonOption } from './options.js';

// Each action imports its code when it runs, so that `--help` and `init` need none of the optional peers.
export function addProjectCommands(program: Command): void {
  program
    .command('build')
    .description("write the bundle: rules, dashboards and the backends' configuration")
    .addOption(configOption())
    .option('--out <dir>', 'where to write it', 'tidegauge.out')
    .addOption(jsonOption())
    .addHelpText('after', example('tidegauge build --out bundle'))
    .action(async (options) => (await import('./commands/build.js')).build(options));
}
