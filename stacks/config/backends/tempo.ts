import type { ResolvedConfig } from '../config.js';
import type { BackendBundle, Site } from '../site.js';
import { toYaml } from '../to-yaml.js';

function traceStore(site: Site) {
  const { objectStorage } = site;
  if (!objectStorage) return { backend: 'local', local: { path: `${site.dataDir('tempo')}/blocks` } };
  const { region, buckets } = objectStorage;
  return { backend: 's3', s3: { bucket: buckets.tempo, region, endpoint: `s3.${region}.amazonaws.com` } };
}

export function tempoConfig(config: ResolvedConfig, site: Site) {
  const dataDir = site.dataDir('tempo');
  const ring = { kvstore: { store: 'inmemory' }, instance_addr: '127.0.0.1' };
  const compaction = { block_retention: `${config.retentionSeconds.traces}s` };
  return {
    usage_report: { reporting_enabled: false },
    server: {
      http_listen_address: site.listenHost,
      http_listen_port: site.ports.tempo,
      // Its parts talk only to each other.
      grpc_listen_address: '127.0.0.1',
      grpc_listen_port: site.ports.tempoGrpc,
      log_level: 'warn',
    },
    distributor: {
      receivers: { otlp: { protocols: { http: { endpoint: `${site.listenHost}:${site.ports.otlp}` } } } },
    },
    // By default, search leaves out the last 30 seconds.
    query_frontend: { query_end_cutoff: '1s' },
    live_store: {
      // The default id is the host's name, which a new container or network changes.
      ring: { ...ring, instance_id: 'tempo-0' },
      partition_ring: { kvstore: ring.kvstore },
      wal: { path: `${dataDir}/live-store` },
      shutdown_marker_dir: `${dataDir}/shutdown-marker`,
    },
    backend_scheduler: { local_work_path: `${dataDir}/scheduler`, provider: { compaction: { compaction } } },
    backend_worker: { compaction, finish_on_shutdown_timeout: '1s' },
    metrics_generator: {
      ring,
      storage: {
        path: `${dataDir}/generator`,
        remote_write: [{ url: `http://${site.address('prometheus')}/api/v1/write` }],
        remote_write_flush_deadline: '2s',
      },
    },
    storage: { trace: { ...traceStore(site), wal: { path: `${dataDir}/wal` } } },
    overrides: { defaults: { metrics_generator: { processors: ['service-graphs'] } } },
  };
}

export function renderTempo(
  config: ResolvedConfig,
  site: Site,
  main: object = tempoConfig(config, site),
): BackendBundle {
  return { files: { 'tempo.yaml': toYaml(main) }, args: [`-config.file=${site.configDir}/tempo.yaml`] };
}
