import { alertmanagerConfig } from '../../../alerts/delivery/routes.js';
import type { SecretReference } from '../../../lib/service/secret.js';
import type { ResolvedConfig } from '../config.js';
import type { BackendBundle, Site } from '../site.js';
import { toYaml } from '../to-yaml.js';

export function renderAlertmanager(config: ResolvedConfig, site: Site): BackendBundle {
  const secrets: Record<string, SecretReference> = {};
  const main = alertmanagerConfig(config.alerting, (name, reference) => {
    secrets[name] = reference;
    return site.secretFile(name);
  });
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
    secrets,
  };
}
