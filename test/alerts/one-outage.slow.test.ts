import { availability } from 'tidegauge';
import { expect, test } from 'vitest';
import { timingSeconds } from '../../alerts/delivery/routes.js';
import { sloRules } from '../../alerts/slo/index.js';
import { never, present, shopWith, verify } from '../slo/promtool.js';
import { HOUR, simulate } from '../slo/traffic.js';
import { eventually } from '../support/network.js';
import { httpReceiver, startAlertmanager } from './receivers.js';

const service = shopWith({
  main: availability({ target: 99.9, route: '/pay' }),
  search: availability({ target: 99.9, route: '/search' }),
});

const [{ groups }] = sloRules({ services: [service], scrapeSeconds: 60 }, 'http://grafana.test').rules;

/** A burn alert with the labels that its rule gives it. */
function burn(slo: string, severity: string) {
  const { alert, labels } = groups
    .flatMap(({ rules }) => rules)
    .find(
      (rule) =>
        rule.alert === 'SloBudgetBurn' && rule.labels.slo === slo && rule.labels.severity === severity,
    );
  return { labels: { alertname: alert, ...labels } };
}

const firing = ({ labels }) =>
  `ALERTS{alertstate="firing", ${Object.entries(labels).map(([name, value]) => `${name}="${value}"`)}}`;

test('one outage trips page and ticket while another SLO burns slowly: one notification each', async (context) => {
  const outage = 6 * HOUR;
  const ticketWait = timingSeconds({}, 'ticket', 'groupWait') / 60;
  const traffic = simulate(
    [
      {
        name: 'a',
        route: '/pay',
        phases: [
          { minutes: outage, rate: 600 },
          { minutes: 15, rate: 600, bad: 1 },
        ],
      },
      { name: 'b', route: '/search', phases: [{ minutes: outage + 15, rate: 600, bad: 0.003 }] },
    ],
    { scrape: 60 },
  );
  // The real Prometheus rules: which alerts fire, and that the page comes within the ticket's default wait.
  await verify(context, {
    service,
    traffic,
    checks: [
      never(firing(burn('main', 'ticket')), 0, outage),
      present(firing(burn('main', 'page')), outage + ticketWait - 1),
      present(firing(burn('main', 'ticket')), outage + 10),
      present(firing(burn('search', 'ticket')), outage + 10),
      never(firing(burn('search', 'page')), 0, outage + 15),
    ],
  });

  // The real Alertmanager gets those alerts in the worst order, with the waits shortened.
  const http = await httpReceiver(context);
  const timing = {
    page: { groupWait: '100ms', groupInterval: '1s' },
    ticket: { groupWait: '10s', groupInterval: '1s' },
  };
  const alerting = {
    receivers: { all: { webhook: { url: `${http.url}/all` } } },
    routes: [{ to: 'all' }],
    timing,
  };
  const alertmanager = await startAlertmanager(context, { alerting });
  const notified = () =>
    http.at('all').map(({ body }) => `${body.commonLabels.slo} ${body.commonLabels.severity}`);

  await alertmanager.fire(burn('main', 'ticket'));
  await alertmanager.fire(burn('main', 'page'));
  await eventually(() => expect(notified()).toEqual(['main page']));
  // Sent last, so by the time that it arrives the inhibited ticket's turn has passed.
  await alertmanager.fire(burn('main', 'page'), burn('main', 'ticket'), burn('search', 'ticket'));
  await eventually(() => expect(notified()).toContain('search ticket'));
  expect(notified()).toEqual(['main page', 'search ticket']);
});
