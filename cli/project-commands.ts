import { type Command, Option } from 'commander';
import { addBuildCommand } from './build-command.js';
import { configOption, example, httpUrl, jsonOption } from './options.js';

const strictOption = () => new Option('--strict', 'fail if any backend cannot be had');

// Each action imports its code when it runs, so that `--help` and `init` need none of the optional peers.
export function addProjectCommands(program: Command): void {
  program
    .command('init')
    .description('write a small, working project')
    .argument('<dir>', 'the folder to write it in; no file is overwritten')
    .option(
      '--from <spec>',
      'a tarball, folder or git URL to install Tidegauge from (default: where this copy came from)',
    )
    .addHelpText('after', example('tidegauge init observability --from ./tidegauge-0.1.0.tgz'))
    .action(async (dir, options) => (await import('./commands/init.js')).init(dir, options));

  program
    .command('up')
    .description('deploy the stack `local`, run an app, and show the live status until Ctrl-C')
    .addOption(configOption())
    .option('--run <command>', "a shell command to run beside the stack, with the stack's OTEL_* variables")
    .addOption(strictOption())
    .addHelpText('after', example('tidegauge up --run "node app.js"'))
    .action(async (options) => (await import('./commands/up.js')).up(options));

  program
    .command('status')
    .description('show the backends, the targets, the error budgets and the firing alerts')
    .addOption(configOption())
    .option('--url <url>', 'ask this Prometheus instead of the stack `local`', httpUrl)
    .addOption(jsonOption())
    .addHelpText('after', example('tidegauge status --json'))
    .action(async (options) => (await import('./commands/status.js')).status(options));

  program
    .command('programs')
    .description('get Terraform and the backends, and show where each one is')
    .argument('[names...]', 'only these: terraform, prometheus, alertmanager, loki, tempo, grafana')
    .addOption(configOption())
    .addOption(strictOption())
    .addOption(jsonOption())
    .addHelpText('after', example('tidegauge programs terraform prometheus'))
    .action(async (names, options) => (await import('./commands/programs.js')).programs(names, options));

  program
    .command('export')
    .description("write a service's definition as JSON, which a config in another repository can list")
    .argument('<file>', 'the module that exports the definition')
    .option('--service <name>', 'which one, if it exports several')
    .option('--out <file>', 'write it there instead of printing it')
    .addHelpText('after', example('tidegauge export src/shop.ts --out shop.service.json'))
    .action(async (file, options) => (await import('./commands/export.js')).exportService(file, options));

  program
    .command('synth')
    .description('synthesize the stacks; cdktf runs this, as the `app` of cdktf.json')
    .addOption(configOption())
    .addHelpText('after', example('tidegauge synth'))
    .action(async (options) => (await import('./commands/synth.js')).synth(options));

  addBuildCommand(program);
}
