import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Resource } from '@opentelemetry/resources';
import type { Seam } from '../metrics/seam.js';
import { apm } from '../service/builtins/apm.js';
import { attributeLengthLimit, otlpSettings, sampling } from './environment.js';
import { Exporters } from './export/exporters.js';
import { logTransport, spanTransport } from './export/otlp.js';
import { warnOnce } from './guard.js';
import { Log } from './logs/log.js';
import type { Settings } from './options.js';
import { resources } from './otel.js';
import { Secrets } from './redact/text.js';
import { exportedSpan, LONGEST_ATTRIBUTE, spanSize } from './traces/exported-span.js';
import type { SpanOutlet } from './traces/keeper.js';
import { appHasSdk, Tracing } from './traces/tracing.js';

type Dropped = (reason: string, count: number) => void;

/** What every part of the APM works with. */
export interface Core {
  readonly seam: Seam;
  readonly settings: Settings;
  readonly secrets: Secrets;
  readonly exporters: Exporters;
  readonly tracing: Tracing;
  readonly log: Log;
  dropsOf(signal: 'traces' | 'logs' | 'errors'): Dropped;
}

function describeProcess({ service, version }: Seam): Resource {
  const resource = resources
    .resourceFromAttributes({
      'service.name': service.name,
      'service.instance.id': randomUUID(),
      'host.name': hostname(),
      'process.pid': process.pid,
    })
    .merge(resources.detectResources({ detectors: [resources.envDetector] }))
    .merge(resources.resourceFromAttributes({ 'service.version': version }));
  const name = resource.attributes['service.name'];
  if (name !== service.name) {
    const effect = `dashboards look for "${service.name}", and will not find its logs and traces`;
    warnOnce('service.name', `The environment names this service "${name}", but ${effect}.`);
  }
  return resource;
}

function openSpanOutlet(exporters: Exporters, secrets: Secrets, dropped: Dropped): SpanOutlet | undefined {
  const settings = otlpSettings('traces');
  if (!settings) return undefined;
  const queue = exporters.open({ ...spanTransport(settings), dropped });
  const longest = Math.min(attributeLengthLimit(), LONGEST_ATTRIBUTE);
  return {
    send(span) {
      const exported = exportedSpan(span, secrets, longest);
      queue.add(exported, spanSize(exported));
    },
    dropped,
  };
}

export function createCore(seam: Seam, settings: Settings): Core {
  const drops = seam.metric(apm.dropped);
  const dropsOf: Core['dropsOf'] = (signal) => (reason, count) => drops.inc({ signal, reason }, count);
  const secrets = new Secrets(settings.redact);
  const exporters = new Exporters(settings.deadlineMs);
  const resource = describeProcess(seam);
  const ownSdk = appHasSdk()
    ? undefined
    : {
        resource,
        chores: exporters.chores,
        sampling: sampling(settings.ratio),
        outlet: openSpanOutlet(exporters, secrets, dropsOf('traces')),
      };
  const logs = otlpSettings('logs');
  const log = new Log(logs && exporters.open({ ...logTransport(logs), dropped: dropsOf('logs') }), resource);
  // So that a healthy service shows zero, not "no data".
  for (const signal of ['traces', 'logs']) drops.labels({ signal, reason: 'queue_full' });
  return { seam, settings, secrets, exporters, tracing: new Tracing(ownSdk), log, dropsOf };
}
