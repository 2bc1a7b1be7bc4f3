const WINDOW_MS = 60_000;

/** Lets through so many of each kind a minute, and so many in all, which also bounds its memory. */
export class RateLimit {
  private readonly passed = new Map<string, number>();
  private total = 0;
  private windowStart = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly perKind: number,
    private readonly inAll: number,
  ) {}

  allows(kind: string): boolean {
    const now = performance.now();
    if (now - this.windowStart >= WINDOW_MS) {
      this.windowStart = now;
      this.total = 0;
      this.passed.clear();
    }
    const passed = this.passed.get(kind) ?? 0;
    if (passed >= this.perKind || this.total >= this.inAll) return false;
    this.passed.set(kind, passed + 1);
    this.total++;
    return true;
  }
}
