import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { cdktf, cdktfProject } from '../../support/cdktf.js';
import { tidegauge } from '../../support/run.js';
import { startMoto } from './moto.js';
import { allowForMoto, OVERRIDES } from './moto-gaps.js';
import { REGION } from './synth.js';
import { needTerraform } from './terraform.js';

const configFile = (aws, title: string, more) => `
import { availability, defineService, gauge } from 'tidegauge';
import { dashboard, query, stat } from 'tidegauge/dashboards';

const shop = defineService({
  name: 'shop',
  owner: 'checkout',
  apm: true,
  metrics: { waiting: gauge({ name: 'shop_waiting', help: 'Orders that wait.' }) },
  slos: { availability: availability({ target: 99.9 }) },
});
const panels = [stat(${JSON.stringify(title)}, query(shop).metrics.waiting.sum())];

export default {
  services: [shop],
  dashboards: [dashboard({ title: 'Orders', panels })],
  aws: ${JSON.stringify({ region: REGION, ...aws })},
  ...${JSON.stringify(more)},
};`;

/** A user's project, deployed by the real cdktf, Terraform and AWS provider to moto. */
export async function projectOnMoto(context) {
  const { terraform, env: terraformEnv } = needTerraform(context);
  const moto = await startMoto(context);
  context.onTestFinished(moto.stop);
  const dir = cdktfProject({});
  const stackDir = join(dir, 'cdktf.out/stacks/aws');
  // Most of the time goes in the provider's fixed waits, which can overlap.
  const wide = Object.fromEntries(
    ['plan', 'apply', 'destroy'].map((command) => [`TF_CLI_ARGS_${command}`, '-parallelism=60']),
  );
  const env = { ...terraformEnv, ...moto.terraformEnv, ...wide };

  async function configure(aws, { title = 'Waiting', more = {}, allowances = true } = {}) {
    writeFileSync(join(dir, 'tidegauge.config.ts'), configFile(aws, title, more));
    expect(await tidegauge(['synth'], { cwd: dir })).toMatchObject({ status: 0 });
    const json = JSON.parse(readFileSync(join(stackDir, 'cdk.tf.json'), 'utf8'));
    if (allowances) allowForMoto(stackDir, json);
    else rmSync(join(stackDir, OVERRIDES));
    return json;
  }

  async function run(command: 'deploy' | 'destroy') {
    const { status, output } = await cdktf(
      dir,
      [command, 'aws', '--auto-approve', '--skip-provider-lock'],
      env,
    );
    expect(status, output.slice(-6000)).toBe(0);
    return output;
  }

  const inStack = (...args: string[]) => terraform(stackDir, args, env);

  /** The resources that a deploy would change. */
  async function plan(...flags: string[]) {
    await inStack('plan', '-out=test.plan', ...flags);
    const text = await inStack('show', '-json', 'test.plan');
    const changes = JSON.parse(text)
      .resource_changes.filter(({ mode, change }) => mode === 'managed' && change.actions[0] !== 'no-op')
      .map(({ address, type, change }) => ({ address, type, ...change }));
    return { changes, text };
  }
  return { moto, dir, stackDir, configure, run, plan, terraform: inStack };
}
