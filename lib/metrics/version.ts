import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

function fromResourceAttributes(attributes = ''): string | undefined {
  const encoded = /(?:^|,)\s*service\.version\s*=([^,]+)/.exec(attributes)?.[1]?.trim();
  try {
    return encoded && decodeURIComponent(encoded);
  } catch {
    return encoded;
  }
}

function fromNearestPackage(folder: string): string | undefined {
  try {
    // A launcher such as PM2 or a test runner has a package of its own.
    if (!folder.includes('node_modules')) {
      const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8').trim());
      if (typeof version === 'string') return version;
    }
  } catch {
    // No package here; look above.
  }
  return dirname(folder) === folder ? undefined : fromNearestPackage(dirname(folder));
}

/** The version of the running app, when it gives none. */
export function detectVersion(env = process.env, script = process.argv[1]): string {
  const folder = script ? dirname(resolve(script)) : process.cwd();
  return fromResourceAttributes(env.OTEL_RESOURCE_ATTRIBUTES) || fromNearestPackage(folder) || 'unknown';
}
