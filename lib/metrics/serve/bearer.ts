import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** Digests have one length, as a comparison in constant time needs. */
const digest = (text: string) => createHash('sha256').update(text).digest();

export function hasBearerToken(request: IncomingMessage, token: string): boolean {
  const given = /^bearer +(.*)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
  return timingSafeEqual(digest(given), digest(token));
}
