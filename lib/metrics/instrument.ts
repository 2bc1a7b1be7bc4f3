import type { Server } from 'node:http';
import { performance } from 'node:perf_hooks';
import { runtime } from '../service/builtins/runtime.js';
import { checkService } from '../service/check-service.js';
import { InputError } from '../service/problems.js';
import { DEFAULT_METRICS_PORT, type Service } from '../service/service.js';
import { boundsNeededBySlos } from '../service/slos/index.js';
import { exchangeOf } from './http/exchange.js';
import { DEFAULT_IGNORED, ignoring } from './http/ignore.js';
import { measureInbound } from './http/inbound.js';
import { hono, koa } from './http/middleware.js';
import { measureOutbound } from './http/outbound.js';
import { checkOptions, type InstrumentOptions } from './options.js';
import { measureRuntime } from './runtime.js';
import { type Hooks, SEAM, type Seam } from './seam.js';
import { expose } from './serve/exposition.js';
import { metricsHandler, type Page } from './serve/handler.js';
import { defaultHost, listen } from './serve/listen.js';
import { Store } from './store/store.js';
import type { Telemetry } from './telemetry.js';
import { detectVersion } from './version.js';
import { measureWork } from './work.js';

/**
 * Starts measuring HTTP servers, outbound calls and the runtime, and gives the service's typed metrics.
 * @example
 * const telemetry = instrument(shop);
 * telemetry.metrics.orders.inc({ plan: 'pro' });
 * await telemetry.listen();
 */
export function instrument<Definition extends Service>(
  service: Definition,
  options: InstrumentOptions = {},
): Telemetry<Definition> {
  const problems = [...checkService(service), ...checkOptions(options)];
  if (problems.length > 0) throw new InputError(problems);
  const store = new Store();
  const hooks: Hooks = {};
  const version = options.version ?? detectVersion();
  const flushes: (() => unknown)[] = [];
  const stops: (() => void)[] = [];
  const servers: Server[] = [];
  const metrics = Object.entries(service.metrics).map(([key, metric]) => [key, store.metric(metric)]);
  store.metric(runtime.info).set({ service_version: version }, 1);
  store.metric(runtime.startTime).set(Math.round(performance.timeOrigin) / 1000);
  if (options.measure?.inbound !== false) {
    const ignores = ignoring([...DEFAULT_IGNORED, ...(options.ignore ?? [])]);
    const bounds = boundsNeededBySlos(service, 'requests');
    stops.push(measureInbound(store, hooks, { ignores, bounds, route: options.route }));
  }
  if (options.measure?.outbound !== false) stops.push(measureOutbound(store, hooks));
  if (options.measure?.runtime !== false) stops.push(measureRuntime(store, hooks));
  const page: Page = async (format, zeroAfter) => {
    await store.collect();
    return (function* () {
      yield* expose(store.families, format, zeroAfter);
      if (format === 'openmetrics') yield '# EOF\n';
    })();
  };
  const handler = metricsHandler(page, options.token?.trim(), store.warn);
  const seam: Seam = {
    service,
    version,
    hooks,
    warn: store.warn,
    metric: (definition) => store.metric(definition),
    setExemplarSource(source) {
      store.activeTrace = source;
    },
    onShutdown: (hook) => void flushes.push(hook),
  };
  const telemetry: Telemetry<Definition> = {
    metrics: Object.fromEntries(metrics),
    handler,
    koa,
    hono,
    ...measureWork(service, store, hooks),
    setRoute(request, template) {
      const exchange = exchangeOf(request);
      if (exchange) exchange.named = template;
    },
    async listen({ port = service.port ?? DEFAULT_METRICS_PORT, host = defaultHost(process.env) } = {}) {
      const { server, ...listening } = await listen(new Map([['/metrics', handler]]), { port, host });
      servers.push(server);
      return listening;
    },
    async shutdown() {
      await Promise.allSettled(flushes.splice(0).map(async (flush) => flush()));
      for (const stop of stops.splice(0)) stop();
      for (const server of servers.splice(0)) server.close().closeAllConnections();
    },
  };
  return Object.assign(telemetry, { [SEAM]: seam });
}
