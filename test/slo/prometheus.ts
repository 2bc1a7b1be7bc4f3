import { parseSelector } from '../../alerts/slo/scenario/example-labels.js';
import { startProgram } from '../support/backend.js';
import { freePort } from '../support/network.js';
import { needProgram } from '../support/programs.js';
import { scratchDir } from '../support/scratch.js';
import { remoteWrite } from './remote-write.js';

/** A real Prometheus that scrapes nothing, stopped when the test ends. */
export async function startPrometheus(context, args = []) {
  const program = needProgram(context, 'prometheus');
  const url = `http://127.0.0.1:${await freePort()}`;
  const cwd = scratchDir({ 'prometheus.yml': 'rule_files: [rules/*.yaml]' });
  const flags = [
    `--web.listen-address=${new URL(url).host}`,
    '--config.file=prometheus.yml',
    '--storage.tsdb.path=data',
    '--web.enable-remote-write-receiver',
    ...args,
  ];
  const { stop, child } = await startProgram(program, flags, { cwd, readyUrl: `${url}/-/ready` });
  context.onTestFinished(() => stop());
  return { url, cwd, reload: () => child.kill('SIGHUP') };
}

/** Writes simulated traffic so that its minute 0 is at `start`. */
export function writeTraffic(url: string, start: number, ...stories) {
  const series = stories.flatMap(({ series, scrape }) =>
    Object.entries(series).map(([text, values]) => {
      const { name, matchers } = parseSelector(text);
      return {
        labels: { __name__: name, ...Object.fromEntries(matchers.map(({ label, value }) => [label, value])) },
        samples: values.flatMap((value, tick) => (value === '_' ? [] : [[start + tick * scrape, value]])),
      };
    }),
  );
  return remoteWrite(url, series);
}

/** A config with these services, as files for `scratchDir`. */
export function configOf(services, more = {}) {
  return { 'tidegauge.config.ts': `export default ${JSON.stringify({ services, ...more })};` };
}
