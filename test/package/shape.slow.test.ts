import { expect, test } from 'vitest';
import { packedTarball, sh } from '../install/packages.js';
import { checkout } from '../support/scratch.js';

test('the package passes publint and are-the-types-wrong', async () => {
  const tarball = await packedTarball();
  expect(await sh(`npx --no publint run --strict '${tarball}'`, checkout)).toContain('All good');
  // It is one ES module, which require() loads on every supported Node.
  await sh(`npx --no -- attw --profile esm-only --no-definitely-typed '${tarball}'`, checkout);
});
