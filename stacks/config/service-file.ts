import { resolve } from 'node:path';
import { isRecord } from '../../lib/service/checker.js';
import { setOrigin } from '../../lib/service/origin.js';
import { InputError, show } from '../../lib/service/problems.js';
import type { Service } from '../../lib/service/service.js';
import { readJsonFile } from './text-file.js';

const FORMAT = 'tidegauge/service';
const VERSION = 1;

/** A definition as the versioned JSON that another repository's config can list. */
export function serviceToJson(service: Service): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, service }, null, 2)}\n`;
}

/** The definition in an exported file, not yet validated. */
export function readServiceFile(path: string, root: string): unknown[] {
  const file = readJsonFile(resolve(root, path), { place: path });
  if (!isRecord(file) || file.format !== FORMAT || !isRecord(file.service)) {
    throw new InputError({
      place: path,
      cause: 'This is not an exported service definition.',
      mend: `Write it with \`tidegauge export\`, or as { "format": "${FORMAT}", "version": ${VERSION}, "service": { ... } }.`,
    });
  }
  if (Number(file.version) !== VERSION) {
    throw new InputError({
      place: path,
      cause: `The file has format version ${show(file.version)}; this release reads version ${VERSION}.`,
      mend: 'Upgrade Tidegauge here to the release that exported it.',
    });
  }
  const service = { metrics: {}, jobs: {}, slos: {}, ...file.service };
  setOrigin(service, path);
  return [service];
}
