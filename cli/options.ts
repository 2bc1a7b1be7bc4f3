import { InvalidArgumentError, Option } from 'commander';

export const configOption = () =>
  new Option('--config <file>', 'the config file (default: $TIDEGAUGE_CONFIG or tidegauge.config.ts)');

export const jsonOption = () => new Option('--json', 'print the result as JSON');

export function httpUrl(value: string): string {
  if (/^https?:\/\/\S+$/.test(value) && URL.canParse(value)) return value;
  throw new InvalidArgumentError('Give a URL that starts with https:// or http://.');
}

/** The closing part of a command's help. */
export function example(...lines: string[]): string {
  return `\nExample:\n${lines.map((line) => `  $ ${line}`).join('\n')}`;
}
