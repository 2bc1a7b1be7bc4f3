import { join } from 'node:path';
import { type App, LocalBackend, type LocalExecProvisioner, TerraformOutput, TerraformStack } from 'cdktf';
import { BACKENDS } from '../../lib/service/project.js';
import { contentHash } from '../config/bundle.js';
import { VERSIONS } from '../config/versions.js';
import { writeAtomically } from '../config/write-files.js';
import { TerraformData } from '../terraform-data.js';
import { OUTPUT_NAMES, OUTPUTS_FILE } from './outputs.js';
import type { LocalPlan } from './plan.js';
import { type Revisions, STATE_FILE } from './revisions.js';

const STACK_ID = 'local';

/** No shell is involved, and no user's text: all of that travels in the plan file. */
function agent(command: string, when?: 'destroy'): LocalExecProvisioner[] {
  return [{ type: 'local-exec', interpreter: ['node', 'agent.mjs'], command, when }];
}

/** Puts the plan, and the script that acts on it, in the folder where Terraform will run. */
function writeAgent(folder: string, plan: LocalPlan): void {
  const module = JSON.stringify(new URL('./agent.js', import.meta.url).href);
  const script = `import { runAgent } from ${module};\nawait runAgent('local-plan.json', process.argv[2]);\n`;
  writeAtomically(join(folder, 'agent.mjs'), script);
  writeAtomically(join(folder, 'local-plan.json'), JSON.stringify(plan));
}

/** The five backends as ordinary processes, managed with `terraform_data` and so with no provider. */
export class LocalStack extends TerraformStack {
  constructor(app: App, plan: LocalPlan, revisions: Revisions) {
    super(app, STACK_ID);
    this.addOverride('terraform.required_version', `>= ${VERSIONS.terraform.oldest}`);
    writeAgent(join(app.outdir, 'stacks', STACK_ID), plan);
    // The state lives beside the data, because cdktf.out is disposable.
    new LocalBackend(this, { path: join(plan.dir, STATE_FILE) });

    const triggers = Object.fromEntries(
      BACKENDS.map((backend) => [
        backend,
        { content: contentHash(plan.backends[backend]), revision: revisions[backend] },
      ]),
    );

    // One gate for all: if any backend refuses its part, none is touched.
    const checked = new TerraformData(this, 'checked', {
      input: { outputs: Buffer.from(join(plan.dir, OUTPUTS_FILE)).toString('base64') },
      triggersReplace: { all: contentHash([triggers, plan.strict, plan.warnings]) },
      provisioners: agent('prepare'),
    });

    for (const backend of BACKENDS) {
      // Never replaced, so that only a destroy stops the process.
      const lifetime = new TerraformData(this, `${backend}_process`, {
        provisioners: agent(`stop ${backend}`, 'destroy'),
      });
      new TerraformData(this, backend, {
        triggersReplace: triggers[backend],
        dependsOn: [checked, lifetime],
        provisioners: agent(`apply ${backend} ${revisions[backend]}`),
      });
    }

    // The path is unknown until `checked` has run, which makes Terraform read the file after that.
    const outputs = `jsondecode(file(base64decode(terraform_data.${checked.friendlyUniqueId}.output.outputs)))`;
    for (const name of OUTPUT_NAMES) {
      new TerraformOutput(this, name, { value: `\${try(${outputs}.${name}, null)}`, staticId: true });
    }
  }
}
