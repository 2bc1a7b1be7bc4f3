import { fork } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

export type Ask = (command: string) => Promise<never>;

/** Other work on the machine only ever adds time, so this varies less from run to run than the median. */
function lowerQuartile(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 2];
}

export async function download(url: string): Promise<string> {
  const [response] = await once(get(url, { agent: false }), 'response');
  return Buffer.concat(await response.toArray()).toString();
}

/** Starts a script in a fresh process, compiled ahead so that no loader shares its time or memory. */
export async function launch(script: string, args: string[] = []) {
  const outfile = path(`../../dist/.cache/bench/${script}.mjs`);
  const options = { bundle: true, packages: 'external', format: 'esm', tsconfigRaw: {} } as const;
  buildSync({ ...options, entryPoints: [path(`${script}.ts`)], outfile });
  const child = fork(outfile, args, { execArgv: ['--no-warnings', '--expose-gc'] });
  const exited = once(child, 'exit');
  const died = exited.then(() => Promise.reject(new Error(`${script} ${args.join(' ')} ended early`)));
  const reply = async () => (await Promise.race([once(child, 'message'), died]))[0].result;
  await reply();
  const ask = (command: string) => {
    child.send(command);
    return reply();
  };
  const stop = () => {
    child.disconnect();
    return exited;
  };
  return { ask: ask as Ask, stop };
}

/** A contender that skipped work would look fast, so its scrape must add up to the calls that it got. */
async function checkTotal(name: string, ask: Ask): Promise<void> {
  const total: { url: string; samples: string; expected: number } | undefined = await ask('total');
  if (!total) return;
  const lines = (await download(total.url)).match(new RegExp(`^${total.samples}.*`, 'gm')) ?? [];
  const sum = lines.reduce((so, line) => so + Number(line.slice(line.lastIndexOf(' '))), 0);
  if (sum !== total.expected) throw new Error(`${name} serves a total of ${sum}, not ${total.expected}`);
}

interface Race {
  script: string;
  contenders: string[];
  args?: string[];
  /** Each heat starts fresh processes, since the compiler's choices differ from one to the next. */
  heats: number;
  warmUps: number;
  rounds: number;
  measures: Record<string, (ask: Ask) => Promise<number>>;
}

/** The lower quartile of each measure for each contender. They take turns, so that a noisy moment hits them all. */
export async function race({ script, contenders, args = [], heats, warmUps, rounds, measures }: Race) {
  const names = Object.keys(measures);
  const samples = names.map(() => contenders.map((): number[] => []));
  for (let heat = 0; heat < heats; heat++) {
    const running = await Promise.all(contenders.map((name) => launch(script, [name, ...args])));
    for (let round = -warmUps; round < rounds; round++) {
      for (const [row, name] of names.entries()) {
        for (const [column, { ask }] of running.entries()) {
          const value = await measures[name](ask);
          if (round >= 0) samples[row][column].push(value);
        }
      }
    }
    for (const [column, { ask, stop }] of running.entries()) {
      await checkTotal(contenders[column], ask);
      await stop();
    }
  }
  const summary = (row: number) =>
    contenders.map((name, column) => [name, lowerQuartile(samples[row][column])]);
  return Object.fromEntries(names.map((name, row) => [name, Object.fromEntries(summary(row))]));
}
