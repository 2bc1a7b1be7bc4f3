import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { stopBackend } from '../../stacks/local/control.js';
import { isAlive, signal, startProcess, stopProcess } from '../../stacks/local/process.js';
import { writeRecord } from '../../stacks/local/record.js';
import { eventually } from '../support/network.js';
import { scratchDir, writeFiles } from '../support/scratch.js';

async function start(setUp = '') {
  const cwd = scratchDir();
  const logFile = join(cwd, 'log');
  const args = ['-e', `${setUp}; console.log('up'); setTimeout(() => {}, 120_000)`];
  const identity = await startProcess({ command: process.execPath, args, env: {}, cwd, logFile });
  onTestFinished(() => signal(identity, 'SIGKILL'));
  await eventually(() => expect(readFileSync(logFile, 'utf8')).toContain('up'));
  return identity;
}

test('a process that obeys is stopped', async () => {
  const identity = await start();
  expect(await stopProcess(identity, 60)).toBe('stopped');
  expect(isAlive(identity)).toBe(false);
});

test('a process that ignores SIGTERM is killed at the deadline', async () => {
  const identity = await start("process.on('SIGTERM', () => {})");
  expect(await stopProcess(identity, 0.2)).toBe('killed');
  expect(isAlive(identity)).toBe(false);
});

test("a stale record whose pid is now another process's gets nothing signalled", async () => {
  const bystander = await start();
  const dir = scratchDir();
  for (const birth of ['before-the-reboot/42', '', undefined]) {
    writeRecord(dir, 'loki', { applied: { bundle: { files: {} } }, process: { pid: bystander.pid, birth } });
    expect(await stopBackend(dir, 'loki')).toBe('not running');
  }
  expect(isAlive(bystander)).toBe(true);
});

test.each(['', '{', 'null', '{"process":{"pid":-1,"birth":"x"}}'])(
  'the damaged record %j means "not running"',
  async (text) => {
    const dir = scratchDir();
    writeFiles(dir, { 'run/loki.json': text });
    expect(await stopBackend(dir, 'loki')).toBe('not running');
  },
);
