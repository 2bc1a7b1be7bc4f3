import { InputError } from '../lib/service/problems.js';

export type Labels = Readonly<Record<string, string>>;

export interface Sample {
  readonly labels: Labels;
  readonly value: number;
}

export interface Series {
  readonly labels: Labels;
  readonly points: readonly (readonly [seconds: number, value: number])[];
}

export interface Target {
  readonly labels: Labels;
  readonly health: string;
  readonly lastError: string;
  readonly scrapeUrl: string;
}

type RawPoint = [number, string];

function toNumber(text: string): number {
  return Number(text.replace(/Inf$/, 'Infinity'));
}

/** Prometheus's HTTP API. A server that is away, or refuses a query, is an InputError. */
export class PrometheusApi {
  readonly url: string;

  constructor(
    url: string,
    private readonly timeoutSeconds = 120,
  ) {
    this.url = url.replace(/\/+$/, '');
  }

  /** The `data` of `/api/v1/<path>`. With `form`, it is a POST, which has room for long queries. */
  async call<Data>(path: string, form?: Record<string, string>): Promise<Data> {
    const refuse = (cause: string, mend: string) => new InputError({ place: this.url, cause, mend });
    const response = await fetch(`${this.url}/api/v1/${path}`, {
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
      signal: AbortSignal.timeout(this.timeoutSeconds * 1000),
    }).catch((error: Error & { cause?: { code?: string } }) => {
      const cause = `Prometheus does not answer (${error.cause?.code ?? error.message}).`;
      throw refuse(cause, 'Check the URL, or start the stack with `cdktf deploy`.');
    });
    const body = (await response.json().catch(() => undefined)) as {
      status?: string;
      data: Data;
      error?: string;
    };
    if (body?.status === 'success') return body.data;
    if (body?.error)
      throw refuse(`Prometheus refused the request: ${body.error}`, `Check ${form?.query ?? path}`);
    throw refuse(`The answer (HTTP ${response.status}) is not from Prometheus's API.`, 'Check the URL.');
  }

  async activeTargets(): Promise<Target[]> {
    return (await this.call<{ activeTargets: Target[] }>('targets?state=active')).activeTargets;
  }

  /** An instant query, now or at `time` in seconds. */
  async query(query: string, time?: number): Promise<Sample[]> {
    const data = await this.call<
      | { resultType: 'scalar'; result: RawPoint }
      | { resultType: 'vector'; result: { metric: Labels; value: RawPoint }[] }
    >('query', { query, ...(time !== undefined && { time: String(time) }) });
    if (data.resultType === 'scalar') return [{ labels: {}, value: toNumber(data.result[1]) }];
    return data.result.map(({ metric, value }) => ({ labels: metric, value: toNumber(value[1]) }));
  }

  /** One range query, all in seconds. Prometheus allows it 11,000 points a series. */
  async queryRange(
    query: string,
    { start, end, step }: Record<'start' | 'end' | 'step', number>,
  ): Promise<Series[]> {
    const form = { query, start: String(start), end: String(end), step: String(step) };
    const { result } = await this.call<{ result: { metric: Labels; values: RawPoint[] }[] }>(
      'query_range',
      form,
    );
    return result.map(({ metric, values }) => ({
      labels: metric,
      points: values.map(([time, value]) => [time, toNumber(value)] as const),
    }));
  }
}
