import { join } from 'node:path';
import { needProgram } from '../../support/programs.js';
import { run } from '../../support/run.js';
import { scratchDir } from '../../support/scratch.js';

/** Terraform, set up to take the AWS provider from the mirror and from nowhere else. */
export function needTerraform(context) {
  const program = needProgram(context, 'terraform');
  const mirror = process.env.TIDEGAUGE_PROVIDER_MIRROR;
  if (!mirror) context.skip('TIDEGAUGE_PROVIDER_MIRROR does not name a mirror with the AWS provider');
  const settings = `provider_installation {\n  filesystem_mirror { path = ${JSON.stringify(mirror)} }\n}\n`;
  const env = {
    TF_CLI_CONFIG_FILE: join(scratchDir({ terraformrc: settings }), 'terraformrc'),
    TERRAFORM_BINARY_NAME: program,
    TF_IN_AUTOMATION: '1',
    // Every command decodes the provider's whole schema, and spends much of that time collecting garbage.
    GOGC: '400',
  };
  async function terraform(cwd: string, args: string[], more = {}) {
    const result = await run(program, args, { cwd, env: { ...env, ...more } });
    if (result.status !== 0)
      throw new Error(`terraform ${args.join(' ')} failed:\n${result.output.slice(-8000)}`);
    return result.stdout;
  }
  return { terraform, env };
}
