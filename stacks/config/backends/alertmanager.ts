import type { ResolvedConfig } from '../config.js';
import type { BackendBundle, Site } from '../site.js';
import { toYaml } from '../to-yaml.js';

export function renderAlertmanager(_config: ResolvedConfig, site: Site): BackendBundle {
  const main = { route: { receiver: 'unrouted' }, receivers: [{ name: 'unrouted' }] };
  return {
    files: { 'alertmanager.yaml': toYaml(main) },
    args: [
      `--config.file=${site.configDir}/alertmanager.yaml`,
      `--storage.path=${site.dataDir('alertmanager')}`,
      `--web.listen-address=${site.listenHost}:${site.ports.alertmanager}`,
      `--web.external-url=http://${site.address('alertmanager')}`,
      // Empty turns off gossip, which would listen on every interface.
      '--cluster.listen-address=',
    ],
  };
}
