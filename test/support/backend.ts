import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { BackendBundle } from '../../stacks/config/site.js';
import { eventually } from './network.js';
import { scratchDir, writeFiles } from './scratch.js';

/** Starts a real program and waits until `readyUrl` answers. The caller stops it. */
export async function startProgram(
  command: string,
  args: readonly string[],
  { readyUrl, cwd = scratchDir(), env = {} },
) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  let log = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      log = (log + chunk).slice(-50_000);
    });
  }
  const running = () => child.exitCode === null && child.signalCode === null;
  const stop = async (signal: NodeJS.Signals = 'SIGKILL') => {
    child.kill(signal);
    await exited;
  };
  try {
    await eventually(async () => {
      if (running() && !(await fetch(readyUrl)).ok) throw new Error('not ready');
    }, 120);
    if (!running()) throw new Error('it exited');
  } catch (error) {
    await stop();
    throw new Error(`${command} did not start: ${error}\n${log}`);
  }
  return { child, stop, cwd, log: () => log };
}

const READY_PATHS = { prometheus: '/-/ready', alertmanager: '/-/ready', loki: '/ready', tempo: '/ready' };

/** Starts one backend from its part of a bundle built for `localSite`, without Terraform. */
export function startBackend(
  backend: keyof typeof READY_PATHS,
  {
    program,
    bundle,
    port,
    dir = scratchDir(),
  }: { program: string; bundle: BackendBundle; port: number; dir?: string },
) {
  writeFiles(dir, bundle.files);
  mkdirSync(join(dir, 'data', backend), { recursive: true });
  return startProgram(program, bundle.args, {
    cwd: dir,
    readyUrl: `http://127.0.0.1:${port}${READY_PATHS[backend]}`,
  });
}
