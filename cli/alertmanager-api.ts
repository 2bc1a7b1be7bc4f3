import { parse } from 'yaml';
import { InputError } from '../lib/service/problems.js';

export interface ActiveAlert {
  readonly receivers: readonly { readonly name: string }[];
  readonly status: { readonly silencedBy: readonly string[] };
}

/** Since Alertmanager started, for one kind of receiver. */
export interface DeliveryCounts {
  /** Notifications begun, each of which makes requests until one succeeds. */
  readonly begun: number;
  readonly accepted: number;
  readonly failed: number;
}

/** Alertmanager's HTTP API. A server that is away, or refuses a request, is an InputError. */
export class AlertmanagerApi {
  readonly url: string;

  constructor(url: string) {
    this.url = url.replace(/\/+$/, '');
  }

  async post(alert: object): Promise<void> {
    const headers = { 'content-type': 'application/json' };
    await this.text('/api/v2/alerts', { method: 'POST', headers, body: JSON.stringify([alert]) });
  }

  async find(label: string, value: string): Promise<ActiveAlert | undefined> {
    const filter = new URLSearchParams({ filter: `${label}="${value}"` });
    return (await this.json<ActiveAlert[]>(`/api/v2/alerts?${filter}`))[0];
  }

  /** The kind of each integration of these receivers, such as `slack`, in the config that is running. */
  async integrationsOf(names: readonly string[]): Promise<string[]> {
    const { config } = await this.json<{ config: { original: string } }>('/api/v2/status');
    const { receivers } = parse(config.original) as { receivers: Record<string, string | unknown[]>[] };
    return receivers
      .filter(({ name }) => names.includes(String(name)))
      .flatMap((receiver) => Object.entries(receiver))
      .flatMap(([key, list]) => (Array.isArray(list) ? list.map(() => key.replace(/_configs$/, '')) : []));
  }

  /** Reads the counters once, and returns the lookup by kind. */
  async deliveryCounts(): Promise<(kind: string) => DeliveryCounts> {
    const lines = (await this.text('/metrics')).split('\n');
    const total = (metric: string, kind: string) =>
      lines
        .filter(
          (line) => line.startsWith(`alertmanager_${metric}{`) && line.includes(`integration="${kind}"`),
        )
        .reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
    return (kind) => {
      const failed = total('notification_requests_failed_total', kind);
      const accepted = total('notification_requests_total', kind) - failed;
      return { begun: total('notifications_total', kind), accepted, failed };
    };
  }

  private refusal(cause: string): InputError {
    return new InputError({
      place: this.url,
      cause,
      mend: 'Check --url, or start the stack with `cdktf deploy`.',
    });
  }

  private async text(path: string, request: RequestInit = {}): Promise<string> {
    const response = await fetch(this.url + path, { ...request, signal: AbortSignal.timeout(30_000) }).catch(
      (error: Error & { cause?: { code?: string } }) => {
        throw this.refusal(`Alertmanager does not answer (${error.cause?.code ?? error.message}).`);
      },
    );
    if (!response.ok) throw this.refusal(`The answer to ${path} is HTTP ${response.status}.`);
    return response.text();
  }

  private async json<Body>(path: string): Promise<Body> {
    const text = await this.text(path);
    try {
      return JSON.parse(text);
    } catch {
      throw this.refusal("The answer is not from Alertmanager's API.");
    }
  }
}
