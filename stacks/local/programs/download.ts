import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import { InputError } from '../../../lib/service/problems.js';
import type { Release } from './catalog.js';
import { Unavailable } from './identify.js';
import { progressBar } from './progress.js';

const ANSWER_WITHIN_MS = 5000;
const STALL_LIMIT_MS = 30_000;

/** A mirror serves each publisher's files under the publisher's host name. */
function locate(url: string): string {
  const { TIDEGAUGE_MIRROR, TIDEGAUGE_OFFLINE } = process.env;
  if (TIDEGAUGE_MIRROR) return url.replace('https://', () => `${TIDEGAUGE_MIRROR.replace(/\/+$/, '')}/`);
  if (TIDEGAUGE_OFFLINE && TIDEGAUGE_OFFLINE !== '0') {
    throw new Unavailable("TIDEGAUGE_OFFLINE is set, so the publisher's site was not asked");
  }
  return url;
}

async function receive(url: string, take: (chunk: Uint8Array, total: number) => unknown): Promise<void> {
  const abort = new AbortController();
  let timer = setTimeout(() => abort.abort(new Error('no answer in time')), ANSWER_WITHIN_MS);
  try {
    const response = await fetch(url, { signal: abort.signal });
    if (!response.ok || !response.body) throw new Error(`HTTP ${response.status}`);
    clearTimeout(timer);
    timer = setTimeout(() => abort.abort(new Error('the transfer stalled')), STALL_LIMIT_MS);
    for await (const chunk of response.body) {
      timer.refresh();
      await take(chunk, Number(response.headers.get('content-length')));
    }
  } catch (error) {
    const { message, cause } = error as Error & { cause?: { code?: string } };
    throw new Unavailable(`${url} could not be fetched (${cause?.code ?? message})`);
  } finally {
    clearTimeout(timer);
    abort.abort();
  }
}

async function publishedChecksum(url: string, file: string): Promise<string> {
  const chunks: Uint8Array[] = [];
  await receive(url, (chunk) => chunks.push(chunk));
  const lines = [
    ...Buffer.concat(chunks)
      .toString()
      .matchAll(/^([0-9a-f]{64})(?:[ \t]+\*?(\S+))?\s*$/gim),
  ];
  // A file about one archive may hold the sum alone.
  const line = lines.find(([, , name]) => (name ? basename(name) === file : lines.length === 1));
  if (!line?.[1]) throw new Unavailable(`${url} has no checksum for ${file}`);
  return line[1].toLowerCase();
}

/** Downloads a release's archive to `path`. A wrong checksum is an error, never a reason to try elsewhere. */
export async function download(release: Release, path: string, label: string): Promise<void> {
  const url = locate(release.archive);
  const expected = await publishedChecksum(locate(release.checksums), basename(release.archive));
  const hash = createHash('sha256');
  const file = await open(path, 'w');
  let bar: ReturnType<typeof progressBar> | undefined;
  let received = 0;
  try {
    await receive(url, (chunk, total) => {
      received += chunk.length;
      bar ??= progressBar(label, total);
      bar.update(received);
      hash.update(chunk);
      return file.appendFile(chunk);
    });
  } finally {
    bar?.end();
    await file.close();
  }
  const actual = hash.digest('hex');
  if (actual !== expected) {
    throw new InputError({
      place: url,
      cause: `The download has the checksum ${actual}, but ${expected} is published. Nothing was installed.`,
      mend: 'Try again. If it stays wrong, something between you and the publisher is altering the file.',
    });
  }
}
