import { existsSync, lstatSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../lib/service/problems.js';
import { projectFiles } from '../init/project-files.js';
import { manifest } from '../manifest.js';
import { print } from '../output.js';

/** A path is made absolute, since npm would take it from the new folder. Any other spec is npm's to read. */
function dependencyOn(spec: string | undefined): string {
  if (spec === undefined) return `^${manifest.version}`;
  const path = spec.replace(/^file:(?!\/\/)/, '');
  if (existsSync(path)) return `file:${resolve(path)}`;
  if (/^\.{0,2}\//.test(path) || /^[^:]*\.tgz$/.test(path)) {
    throw new InputError({
      place: `--from ${spec}`,
      cause: 'There is no such file or folder.',
      mend: 'Check the path.',
    });
  }
  return spec;
}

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
