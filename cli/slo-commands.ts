import { type Command, InvalidArgumentError, Option } from 'commander';
import { configOption, durationSeconds, example, httpUrl, jsonOption } from './options.js';

const DAY = 86_400;

function time(value: string): number {
  // Without a zone, JavaScript would read it in this machine's, while all the output is in UTC.
  const zoned = /^\d{4}-\d\d-\d\d[T ][\d:.]+$/.test(value) ? `${value}Z` : value;
  const seconds = /^\d{4}-\d\d-\d\d/.test(value) ? Date.parse(zoned) / 1000 : Number.NaN;
  if (Number.isNaN(seconds))
    throw new InvalidArgumentError('Write it as 2026-03-01 or 2026-03-01T14:00:00Z.');
  return seconds;
}

function numberFrom(least: number, most: number) {
  return (value: string) => {
    const number = /^-?[\d.]+%?$/.test(value) ? Number(value.replace('%', '')) : Number.NaN;
    if (number >= least && number <= most) return number;
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };
}

const urlOption = () =>
  new Option('--url <url>', 'the Prometheus (default: that of the stack `local`)').argParser(httpUrl);

export function addSloCommands(program: Command): void {
  program
    .command('backtest')
    .argument('[service]', 'only this service')
    .argument('[slo]', 'only this one of its SLOs')
    .description(
      'replay SLOs over the history in a Prometheus: the SLI, the budget, and when they would have alerted',
    )
    .option('--range <duration>', "how much history (default: the SLO's window)", durationSeconds)
    .option('--until <time>', 'when it ends, in UTC unless it names a zone (default: now)', time)
    .addOption(urlOption())
    .addOption(configOption())
    .addOption(jsonOption())
    .addHelpText('after', example('tidegauge backtest shop availability --range 14d'))
    .action(async (service, slo, options) =>
      (await import('./commands/backtest.js')).backtest(service, slo, options),
    );

  program
    .command('gate')
    .description(
      'fail a release when the budget is low or burning, or the newest version is worse than the last',
    )
    .argument('<service>', 'the service to judge')
    .option('--min-budget <percent>', 'the least budget that must be left', numberFrom(-1e6, 100), 10)
    .option('--slo <key>', 'judge only this SLO')
    .option(
      '--tolerance <percent>',
      "how much higher the newest version's bad share may be",
      numberFrom(0, 1e6),
      50,
    )
    .option('--min-events <count>', 'the events that it takes to judge a version', numberFrom(1, 1e9), 100)
    .addOption(
      new Option('--lookback <duration>', 'how far back to look for the previous version')
        .argParser(durationSeconds)
        .default(DAY, '1d'),
    )
    .addOption(urlOption())
    .addOption(configOption())
    .addOption(jsonOption())
    .addHelpText('after', '\nExit status: 0 for a pass, 1 for a failure, 3 for no data.')
    .addHelpText('after', example('tidegauge gate shop --min-budget 25'))
    .action(async (service, options) => (await import('./commands/gate.js')).gate(service, options));
}
