import { existsSync, lstatSync, mkdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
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

/** cdktf hands the name to a shell unquoted, so a path with a space has to go through PATH. */
export function terraformVariables(path: string): Record<string, string> {
  if (/^[\w./+@-]+$/.test(path)) return { TERRAFORM_BINARY_NAME: path };
  return { TERRAFORM_BINARY_NAME: basename(path), PATH: dirname(path) + delimiter + process.env.PATH };
}
