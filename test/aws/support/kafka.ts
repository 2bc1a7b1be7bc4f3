import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect } from 'vitest';
import { eventually, freePort } from '../../support/network.js';
import { needProgram } from '../../support/programs.js';
import { run } from '../../support/run.js';
import { scratchDir } from '../../support/scratch.js';

/** One Apache Kafka broker on loopback, until the test ends. Returns its address. */
export async function startKafka(context) {
  const java = needProgram(context, 'java');
  const libs = process.env.TIDEGAUGE_KAFKA_LIBS;
  if (!libs) context.skip("TIDEGAUGE_KAFKA_LIBS does not name a folder with Kafka's jars");
  const [port, controller] = [await freePort(), await freePort()];
  const cwd = scratchDir({
    'server.properties': `process.roles=broker,controller
node.id=1
controller.quorum.voters=1@127.0.0.1:${controller}
listeners=PLAINTEXT://127.0.0.1:${port},CONTROLLER://127.0.0.1:${controller}
advertised.listeners=PLAINTEXT://127.0.0.1:${port}
controller.listener.names=CONTROLLER
log.dirs=data
num.partitions=16
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
`,
  });
  const jvm = ['-Xmx512m', '-XX:TieredStopAtLevel=1', '-cp', join(libs, '*')];
  const format = [
    'kafka.tools.StorageTool',
    'format',
    '-t',
    'AAAAAAAAAAAAAAAAAAAAEA',
    '-c',
    'server.properties',
  ];
  expect(await run(java, [...jvm, ...format], { cwd })).toMatchObject({ status: 0 });
  const broker = spawn(java, [...jvm, 'kafka.Kafka', 'server.properties'], { cwd, stdio: 'ignore' });
  const exited = once(broker, 'exit');
  context.onTestFinished(async () => {
    broker.kill('SIGKILL');
    await exited;
  });
  await eventually(async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    socket.destroy();
  });
  return `127.0.0.1:${port}`;
}
