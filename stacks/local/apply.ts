import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Backend } from '../../lib/service/project.js';
import { backendTargetFile } from '../config/local-site.js';
import { syncFiles, writeAtomically } from '../config/write-files.js';
import { type Change, neededChange } from './change.js';
import { awaitReady, reloadBackend, startBackend, stopBackend } from './control.js';
import type { BackendPlan, LocalPlan } from './plan.js';
import { isAlive } from './process.js';
import type { Search } from './programs/get.js';
import { missingProgram } from './programs/missing.js';
import { readRecord, writeRecord } from './record.js';
import { type SecretValues, storedSecrets, storeSecrets, wantedSecrets } from './secrets.js';

export const CHANGE_WORDS: Readonly<Record<Change, string>> = {
  none: 'unchanged',
  write: 'files updated',
  wait: 'ready',
  reload: 'reloaded',
  restart: 'restarted',
  start: 'started',
};

const secretNames = (plan: BackendPlan | undefined) => Object.keys(plan?.bundle.secrets ?? {});

function place(
  dir: string,
  backend: Backend,
  plan: BackendPlan,
  secrets: SecretValues,
  replaced?: BackendPlan,
) {
  storeSecrets(dir, secrets, secretNames(replaced));
  syncFiles(dir, plan.bundle.files, `run/${backend}.files`);
  writeAtomically(join(dir, backendTargetFile(backend)), JSON.stringify([{ targets: [plan.address] }]));
}

/**
 * Brings one backend in line with the plan, doing the least that it takes. If the backend does not accept
 * its new files, it goes back to the old ones.
 */
export async function applyBackend(
  plan: LocalPlan,
  backend: Backend,
  found: Search,
  newRevision?: string,
): Promise<Change> {
  const { dir } = plan;
  const { program } = found;
  const applied = plan.backends[backend];
  const before = readRecord(dir, backend);
  const revision = newRevision ?? before?.revision;
  const change = await neededChange(plan, backend, program);

  if (!program) {
    syncFiles(dir, applied.bundle.files, `run/${backend}.files`);
    rmSync(join(dir, backendTargetFile(backend)), { force: true });
    writeRecord(dir, backend, { applied, revision, missing: missingProgram(backend, found.reasons) });
    return change;
  }

  const secrets = wantedSecrets(plan, backend);
  const formerSecrets = storedSecrets(dir, secretNames(before?.applied));
  const running = isAlive(before?.process) ? { ...before, process: before.process } : undefined;
  try {
    if (change === 'restart') await stopBackend(dir, backend);
    if (running && change !== 'restart') await awaitReady(dir, backend, running);
    place(dir, backend, applied, secrets, before?.applied);
    if (!running || change === 'restart') {
      await startBackend(dir, backend, { applied, program, revision });
    } else {
      if (change === 'reload') await reloadBackend(dir, backend, running.process, applied.address);
      writeRecord(dir, backend, { applied, program, revision, process: running.process });
    }
    return change;
  } catch (error) {
    if (running?.program) {
      place(dir, backend, running.applied, formerSecrets, applied);
      if (isAlive(running.process)) {
        if (change === 'reload') await reloadBackend(dir, backend, running.process, running.applied.address);
      } else {
        await stopBackend(dir, backend);
        await startBackend(dir, backend, { ...running, program: running.program });
      }
    }
    throw error;
  }
}
