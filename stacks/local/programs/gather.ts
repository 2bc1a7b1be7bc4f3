import { InputError, type Problem } from '../../../lib/service/problems.js';
import { BACKENDS } from '../../../lib/service/project.js';
import { type Choices, getProgram, type Need } from './get.js';
import type { Program } from './identify.js';
import { linkForCdktf } from './link.js';
import { isEssential, missingProgram } from './missing.js';

export const NEEDS: readonly Need[] = ['terraform', ...BACKENDS];

/** Gets the programs, one at a time, and throws if one that cannot be done without is missing. */
export async function gatherPrograms(needs: readonly Need[], choices: Choices, strict: boolean) {
  const found: Partial<Record<Need, Program>> = {};
  const missing: Problem[] = [];
  const fatal: Problem[] = [];
  for (const need of needs) {
    const { program, reasons } = await getProgram(need, choices);
    if (program) found[need] = program;
    else (strict || isEssential(need) ? fatal : missing).push(missingProgram(need, reasons));
  }
  if (found.terraform) linkForCdktf(found.terraform, process.cwd());
  if (fatal.length > 0) throw new InputError(fatal);
  return { found, missing };
}
