import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { freePort } from '../../support/network.js';
import { checkout } from '../../support/scratch.js';
import { until } from './receiver.js';

export async function examplePorts() {
  const names = ['SHOP_PORT', 'SHOP_METRICS_PORT', 'PAYMENTS_PORT', 'PAYMENTS_METRICS_PORT'];
  return Object.fromEntries(await Promise.all(names.map(async (name) => [name, String(await freePort())])));
}

/** Runs the example with its traffic until the test ends. */
export async function startExample(env: Record<string, string>) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'example/main.ts'], {
    cwd: checkout,
    env: { ...process.env, SHOP_EARLY_FAULTS: '1', ...env },
  });
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
    });
  }
  const stop = () => {
    child.kill();
    return closed;
  };
  onTestFinished(async () => void (await stop()));
  await until(() => {
    if (!output.includes('ready') && child.exitCode === null) throw new Error(`Not ready: ${output}`);
  }, 180);
  return { url: `http://127.0.0.1:${env.SHOP_PORT}`, stop, closed, output: () => output };
}
