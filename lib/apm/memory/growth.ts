/** How many rises in a row make growth "sustained". */
const STEPS = 5;

/**
 * Tells a leak from the ups and downs of a healthy heap. Load raises the live heap only while it lasts, and
 * a cache only until it is full, so this follows the floor: the lowest reading in each part of the window.
 */
export class GrowthWatch {
  private floors: number[] = [];
  private floor = Number.POSITIVE_INFINITY;
  private partStart: number | undefined;

  constructor(
    private readonly windowSeconds: number,
    private readonly leastBytes: number,
  ) {}

  /** Takes the live heap after a major collection. Returns whether that completed a part of the window. */
  add(bytes: number, seconds: number): boolean {
    this.partStart ??= seconds;
    this.floor = Math.min(this.floor, bytes);
    if (seconds - this.partStart < this.windowSeconds / STEPS) return false;
    const previous = this.floors.at(-1) ?? 0;
    // Each rise must be a fair share of the whole, or one jump amid noise would count.
    const rose = this.floor - previous >= this.leastBytes / (STEPS * 2);
    this.floors = rose ? [...this.floors.slice(-STEPS), this.floor] : [this.floor];
    this.floor = Number.POSITIVE_INFINITY;
    this.partStart = seconds;
    return true;
  }

  /** How much the floor has risen over the window, or 0 if the growth is not sustained. */
  get growth(): number {
    const risen = (this.floors.at(-1) ?? 0) - (this.floors[0] ?? 0);
    return this.floors.length > STEPS && risen >= this.leastBytes ? risen : 0;
  }
}
