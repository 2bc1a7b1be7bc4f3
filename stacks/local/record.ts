import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Problem } from '../../lib/service/problems.js';
import type { Backend } from '../../lib/service/project.js';
import { writeAtomically } from '../config/write-files.js';
import type { BackendPlan } from './plan.js';
import type { ProcessIdentity } from './process.js';
import type { Program } from './programs/identify.js';

/** What a deploy last did for one backend. */
export interface BackendRecord {
  readonly format: 1;
  readonly applied: BackendPlan;
  /** Absent if the program could not be had; `missing` then says why. */
  readonly program?: Program;
  readonly missing?: Problem;
  readonly process?: ProcessIdentity;
  /** The trigger that Terraform's state holds for this backend. */
  readonly revision?: string;
}

const recordPath = (dir: string, backend: Backend) => join(dir, 'run', `${backend}.json`);

export const logPath = (dir: string, backend: Backend) => join(dir, 'logs', `${backend}.log`);

/** A record that is absent or unreadable means that nothing of ours is known to run. */
export function readRecord(dir: string, backend: Backend): BackendRecord | undefined {
  try {
    const record = JSON.parse(readFileSync(recordPath(dir, backend), 'utf8')) as BackendRecord;
    return record.applied.bundle.files ? record : undefined;
  } catch {
    return undefined;
  }
}

export function writeRecord(dir: string, backend: Backend, record: Omit<BackendRecord, 'format'>): void {
  writeAtomically(recordPath(dir, backend), JSON.stringify({ ...record, format: 1 }));
}
