import { dirname, join } from 'node:path';
import type { TestContext } from 'vitest';
import { cachedPaths } from '../../stacks/local/programs/cache.js';
import { CATALOG } from '../../stacks/local/programs/catalog.js';
import { onPath } from '../../stacks/local/programs/execute.js';

function cached(name: string) {
  if (name in CATALOG) return cachedPaths(name)[0];
  const [owner] = Object.entries(CATALOG).find(([, { checker }]) => checker === name) ?? [];
  const beside = owner && cachedPaths(owner)[0];
  return beside && join(dirname(beside), name);
}

/** The path of a real program: the one that TIDEGAUGE_<NAME> names, else the one on PATH, else in the cache. */
export function findProgram(name: string) {
  return (
    process.env[`TIDEGAUGE_${name.toUpperCase().replaceAll('-', '_')}`] || onPath(name)[0] || cached(name)
  );
}

/** Skips the test, saying why, if the program is missing; fails instead if TIDEGAUGE_REQUIRE lists it. */
export function needProgram(context: TestContext, name: string) {
  const path = findProgram(name);
  if (path) return path;
  if (process.env.TIDEGAUGE_REQUIRE?.split(',').includes(name))
    throw new Error(`${name} is required but missing`);
  return context.skip(`${name} is not installed`);
}
