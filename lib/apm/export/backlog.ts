import { warnOfFailure } from '../guard.js';

export interface BacklogOptions<Item> {
  readonly capacity: number;
  readonly batchSize: number;
  encode(items: Item[]): Uint8Array;
  /** Whether encodings laid end to end read as one, as protobuf's do. */
  readonly joins?: boolean;
  dropped(reason: string, count: number): void;
}

export interface Encoded {
  readonly body: Uint8Array;
  readonly count: number;
}

const MOST_BYTES = 8_000_000;
/** Well under the 4 MB that Tempo takes in a message and the 6 MB that Loki takes in a burst. */
const MOST_BATCH_BYTES = 1_000_000;
/** Objects that wait for a whole batch outlive young collections, and make V8 grow the young heap. */
const ITEMS_IN_A_PART = 32;

/** What waits to be sent, within bounds. It is encoded in parts as it comes, and leaves in batches. */
export class Backlog<Item> {
  count = 0;
  private parts: Encoded[] = [];
  private encodedBytes = 0;
  private items: Item[] = [];
  private itemBytes = 0;
  private readonly partSize: number;

  constructor(private readonly options: BacklogOptions<Item>) {
    this.partSize = options.joins ? Math.min(ITEMS_IN_A_PART, options.batchSize) : options.batchSize;
  }

  get hasFullBatch(): boolean {
    return this.count >= this.options.batchSize || this.encodedBytes + this.itemBytes >= MOST_BATCH_BYTES;
  }

  /** `bytes` is a guess at the item's size. Returns false if there is no room. */
  add(item: Item, bytes: number): boolean {
    if (this.count >= this.options.capacity || this.encodedBytes + this.itemBytes + bytes > MOST_BYTES)
      return false;
    this.items.push(item);
    this.itemBytes += bytes;
    this.count++;
    if (this.items.length >= this.partSize || this.itemBytes >= MOST_BATCH_BYTES) this.encodeItems();
    return true;
  }

  /** The oldest items, as one body. */
  takeBatch(): Encoded | undefined {
    const { batchSize, joins } = this.options;
    if (this.count <= batchSize || this.parts.length === 0) this.encodeItems();
    const bodies: Uint8Array[] = [];
    let count = 0;
    let bytes = 0;
    for (const part of this.parts) {
      const fits = joins && count + part.count <= batchSize && bytes + part.body.length <= MOST_BATCH_BYTES;
      if (count > 0 && !fits) break;
      bodies.push(part.body);
      count += part.count;
      bytes += part.body.length;
    }
    if (count === 0) return undefined;
    this.parts.splice(0, bodies.length);
    this.count -= count;
    this.encodedBytes -= bytes;
    return { body: Buffer.concat(bodies), count };
  }

  clear(): void {
    [this.count, this.parts, this.encodedBytes, this.items, this.itemBytes] = [0, [], 0, [], 0];
  }

  private encodeItems(): void {
    const { items } = this;
    if (items.length === 0) return;
    this.items = [];
    this.itemBytes = 0;
    try {
      const body = this.options.encode(items);
      this.parts.push({ body, count: items.length });
      this.encodedBytes += body.length;
    } catch (error) {
      this.count -= items.length;
      this.options.dropped('invalid', items.length);
      warnOfFailure('Encoding a batch', error);
    }
  }
}
