import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { needProgram } from '../support/programs.js';
import { run } from '../support/run.js';
import { makeWhatCloudFormationSkips } from './support/moto-gaps.js';
import { projectOnMoto } from './support/project.js';
import { expectDataToSurvive } from './support/running-stack.js';
import { serve } from './support/serve.js';
import { ACCOUNT, publicGrafana, REGION } from './support/synth.js';
import { deployedTasks, taskRunner } from './support/tasks.js';

const SECRET = 'value-of-a-secret-7f3a91';
const AWKWARD = 'Cost in $ ${x} %{y} {{ z }} "é" e\u0301 \\ \'';
const BUCKETS = ['logs', 'traces'].map((use) => `tidegauge-${use}-${ACCOUNT}-${REGION}`);

const volumes = async (moto) => {
  const filter = { 'Filter.1.Name': 'tag:tidegauge:data', 'Filter.1.Value.1': 'tidegauge/volume' };
  return (await moto.query('ec2', { Action: 'DescribeVolumes', ...filter })).match(/vol-[0-9a-f]+/g) ?? [];
};

function expectNoSecretIn(dir: string, texts: string[]) {
  const files = readdirSync(dir, { recursive: true, withFileTypes: true }).filter(
    (entry) => entry.isFile() && !/node_modules|\.terraform\//.test(join(entry.parentPath, entry.name)),
  );
  expect(files.some(({ name }) => name.endsWith('.tfstate'))).toBe(true);
  const contents = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8'));
  expect([...contents, ...texts].filter((text) => text.includes(SECRET))).toHaveLength(0);
}

