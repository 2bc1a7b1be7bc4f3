import type { Format } from './exposition.js';

/** The highest quality that an Accept or Accept-Encoding header gives to any of `names`. */
function quality(header: string | undefined, names: readonly string[]): number {
  let best = 0;
  for (const offer of header?.toLowerCase().split(',') ?? []) {
    const [name = '', ...parameters] = offer.split(';').map((part) => part.trim());
    const weight = parameters.find((parameter) => parameter.startsWith('q='))?.slice(2) ?? 1;
    if (names.includes(name)) best = Math.max(best, Number(weight) || 0);
  }
  return best;
}

export function chooseFormat(accept: string | undefined): Format {
  const open = quality(accept, ['application/openmetrics-text']);
  return open > 0 && open >= quality(accept, ['text/plain']) ? 'openmetrics' : 'text';
}

export function acceptsGzip(acceptEncoding: string | undefined): boolean {
  return quality(acceptEncoding, ['gzip']) > 0;
}
