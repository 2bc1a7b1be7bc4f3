import type { Format } from '../serve/exposition.js';
import type { PlainFamily } from '../store/plain.js';

export type FromWorker =
  /** Answers the `collect` with this id, or comes unasked. A worker's last report is `final`. */
  | { type: 'report'; families: readonly PlainFamily[]; id?: number; final?: boolean }
  | { type: 'scrape'; id: number; format: Format; scraper: string | undefined };

export type FromPrimary =
  { type: 'welcome' } | { type: 'collect'; id: number } | { type: 'page'; id: number; chunks: string[] };

interface Channel {
  send?(message: object, handle: undefined, options: undefined, callback: () => void): unknown;
}

/** The app's own messages share the channel, so ours carry the service's name under one key. */
export function isFor<Message>(service: string, message: unknown): message is Message {
  return (message as { tidegauge?: unknown } | null)?.tidegauge === service;
}

/** Never fails: with a callback, a closed channel raises no 'error' event in the app. */
export function send(channel: Channel, service: string, message: FromWorker | FromPrimary): Promise<void> {
  return new Promise<void>((resolve) => {
    channel.send?.({ tidegauge: service, ...message }, undefined, undefined, () => resolve());
  }).catch(() => {});
}
