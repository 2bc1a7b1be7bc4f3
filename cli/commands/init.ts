import { basename, resolve } from 'node:path';
import { dependencyOn } from '../init/dependency.js';
import { projectFiles } from '../init/project-files.js';
import { writeNewFiles } from '../new-files.js';
import { print } from '../output.js';

export function init(dir: string, options: { from?: string }): void {
  const name =
    basename(resolve(dir))
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, '-')
      .replace(/^-|-$/g, '') || 'observability';
  const files = projectFiles(name, dependencyOn(options.from));
  writeNewFiles(dir, files, 'Name a new folder, such as `observability` inside your repository.');
  print(`Wrote ${Object.keys(files).join(', ')}`);
  print(
    `\nNext:\n  cd ${/^[\w./-]+$/.test(dir) ? dir : `'${dir.replaceAll("'", "'\\''")}'`}\n  npm install\n  npm start`,
  );
}
