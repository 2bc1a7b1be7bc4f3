import type { Backend } from '../../../lib/service/project.js';
import { VERSIONS } from '../../config/versions.js';

export type ProgramName = Backend | 'terraform' | 'tofu';

/** Named as Go names them, which is how all the publishers do. */
export interface Platform {
  readonly os: string;
  readonly arch: string;
}

export interface Release {
  readonly archive: string;
  readonly checksums: string;
}

export interface ProgramSpec {
  readonly title: string;
  /** What it is called on PATH or inside a package. */
  readonly commands: readonly string[];
  /** Finds the version in what `--version` prints, and fails to for any other program. */
  readonly banner: RegExp;
  /** The tool beside it that checks its configuration. */
  readonly checker?: string;
  readonly debian?: readonly string[];
  readonly conda?: string;
  readonly homepage: string;
  release(version: string, platform: Platform): Release | undefined;
}

const goBanner = (name: string) => new RegExp(`^${name}, version \\D*(\\d+\\.\\d+\\.\\d+)`, 'm');

function onGitHub(repository: string, version: string, archive: string, checksums: string): Release {
  const folder = `https://github.com/${repository}/releases/download/v${version}`;
  return { archive: `${folder}/${archive}`, checksums: `${folder}/${checksums}` };
}

function prometheusRelease(name: string): ProgramSpec['release'] {
  return (version, { os, arch }) =>
    onGitHub(`prometheus/${name}`, version, `${name}-${version}.${os}-${arch}.tar.gz`, 'sha256sums.txt');
}

export const CATALOG: Readonly<Record<ProgramName, ProgramSpec>> = {
  terraform: {
    title: 'Terraform',
    commands: ['terraform'],
    banner: /^Terraform v(\d+\.\d+\.\d+)/m,
    conda: `terraform=${VERSIONS.terraform.pinned}`,
    homepage: 'https://developer.hashicorp.com/terraform/install',
    release(version, { os, arch }) {
      const stem = `https://releases.hashicorp.com/terraform/${version}/terraform_${version}`;
      return { archive: `${stem}_${os}_${arch}.zip`, checksums: `${stem}_SHA256SUMS` };
    },
  },
  tofu: {
    title: 'OpenTofu',
    // It is often installed under Terraform's name, for tools that call that.
    commands: ['tofu', 'terraform'],
    banner: /^OpenTofu v(\d+\.\d+\.\d+)/m,
    conda: `opentofu=${VERSIONS.tofu.pinned}`,
    homepage: 'https://opentofu.org/docs/intro/install/',
    release: (version, { os, arch }) =>
      onGitHub(
        'opentofu/opentofu',
        version,
        `tofu_${version}_${os}_${arch}.tar.gz`,
        `tofu_${version}_SHA256SUMS`,
      ),
  },
  prometheus: {
    title: 'Prometheus',
    commands: ['prometheus'],
    banner: goBanner('prometheus'),
    checker: 'promtool',
    // Debian 13 moved promtool to a package of its own. conda-forge's Prometheus is too old.
    debian: ['prometheus', 'promtool'],
    homepage: 'https://prometheus.io/download/',
    release: prometheusRelease('prometheus'),
  },
  alertmanager: {
    title: 'Alertmanager',
    commands: ['alertmanager', 'prometheus-alertmanager'],
    banner: goBanner('alertmanager'),
    checker: 'amtool',
    debian: ['prometheus-alertmanager'],
    homepage: 'https://prometheus.io/download/',
    release: prometheusRelease('alertmanager'),
  },
  loki: {
    title: 'Loki',
    commands: ['loki'],
    banner: goBanner('loki'),
    homepage: 'https://grafana.com/docs/loki/latest/setup/install/local/',
    release: (version, { os, arch }) =>
      onGitHub('grafana/loki', version, `loki-${os}-${arch}.zip`, 'SHA256SUMS'),
  },
  tempo: {
    title: 'Tempo',
    commands: ['tempo'],
    banner: goBanner('tempo'),
    homepage: 'https://github.com/grafana/tempo/releases',
    release: (version, { os, arch }) =>
      os === 'linux'
        ? onGitHub('grafana/tempo', version, `tempo_${version}_${os}_${arch}.tar.gz`, 'SHA256SUMS')
        : undefined,
  },
  grafana: {
    title: 'Grafana',
    commands: ['grafana'],
    banner: /^grafana version (\d+\.\d+\.\d+)/m,
    homepage: 'https://grafana.com/grafana/download?edition=oss',
    release(version, { os, arch }) {
      const archive = `https://dl.grafana.com/oss/release/grafana-${version}.${os}-${arch}.tar.gz`;
      return { archive, checksums: `${archive}.sha256` };
    },
  },
};

export function thisPlatform(): Platform {
  return { os: process.platform, arch: process.arch === 'x64' ? 'amd64' : process.arch };
}
