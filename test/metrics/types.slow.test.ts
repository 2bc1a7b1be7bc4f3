import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../support/run.js';
import { checkout } from '../support/scratch.js';

test('wrong labels, values and job names do not compile, and right ones do', async () => {
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node'.split(' ');
  const tsc = join(checkout, 'node_modules/typescript/bin/tsc');
  const { status, output } = await run(process.execPath, [tsc, ...flags, 'test/metrics/fixtures/types.ts'], {
    cwd: checkout,
  });
  expect(output).toBe('');
  expect(status).toBe(0);
});
