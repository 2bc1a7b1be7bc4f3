import { expect, test } from 'vitest';
import { run } from '../support/run.js';
import { PRELUDE, project } from './support/app.js';

const APP = `${PRELUDE}
import { setImmediate as turn } from 'node:timers/promises';
startApm(telemetry);
async function tick() {
  for (let count = 0; count < 100; count++) await new Promise((resolve) => process.nextTick(resolve));
  await turn();
}
await tick();
for (let count = 0; count < 5; count++) gc();
await tick();
%DebugPrint(process.nextTick);
`;

/** What V8 has learnt about each property of the object that `process.nextTick` builds. */
async function feedbackOnTicks(env = {}) {
  const { stdout } = await run(process.execPath, ['--expose-gc', '--allow-natives-syntax', 'app.js'], {
    cwd: project({ 'app.js': APP }),
    env: { OTEL_TRACES_EXPORTER: 'none', OTEL_LOGS_EXPORTER: 'none', ...env },
  });
  expect(stdout).toContain('nextTick');
  return new Set(stdout.match(/(?<=DefineKeyedOwnPropertyInLiteral )[A-Z]+/g));
}

test('major collections in an idle app leave process.nextTick on its fast path', async ({ skip }) => {
  const switchedOff = await feedbackOnTicks({ OTEL_SDK_DISABLED: 'true' });
  skip(!switchedOff.has('MEGAMORPHIC'), `Node ${process.version} does not show the slow path.`);
  expect(await feedbackOnTicks()).toEqual(new Set(['MONOMORPHIC']));
});
