import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const cliPath = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Runs a program to its end, without blocking servers in this process. */
export function run(command: string, args: string[], { cwd = process.cwd(), env = {} } = {}) {
  return new Promise<{ status: number | null; stdout: string; stderr: string; output: string }>(
    (resolve, reject) => {
      const child = spawn(command, args, {
        cwd,
        env: { ...process.env, ...env },
        stdio: ['ignore', 'pipe', 'pipe'],
      });
      let stdout = '';
      let stderr = '';
      child.stdout.setEncoding('utf8').on('data', (chunk) => {
        stdout += chunk;
      });
      child.stderr.setEncoding('utf8').on('data', (chunk) => {
        stderr += chunk;
      });
      child
        .on('error', reject)
        .on('close', (status) => resolve({ status, stdout, stderr, output: stdout + stderr }));
    },
  );
}

/** Runs the built `tidegauge` command. */
export function tidegauge(args: string[], options = {}) {
  return run(process.execPath, [cliPath, ...args], options);
}
