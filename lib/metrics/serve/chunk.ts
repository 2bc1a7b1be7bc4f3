/** Small enough to be made in well under a millisecond, so that a large scrape never stalls the app. */
export const CHUNK_LENGTH = 65_536;

const ZERO = 0x30;

/** Gathers bytes. Copying ready-made ones costs far less than joining strings and encoding the result. */
export class Chunk {
  private buffer = Buffer.allocUnsafe(CHUNK_LENGTH + 4096);
  private length = 0;

  get full(): boolean {
    return this.length >= CHUNK_LENGTH;
  }

  bytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  text(text: string): void {
    this.reserve(text.length * 3);
    this.length += this.buffer.write(text, this.length);
  }

  /** For short text that is known to be ASCII, where a loop beats a call into the runtime. */
  ascii(text: string): void {
    this.reserve(text.length);
    for (let index = 0; index < text.length; index++) this.buffer[this.length++] = text.charCodeAt(index);
  }

  /** A finite number. Most are counts, whose digits need no string. */
  number(value: number): void {
    if (value !== (value | 0) || value < 0) {
      this.ascii(`${value}`);
      return;
    }
    this.reserve(10);
    for (let bound = 10; bound <= value; bound *= 10) this.length++;
    let at = this.length++;
    let rest = value | 0;
    do {
      this.buffer[at--] = ZERO + (rest % 10);
      rest = (rest / 10) | 0;
    } while (rest > 0);
  }

  /** Hands over what has been written, and starts afresh. */
  take(): Buffer {
    const written = this.buffer.subarray(0, this.length);
    this.buffer = Buffer.allocUnsafe(CHUNK_LENGTH + 4096);
    this.length = 0;
    return written;
  }

  private reserve(room: number): void {
    if (this.length + room <= this.buffer.length) return;
    this.buffer = Buffer.concat([this.buffer], 2 * (this.length + room));
  }
}
