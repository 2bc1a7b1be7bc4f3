import { execSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { terraformVariables } from '../../stacks/local/programs/link.js';
import { scratchDir } from '../support/scratch.js';

test('a Terraform in a folder with a space is found by the unquoted command that cdktf runs', () => {
  const path = join(
    scratchDir({ 'my tools/terraform': '#!/bin/sh\necho "mine $1"\n' }),
    'my tools/terraform',
  );
  chmodSync(path, 0o755);
  const env = { ...process.env, ...terraformVariables(path) };
  expect(execSync(`${env.TERRAFORM_BINARY_NAME} version`, { env, encoding: 'utf8' })).toBe('mine version\n');
});
