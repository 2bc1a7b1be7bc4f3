import { lstatSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../lib/service/problems.js';

/** Writes none of the files if any of them is there already. `mend` says how to name another folder. */
export function writeNewFiles(dir: string, files: Readonly<Record<string, string>>, mend: string): void {
  try {
    if (statSync(dir, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new InputError({ place: dir, cause: 'This is a file.', mend });
    }
    const taken = Object.keys(files)
      .map((path) => join(dir, path))
      .filter((path) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken.length > 0) {
      const cause = 'This exists already, so nothing was written.';
      throw new InputError(taken.map((place) => ({ place, cause, mend })));
    }
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(dir, path)), { recursive: true });
      writeFileSync(join(dir, path), content, { flag: 'wx' });
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code
      ? new InputError({ place: dir, cause: `The folder cannot be written (${code}).`, mend })
      : error;
  }
}
