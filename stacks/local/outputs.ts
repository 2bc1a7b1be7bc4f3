import { BACKENDS } from '../../lib/service/project.js';
import { LOOPBACK } from '../config/local-site.js';
import { supportedOptionalArgs } from './launch.js';
import type { LocalPlan } from './plan.js';
import type { Searches } from './prepare.js';
import { missingProgram } from './programs/missing.js';
import { GRAFANA_PASSWORD, secretPath } from './secrets.js';

export const OUTPUTS_FILE = 'run/outputs.json';

export const OUTPUT_NAMES = [
  ...BACKENDS.map((backend) => `${backend}_url`),
  'grafana_login',
  'otel_env',
  'notes',
];

/** The standard variables that point an app's OpenTelemetry at the stack. A missing backend's signal is off. */
async function otelEnvironment({ backends }: LocalPlan, searches: Searches): Promise<Record<string, string>> {
  const { program } = searches.prometheus;
  const flags = program ? await supportedOptionalArgs(backends.prometheus.bundle, program) : [];
  const endpoints = {
    TRACES: searches.tempo.program && `${LOOPBACK}:${backends.tempo.ports.otlp}/v1/traces`,
    LOGS: searches.loki.program && `${backends.loki.address}/otlp/v1/logs`,
    METRICS:
      flags.includes('--web.enable-otlp-receiver') && `${backends.prometheus.address}/api/v1/otlp/v1/metrics`,
  };
  const signals = Object.entries(endpoints).map(([signal, endpoint]) =>
    endpoint
      ? [`OTEL_EXPORTER_OTLP_${signal}_ENDPOINT`, `http://${endpoint}`]
      : [`OTEL_${signal}_EXPORTER`, 'none'],
  );
  return { OTEL_EXPORTER_OTLP_PROTOCOL: 'http/protobuf', ...Object.fromEntries(signals) };
}

/** The stack's outputs. They are known only once the programs have been got, so Terraform reads them from a file. */
export async function outputsOf(plan: LocalPlan, searches: Searches) {
  const urls = BACKENDS.map((backend) => [
    `${backend}_url`,
    searches[backend].program ? `http://${plan.backends[backend].address}` : 'missing',
  ]);
  const otelEnv = await otelEnvironment(plan, searches);
  const missing = BACKENDS.flatMap((backend) =>
    searches[backend].program ? [] : [missingProgram(backend, searches[backend].reasons)],
  );
  const notes = [...missing, ...plan.warnings].map(({ place, cause, mend }) => `${place}: ${cause} ${mend}`);
  if (plan.pushedServices.length > 0 && otelEnv.OTEL_METRICS_EXPORTER) {
    notes.push(
      `This build of Prometheus has no OTLP receiver, so ${plan.pushedServices.join(', ')} cannot send metrics that way. ` +
        "Use the publisher's Prometheus 3, or let the service be scraped.",
    );
  }
  return {
    ...(Object.fromEntries(urls) as Record<string, string>),
    grafana_login: searches.grafana.program
      ? `admin, with the password in ${secretPath(plan.dir, GRAFANA_PASSWORD)}`
      : 'missing',
    otel_env: otelEnv,
    notes,
  };
}

export type Outputs = Awaited<ReturnType<typeof outputsOf>>;
