import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { TestContext } from 'vitest';

/** The path of a real program: the one that TIDEGAUGE_<NAME> names, else the one on PATH. */
export function findProgram(name: string) {
  const named = process.env[`TIDEGAUGE_${name.toUpperCase().replaceAll('-', '_')}`];
  if (named) return named;
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** Skips the test, saying why, if the program is missing; fails instead if TIDEGAUGE_REQUIRE lists it. */
export function needProgram(context: TestContext, name: string) {
  const path = findProgram(name);
  if (path) return path;
  if (process.env.TIDEGAUGE_REQUIRE?.split(',').includes(name))
    throw new Error(`${name} is required but missing`);
  return context.skip(`${name} is not installed`);
}
