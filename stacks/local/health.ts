import type { Backend } from '../../lib/service/project.js';

const READY_PATHS: Readonly<Record<Backend, string>> = {
  prometheus: '/-/ready',
  alertmanager: '/-/ready',
  loki: '/ready',
  tempo: '/ready',
  grafana: '/api/health',
};

export type Health = 'ready' | 'starting' | 'silent';

export async function probe(backend: Backend, address: string): Promise<Health> {
  try {
    const response = await fetch(`http://${address}${READY_PATHS[backend]}`, {
      signal: AbortSignal.timeout(10_000),
    });
    await response.arrayBuffer();
    return response.ok ? 'ready' : 'starting';
  } catch {
    return 'silent';
  }
}

/** How Prometheus's or Alertmanager's latest reload went, and when the latest good one was. */
export async function reloadState(
  backend: Backend,
  address: string,
): Promise<{ succeeded: boolean; at: number }> {
  const text = await fetch(`http://${address}/metrics`, { signal: AbortSignal.timeout(10_000) })
    .then((response) => response.text())
    .catch(() => '');
  const read = (name: string) =>
    Number(new RegExp(`^${backend}_config_last_reload_${name} (\\S+)`, 'm').exec(text)?.[1]);
  return { succeeded: read('successful') !== 0, at: read('success_timestamp_seconds') };
}
