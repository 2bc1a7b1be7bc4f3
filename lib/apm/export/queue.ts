import { gzipSync } from 'node:zlib';
import { warnOnce } from '../guard.js';
import { Backlog, type BacklogOptions, type Encoded } from './backlog.js';
import { type Answer, type Destination, Poster } from './post.js';
import type { Parcel } from './post-sync.js';

export interface QueueOptions<Item> extends BacklogOptions<Item> {
  readonly destination: Destination;
  /** How long an item may wait for its batch to fill. */
  readonly delayMs: number;
  readonly gzip?: boolean;
  /** How many items of an accepted batch the answer says were refused. */
  refused?(answer: Buffer): number;
}

interface Batch extends Encoded {
  attempts: number;
}

const MOST_ATTEMPTS = 5;
const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 30_000;
/** The statuses that OTLP says to retry. */
const TEMPORARY = new Set([429, 502, 503, 504]);

/** A bounded queue that posts one batch at a time, backs off while that fails, and counts what it drops. */
export class ExportQueue<Item> {
  private readonly poster: Poster;
  private readonly backlog: Backlog<Item>;
  private batch: Batch | undefined;
  private sending: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private failures = 0;
  private overflowed = false;
  private closed = false;

  constructor(private readonly options: QueueOptions<Item>) {
    this.poster = new Poster(options.destination);
    this.backlog = new Backlog(options);
  }

  add(item: Item, bytes: number): void {
    const wasFull = this.backlog.hasFullBatch;
    if (this.closed) {
      this.options.dropped('shutdown', 1);
    } else if (!this.backlog.add(item, bytes)) {
      this.options.dropped('queue_full', 1);
      if (!this.overflowed) this.warn('it is not keeping up');
      this.overflowed = true;
    } else if (!this.sending) {
      if (!this.timer || (!wasFull && this.backlog.hasFullBatch && this.failures === 0)) this.schedule();
    }
  }

  /** Sends what is queued now, and gives up at the first failure. The caller sets the deadline. */
  async flush(): Promise<void> {
    await this.sending;
    let left = this.backlog.count + (this.batch?.count ?? 0);
    while (left > 0 && !this.closed) {
      const sent = this.send();
      left -= this.batch?.count ?? left;
      await sent;
      if (this.batch) return;
    }
  }

  /** Empties the queue into parcels, for a process that is about to end. */
  takeAll(): Parcel[] {
    const parcels: Parcel[] = [];
    for (let batch = this.batch ?? this.nextBatch(); batch; batch = this.nextBatch()) {
      parcels.push({ destination: this.options.destination, body: batch.body });
    }
    this.batch = undefined;
    return parcels;
  }

  close(): void {
    const lost = this.backlog.count + (this.batch?.count ?? 0);
    if (lost > 0) {
      this.options.dropped('shutdown', lost);
      this.warn('it did not answer before the shutdown deadline');
    }
    this.closed = true;
    this.batch = undefined;
    this.backlog.clear();
    clearTimeout(this.timer);
    this.poster.close();
  }

  private schedule(pauseMs = this.backlog.hasFullBatch ? 0 : this.options.delayMs): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send(), pauseMs).unref();
  }

  private nextBatch(): Batch | undefined {
    const batch = this.backlog.takeBatch();
    if (!batch) return undefined;
    const body = this.options.gzip ? gzipSync(batch.body, { level: 1 }) : batch.body;
    return { body, count: batch.count, attempts: 0 };
  }

  private send(): Promise<void> | undefined {
    if (this.sending) return this.sending;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.batch ??= this.nextBatch();
    const { batch } = this;
    if (!batch) return undefined;
    this.sending = this.poster.post(batch.body).then((answer) => {
      this.sending = undefined;
      if (this.batch === batch) this.settle(batch, answer);
    });
    return this.sending;
  }

  private settle(batch: Batch, answer: Answer): void {
    if ('failure' in answer || TEMPORARY.has(answer.status)) {
      this.warn('failure' in answer ? answer.failure : `status ${answer.status}`);
      if (++batch.attempts >= MOST_ATTEMPTS) {
        this.options.dropped('unreachable', batch.count);
        this.batch = undefined;
      }
      // Jitter keeps a fleet from returning all at once.
      const pauseMs = FIRST_PAUSE_MS * 2 ** this.failures++ * (0.75 + Math.random() / 2);
      const askedMs = 'failure' in answer ? 0 : answer.retryAfterMs;
      this.schedule(Math.min(Math.max(pauseMs, askedMs), LONGEST_PAUSE_MS));
      return;
    }
    const refused = answer.status < 300 ? (this.options.refused?.(answer.body) ?? 0) : batch.count;
    if (refused > 0) {
      this.options.dropped('rejected', Math.min(refused, batch.count));
      const said = answer.body.toString('latin1', 0, 300).replace(/[^ -~]+/g, ' ');
      this.warn(`status ${answer.status} ${said}`.trim());
    }
    this.failures = 0;
    this.batch = undefined;
    if (this.backlog.count > 0) this.schedule();
  }

  private warn(reason: string): void {
    warnOfReceiver(this.options.destination, reason);
  }
}

/** Names only the origin: a webhook's path is often its secret. */
export function warnOfReceiver({ url }: Destination, reason: string): void {
  const { origin } = new URL(url);
  const consequence = 'The app is not affected; tidegauge_apm_dropped_total counts what is lost.';
  warnOnce(origin, `Telemetry is not reaching ${origin}: ${reason}. ${consequence}`);
}