/** The boot script's lookup, by the real AWS CLI. */
async function hostLookup(context, moto, json) {
  const boot = atob(Object.values(json.resource.aws_launch_template)[0].user_data);
  const [, command] = /found=\$\((aws [\s\S]*?")\) \|\| return/.exec(boot);
  const env = { ...moto.env, AWS: needProgram(context, 'aws') };
  return (await run('bash', ['-c', command.replace('aws', '"$AWS"')], { env })).stdout;
}

test.concurrent('deploy, run, edit, scale and destroy, on moto', { timeout: 1_800_000 }, async (context) => {
  needProgram(context, 'nginx');
  const project = await projectOnMoto(context);
  const { moto, configure, plan } = project;
  await makeWhatCloudFormationSkips(moto, 'tidegauge', SECRET);
  const { ARN } = await moto.call('secretsmanager', 'CreateSecret', {
    Name: 'token',
    SecretString: `${SECRET}\n`,
  });
  const app = await serve(context, (_, { authorization }) =>
    authorization === `Bearer ${SECRET}` ? 'shop_waiting 3\n' : '',
  );
  const single = { targets: { shop: [app] }, tags: { team: 'ops' } };
  const options = {
    title: AWKWARD,
    more: { scrapeInterval: '1s', scrapeTokens: { shop: { secretsManager: ARN } } },
  };

  const json = await configure(single, options);
  const output = await project.run('deploy');
  expect(output).toContain('http://otlp.tidegauge.internal:4318');
  expect((await plan()).changes).toEqual([]);
  const [volume] = await volumes(moto);
  expect(await hostLookup(context, moto, json)).toBe(`${volume}\tNone\tNone\n`);

  const runner = await taskRunner(context, moto, await deployedTasks(moto));
  const { files } = await runner.prepare('grafana');
  const titles = Object.entries(files).flatMap(([path, text]) =>
    path.endsWith('.json') ? JSON.parse(text).panels.map(({ title }) => title) : [],
  );
  expect(titles).toContain(AWKWARD);
  await expectDataToSurvive(context, moto, runner);

  await configure(single, { ...options, title: 'Edited' });
  const edit = await plan();
  expect(edit.changes.map(({ address }) => address.replace(/_[0-9A-F]{8}$/, '')).sort()).toEqual([
    'aws_ecs_service.tidegauge_grafana_service',
    'aws_ecs_task_definition.tidegauge_grafana_task',
    'aws_s3_object.tidegauge_grafana_files',
    'terraform_data.tidegauge_grafana_upload',
  ]);

  // Planned with everything that moto cannot apply.
  await configure({ ...single, profile: 'scaled', publicGrafana }, { ...options, allowances: false });
  const move = await plan('-refresh=false');
  const doing = (action: string) =>
    new Set(move.changes.filter(({ actions }) => actions.includes(action)).map(({ type }) => type));
  expect([...doing('create')]).toEqual(
    expect.arrayContaining(['aws_msk_cluster', 'aws_prometheus_alert_manager_definition', 'aws_lb']),
  );
  const stateless =
    /^aws_(ecs_(service|task_definition)|s3_object|iam_|autoscaling|launch|cloudwatch_metric|(vpc_)?security_group)/;
  const onlyNamesAnUpload = /^terraform_data\.\S+_upload_/;
  const deleted = move.changes
    .filter(({ actions }) => actions.includes('delete'))
    .map(({ address }) => address);
  expect(deleted.filter((address) => !stateless.test(address) && !onlyNamesAnUpload.test(address))).toEqual(
    [],
  );
  expect(
    move.changes.filter(
      ({ type, actions }) => type === 'aws_cloudformation_stack' && actions[0] !== 'create',
    ),
  ).toEqual([]);

  await moto.send('s3', `/${BUCKETS[0]}/kept`, { method: 'PUT', body: Buffer.from('a chunk') });
  const scale = { traces: { kafka: { address: 'kafka.example.com:9092' } } };
  await configure({ ...single, profile: 'scaled', scale }, options);
  const scaledOutput = await project.run('deploy');
  const second = await plan();
  expect(second.changes).toEqual([]);
  expectNoSecretIn(project.dir, [output, scaledOutput, edit.text, move.text, second.text]);

  await project.run('destroy');
  expect(await project.terraform('state', 'list')).toBe('');
  expect(await moto.send('s3', `/${BUCKETS[0]}/kept`)).toBe('a chunk');
  expect((await moto.send('s3', '/')).match(/tidegauge-[\w-]+/g).sort()).toEqual(BUCKETS);
  expect(await volumes(moto)).toEqual([volume]);
});

test.concurrent('a later deploy takes up the kept data, and destroy deletes it only when asked', async (context) => {
  needProgram(context, 'aws');
  const { moto, configure, terraform } = await projectOnMoto(context);
  await makeWhatCloudFormationSkips(moto, 'tidegauge', SECRET);
  const scale = { metrics: true };
  async function applyData(options) {
    const { resource } = await configure({ scale, ...options });
    const targets = ['aws_cloudformation_stack', 'terraform_data'].flatMap((type) =>
      Object.keys(resource[type] ?? {}).map((id) => `-target=${type}.${id}`),
    );
    await terraform('init');
    await terraform('apply', '-auto-approve', '-no-color', ...targets);
  }
  const stored = async () => ({
    buckets: (await moto.send('s3', '/')).match(/tidegauge-[\w-]+/g)?.sort() ?? [],
    volumes: await volumes(moto),
    secrets: (await moto.call('secretsmanager', 'ListSecrets')).SecretList.map(({ Name }) => Name),
    workspaces: JSON.parse(await moto.send('aps', '/workspaces')).workspaces.length,
  });

  // Asked for and then thought better of.
  await applyData({ deleteDataOnDestroy: true });
  await moto.send('s3', `/${BUCKETS[0]}/kept`, { method: 'PUT', body: Buffer.from('a chunk') });
  const before = await stored();
  expect(before).toMatchObject({ buckets: BUCKETS, volumes: [expect.any(String)], workspaces: 1 });
  await configure({ scale });
  await terraform('destroy', '-auto-approve');
  expect(await stored()).toEqual(before);

  await applyData({ deleteDataOnDestroy: true });
  expect(await stored()).toEqual(before);
  await expect(applyData({ deleteDataOnDestroy: true, volume: { sizeGiB: 200 } })).rejects.toThrow(
    /not\s+200\s+GiB/,
  );
  await configure({ scale, deleteDataOnDestroy: true });
  await terraform('destroy', '-auto-approve');
  // This config has no database, so that secret is not its own.
  expect(await stored()).toEqual({
    buckets: [],
    volumes: [],
    secrets: ['tidegauge/grafana-database'],
    workspaces: 0,
  });
});
