import { guarded, type Stop, warnSynchronously } from '../guard.js';
import { Chores } from './chores.js';
import { postSync } from './post-sync.js';
import { ExportQueue, type QueueOptions, warnOfReceiver } from './queue.js';

/** The share of the deadline spent waiting; the rest is for the process to end in. */
const WAITING_SHARE = 0.75;
const SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** All the queues of one app, flushed together under one deadline. */
export class Exporters {
  /** What has yet to reach a queue. */
  readonly chores = new Chores();
  private readonly queues: Pick<ExportQueue<unknown>, 'flush' | 'takeAll' | 'close'>[] = [];
  private readonly waitMs: number;

  constructor(deadlineMs: number) {
    this.waitMs = deadlineMs * WAITING_SHARE;
  }

  open<Item>(options: QueueOptions<Item>): ExportQueue<Item> {
    const queue = new ExportQueue(options);
    this.queues.push(queue);
    return queue;
  }

  async flush(): Promise<void> {
    this.chores.doAll();
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise((resolve) => {
      timer = setTimeout(resolve, this.waitMs);
    });
    await Promise.race([Promise.all(this.queues.map((queue) => queue.flush())), deadline]);
    clearTimeout(timer);
  }

  async close(): Promise<void> {
    await this.flush();
    this.chores.doAll();
    for (const queue of this.queues) queue.close();
  }

  /** Flushes when the process ends in any way that runs code, and leaves that way as it was. */
  watchExit(onSignals: boolean): Stop {
    if (this.queues.length === 0) return () => {};
    const flushNow = guarded('The flush at exit', () => {
      warnSynchronously();
      this.chores.doAll();
      const parcels = this.queues.flatMap((queue) => queue.takeAll());
      for (const lost of postSync(parcels, this.waitMs)) {
        warnOfReceiver(lost.destination, 'it did not take the last batch before the process ended');
      }
    });
    // It runs first and only once, so a listener that counts the others sees what it would have seen.
    const onSignal = (signal: NodeJS.Signals) => {
      if (process.listenerCount(signal) > 0) return void this.flush();
      flushNow();
      process.kill(process.pid, signal);
    };
    process.on('exit', flushNow);
    if (onSignals) for (const signal of SIGNALS) process.prependOnceListener(signal, onSignal);
    return () => {
      process.off('exit', flushNow);
      for (const signal of SIGNALS) process.off(signal, onSignal);
    };
  }
}
