import type { ResolvedConfig } from '../config.js';
import type { BackendBundle, Site } from '../site.js';

/** The stack supplies GF_SECURITY_ADMIN_PASSWORD and GF_SECURITY_SECRET_KEY, and Grafana's home folder. */
export function renderGrafana(
  _config: ResolvedConfig,
  site: Site,
  dashboards: Record<string, string>,
): BackendBundle {
  return {
    files: { ...dashboards },
    args: ['server', `--config=${site.configDir}/grafana/grafana.ini`],
    env: {
      GF_PATHS_DATA: site.dataDir('grafana'),
      GF_PATHS_PROVISIONING: `${site.configDir}/grafana/provisioning`,
    },
  };
}
