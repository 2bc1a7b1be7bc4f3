import { lstatSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../lib/service/problems.js';
import { dependencyOn } from '../init/dependency.js';
import { projectFiles } from '../init/project-files.js';
import { print } from '../output.js';

export function init(dir: string, options: { from?: string }): void {
  if (statSync(dir, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new InputError({ place: dir, cause: 'This is a file.', mend: 'Name a folder.' });
  }
  const name =
    basename(resolve(dir))
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, '-')
      .replace(/^-|-$/g, '') || 'observability';
  const files = Object.entries(projectFiles(name, dependencyOn(options.from)));

  const existing = files
    .map(([path]) => join(dir, path))
    .filter((path) => lstatSync(path, { throwIfNoEntry: false }));
  if (existing.length > 0) {
    throw new InputError({
      place: dir,
      cause: `These exist already, so nothing was written: ${existing.join(', ')}.`,
      mend: 'Name a new folder, such as `observability` inside your repository.',
    });
  }
  for (const [path, content] of files) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), content, { flag: 'wx' });
  }
  print(`Wrote ${files.map(([path]) => path).join(', ')}`);
  print(
    `\nNext:\n  cd ${/^[\w./-]+$/.test(dir) ? dir : `'${dir.replaceAll("'", "'\\''")}'`}\n  npm install\n  npm start`,
  );
}
