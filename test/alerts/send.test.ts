import { expect, test } from 'vitest';
import { freePort } from '../support/network.js';
import { tidegauge } from '../support/run.js';
import { scratchProject } from '../support/scratch.js';
import { httpReceiver, startAlertmanager } from './receivers.js';

const services = ['checkout', 'search', 'billing', 'quiet'].map((owner) => ({
  name: `${owner}-api`,
  owner,
  metrics: {},
  jobs: {},
  slos: {},
}));

function sender(config, url: string) {
  const cwd = scratchProject({ 'tidegauge.config.ts': `export default ${JSON.stringify(config)};` });
  return (...args: string[]) => tidegauge(['alerts', 'send', '--url', url, ...args], { cwd });
}

test('delivers by the real route without its waits, and says when it cannot', async (context) => {
  const http = await httpReceiver(context);
  const hook = (path: string) => ({ webhook: { url: `${http.url}/${path}` } });
  const alerting = {
    receivers: { pager: hook('pager'), queue: hook('queue'), broken: hook('broken') },
    routes: [
      { owner: 'checkout', severity: 'page', to: 'pager' },
      { owner: ['checkout', 'quiet'], to: 'queue' },
      { owner: 'billing', to: ['broken'] },
    ],
  };
  const alertmanager = await startAlertmanager(context, { services, alerting });
  const send = sender({ services, alerting }, alertmanager.url);

  const paged = await send('checkout', '--severity', 'page', '--json');
  expect(JSON.parse(paged.stdout)).toMatchObject({ receivers: ['pager'], delivered: true });
  expect(http.at('pager')).toMatchObject([
    { body: { commonLabels: { alertname: 'TestAlert', owner: 'checkout' } } },
  ]);

  // The test page is still firing, and must not inhibit the test ticket.
  expect(await send('checkout')).toMatchObject({ status: 0, stdout: '  webhook  accepted\n' });
  expect(http.at('queue')).toHaveLength(1);

  expect(await send('billing')).toMatchObject({ status: 1, stdout: '  webhook  failed\n' });
  expect(await send('search')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('tickets of "search" to nobody'),
  });

  await alertmanager.post('silences', {
    matchers: [{ name: 'owner', value: 'quiet', isRegex: false }],
    startsAt: new Date().toISOString(),
    endsAt: new Date(Date.now() + 3_600_000).toISOString(),
    createdBy: 'test',
    comment: 'test',
  });
  expect(await send('quiet')).toMatchObject({ status: 1, stderr: expect.stringContaining('mutes it') });
});

test('explains a wrong owner, a wrong severity and a missing Alertmanager', async () => {
  const send = sender({ services }, `http://127.0.0.1:${await freePort()}`);
  expect(await send('search-api')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is owned by "search"'),
  });
  expect(await send('search')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('does not answer'),
  });
  expect(await send('search', '--severity', 'critical')).toMatchObject({ status: 2 });
});
