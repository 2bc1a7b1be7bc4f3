import { existsSync, lstatSync, mkdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { onPath } from './execute.js';
import type { Program } from './identify.js';

/** cdktf runs whatever is called `terraform`, and npx puts node_modules/.bin first on PATH. */
export function linkForCdktf(terraform: Program, project: string): void {
  const target = realpathSync(terraform.path);
  const [first] = onPath('terraform');
  if ((first && realpathSync(first) === target) || !existsSync(join(project, 'node_modules'))) return;
  const link = join(project, 'node_modules/.bin/terraform');
  if (lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink() === false) return;
  mkdirSync(join(link, '..'), { recursive: true });
  rmSync(link, { force: true });
  symlinkSync(target, link);
}
