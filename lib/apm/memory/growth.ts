/** How many rises in a row make growth "sustained". */
const STEPS = 5;

/**
 * Tells a leak from the ups and downs of a healthy heap. Load raises the live heap only while it lasts, and
 * a cache only until it is full, so this follows the floor: the lowest reading in each part of the window.
 */
export class GrowthWatch {
  /** The floors of the current run of rises. */
  private run: number[] = [];
  private suspicion: { readonly from: number; peak: number; flatParts: number } | undefined;
  private floor = Number.POSITIVE_INFINITY;
  private partStart: number | undefined;

  constructor(
    private readonly windowSeconds: number,
    private readonly leastBytes: number,
  ) {}

  /** How far the floor has risen, or 0 if the growth is not sustained. */
  get growth(): number {
    return this.suspicion ? this.suspicion.peak - this.suspicion.from : 0;
  }

  /** Whether a part is waiting for a reading that could change the verdict, given the heap now in use. */
  needsReading(usedBytes: number, seconds: number): boolean {
    const overdue = seconds - (this.partStart ?? 0) >= this.windowSeconds / STEPS;
    return overdue && (this.suspicion !== undefined || usedBytes - (this.run.at(-1) ?? 0) >= this.leastRise);
  }

  /** Takes the live heap after a major collection. Returns whether that completed a part of the window. */
  add(bytes: number, seconds: number): boolean {
    this.partStart ??= seconds;
    this.floor = Math.min(this.floor, bytes);
    if (seconds - this.partStart < this.windowSeconds / STEPS) return false;
    this.judge(this.floor);
    this.floor = Number.POSITIVE_INFINITY;
    this.partStart = seconds;
    return true;
  }

  /** Each rise must be a fair share of the whole, or one jump amid noise would count. */
  private get leastRise(): number {
    return this.leastBytes / (STEPS * 2);
  }

  private judge(floor: number): void {
    const isAbove = (earlier: number) => floor - earlier >= this.leastRise;
    this.run = isAbove(this.run.at(-1) ?? 0) ? [...this.run.slice(-STEPS), floor] : [floor];
    const { suspicion } = this;
    if (!suspicion) {
      const [from = floor] = this.run;
      const sustained = this.run.length > STEPS && floor - from >= this.leastBytes;
      if (sustained) this.suspicion = { from, peak: floor, flatParts: 0 };
    } else if (isAbove(suspicion.peak)) {
      Object.assign(suspicion, { peak: floor, flatParts: 0 });
    } else if (++suspicion.flatParts >= STEPS || floor - suspicion.from < this.leastBytes / 2) {
      // A pause is not a recovery: that takes a whole flat window, or the memory coming back.
      this.suspicion = undefined;
    }
  }
}
