import { stripVTControlCharacters } from 'node:util';
import { print } from '../output.js';

const PIPED_REPEAT_MS = 30_000;

/** Keeps a status block at the foot of the terminal, below the lines that scroll by. Piped, it prints changes. */
export class Screen {
  private block = '';
  private rows = 0;
  private printedAt = 0;

  line(text: string): void {
    this.erase();
    print(text);
    if (process.stdout.isTTY) this.draw();
  }

  status(block: string): void {
    if (block === this.block) return;
    if (!process.stdout.isTTY) {
      // A budget moves with every request; that alone is not worth filling a log with.
      const shape = (text: string) => text.replace(/[\d.█░]/g, '');
      if (shape(block) === shape(this.block) && performance.now() - this.printedAt < PIPED_REPEAT_MS) return;
      this.printedAt = performance.now();
    }
    this.erase();
    this.block = block;
    this.draw();
  }

  /** Leaves the last status where it is. */
  release(): void {
    this.block = '';
    this.rows = 0;
  }

  private draw(): void {
    if (!this.block) return;
    const { isTTY, columns, rows } = process.stdout;
    const heightOf = (line: string) =>
      Math.max(1, Math.ceil(stripVTControlCharacters(line).length / (columns || 80)));
    const lines = ['', ...this.block.split('\n')];
    const height = () => lines.reduce((sum, line) => sum + heightOf(line), 0);
    // What scrolls off the top could not be erased again. The alerts come last, and matter most.
    while (isTTY && rows && lines.length > 1 && height() >= rows) lines.shift();
    print(lines.join('\n'));
    this.rows = isTTY ? height() : 0;
  }

  private erase(): void {
    if (this.rows === 0) return;
    process.stdout.moveCursor(0, -this.rows);
    process.stdout.cursorTo(0);
    process.stdout.clearScreenDown();
    this.rows = 0;
  }
}
