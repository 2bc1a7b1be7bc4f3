import { type Command, InvalidArgumentError, Option } from 'commander';
import { SEVERITIES } from '../alerts/annotations.js';
import { configOption, example, jsonOption } from './options.js';

export function httpUrl(value: string): string {
  if (/^https?:\/\/\S+$/.test(value) && URL.canParse(value)) return value;
  throw new InvalidArgumentError('Give a URL that starts with https:// or http://.');
}

export function addAlertCommands(program: Command): void {
  const alerts = program
    .command('alerts')
    .description('show that alerts fire, and that they arrive')
    .addHelpText('after', example('tidegauge alerts test', 'tidegauge alerts send checkout --severity page'));

  alerts
    .command('send')
    .description("deliver a test alert through the running Alertmanager, by an owner's real route")
    .argument('<owner>', 'the team to notify')
    .addOption(
      new Option('--severity <severity>', 'which of its routes').choices(SEVERITIES).default('ticket'),
    )
    .option('--url <url>', 'the Alertmanager (default: that of the stack `local`)', httpUrl)
    .addOption(configOption())
    .addOption(jsonOption())
    .addHelpText('after', example('tidegauge alerts send checkout --severity page'))
    .action(async (owner, options) => (await import('./commands/alerts-send.js')).alertsSend(owner, options));
}
