import pg from 'pg';
import { expect, test, vi } from 'vitest';
import { startPostgres } from '../apm/support/databases.js';
import { startProgram } from '../support/backend.js';
import { freePort, freeStackPorts } from '../support/network.js';
import { needProgram } from '../support/programs.js';
import { scratchProject } from '../support/scratch.js';
import { liveReport, startStack } from './stack.js';

test('every query of the PostgreSQL dashboard returns data from the real exporter', async (context) => {
  needProgram(context, 'prometheus');
  const program = needProgram(context, 'prometheus-postgres-exporter');
  const server = await startPostgres(context);
  context.onTestFinished(() => server.stop());
  const { host, port, user, database } = server.config;
  const address = `127.0.0.1:${await freePort()}`;
  const exporter = await startProgram(program, [`--web.listen-address=${address}`], {
    readyUrl: `http://${address}/metrics`,
    env: { DATA_SOURCE_NAME: `postgresql://${user}@${host}:${port}/${database}?sslmode=disable` },
  });
  context.onTestFinished(() => exporter.stop());
  const config = {
    services: [],
    exporters: [{ name: 'db', kind: 'postgres', owner: 'data', targets: [address] }],
    scrapeInterval: '2s',
    local: { ports: await freeStackPorts() },
  };
  const dir = scratchProject({ 'tidegauge.config.ts': `export default ${JSON.stringify(config)};` });
  await startStack(dir, ['prometheus']);

  await vi.waitFor(
    async () => {
      // An idle server reads no block, and so has no cache hit ratio.
      const client = new pg.Client(server.config);
      await client.connect();
      await client.query('select count(*) from pg_class').finally(() => client.end());
      const { live, problems } = await liveReport(dir);
      const queries = live
        .filter(({ place }) => place.includes('db: PostgreSQL'))
        .flatMap((panel) => panel.queries);
      expect(queries.length).toBeGreaterThan(15);
      expect([...queries.filter(({ status }) => status !== 'data'), ...problems]).toEqual([]);
    },
    { timeout: 120_000, interval: 4000 },
  );
});
