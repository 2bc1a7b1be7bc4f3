import fc from 'fast-check';
import { expect, test } from 'vitest';
import { routeFor } from '../../alerts/delivery/routes.js';
import { eventually } from '../support/network.js';
import { httpReceiver, QUICK_TIMING, startAlertmanager } from './receivers.js';

const hooks = (url: string, ...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, { webhook: { url: `${url}/${name}` } }]));

test('Alertmanager picks the route that the build expects, whatever is in the names of owners', async (context) => {
  const http = await httpReceiver(context);
  const unit = fc.constantFrom(...'a n . * | ( " \\ , { } = é $ \''.split(' '), ' ', '\n', '\t');
  const names = fc.uniqueArray(
    fc.string({ unit, maxLength: 4 }).filter((name) => /\S/.test(name)),
    { minLength: 60, maxLength: 60 },
  );
  const [owners] = fc.sample(names, { seed: 4, numRuns: 1 });
  const alerting = {
    receivers: hooks(http.url, 'one', 'several', 'tickets', 'rest'),
    routes: [
      ...owners.slice(0, 20).map((owner) => ({ owner, severity: 'page', to: 'one' })),
      { owner: owners.slice(10, 40), to: 'several' },
      { severity: 'ticket', to: 'tickets' },
      { to: 'rest' },
    ],
  };
  const alertmanager = await startAlertmanager(context, { alerting });
  const alerts = owners.flatMap((owner) =>
    ['page', 'ticket'].map((severity) => ({ labels: { alertname: 'A', owner, severity } })),
  );
  await alertmanager.fire(...alerts);

  const active = await alertmanager.active();
  expect(active).toHaveLength(120);
  for (const { labels, receivers } of active) {
    expect(
      receivers.map(({ name }) => name),
      JSON.stringify(labels),
    ).toEqual([routeFor(alerting, labels.owner, labels.severity).to]);
  }
  expect(new Set(active.map(({ receivers }) => receivers[0].name)).size).toBe(4);
});

test('a page inhibits its own ticket and no other', async (context) => {
  const http = await httpReceiver(context);
  const alerting = { receivers: hooks(http.url, 'all'), routes: [{ to: 'all' }], timing: QUICK_TIMING };
  const alertmanager = await startAlertmanager(context, { alerting });
  const burn = {
    alertname: 'SloBudgetBurn',
    owner: 'checkout',
    service: 'shop',
    slo: 'latency',
    slo_group: '/a',
  };
  const ticket = (note: string, labels = {}) => ({
    labels: { ...burn, severity: 'ticket', ...labels },
    annotations: { note },
  });

  await alertmanager.fire({ labels: { ...burn, severity: 'page' }, annotations: { note: 'the page' } });
  await alertmanager.fire(
    ticket('its ticket'),
    ticket('another route', { slo_group: '/b' }),
    ticket('another service', { service: 'blog' }),
    ticket('about the data', { alertname: 'SloBadData' }),
  );

  const notes = async (state: string) =>
    (await alertmanager.active())
      .filter(({ status }) => status.state === state)
      .map(({ annotations }) => annotations.note);
  await eventually(async () => expect(await notes('suppressed')).toEqual(['its ticket']));
  await eventually(async () => expect(await notes('active')).toHaveLength(4));
});

test('the watchdog goes to its own receiver, and never to the default', async (context) => {
  const http = await httpReceiver(context);
  const alerting = { receivers: hooks(http.url, 'all', 'switch'), routes: [{ to: 'all' }] };
  const watchdog = { labels: { alertname: 'Watchdog', owner: 'platform', severity: 'none' } };
  for (const watchdogReceiver of [undefined, 'switch']) {
    const alertmanager = await startAlertmanager(context, { alerting: { ...alerting, watchdogReceiver } });
    await alertmanager.fire(watchdog);
    expect(await alertmanager.active()).toMatchObject([{ receivers: [{ name: '(watchdog)' }] }]);
  }
  await eventually(() => expect(http.at('switch')).toMatchObject([{ body: { alerts: [watchdog] } }]));
  expect(http.at('all')).toEqual([]);
});

test('with no receivers at all, alerts still show', async (context) => {
  const alertmanager = await startAlertmanager(context, {});
  await alertmanager.fire({ labels: { alertname: 'A', owner: 'checkout', severity: 'page' } });
  expect(await alertmanager.active()).toMatchObject([{ status: { state: 'active' } }]);
});
