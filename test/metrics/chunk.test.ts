import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Chunk } from '../../lib/metrics/serve/chunk.js';

test('numbers and text of any length come out as they would in a string', () => {
  const piece = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer(),
    fc.constantFrom(0, 9, 10, 99, 100, 1e9, 2 ** 31 - 1, 2 ** 31, 'é😀'.repeat(20_000)),
    fc.string({ unit: 'grapheme' }),
  );
  const property = fc.property(fc.array(piece), (pieces) => {
    const chunk = new Chunk();
    for (const item of pieces) {
      if (typeof item === 'number') chunk.number(item);
      else chunk.text(item);
      chunk.bytes(Buffer.from(' '));
    }
    expect(chunk.take().toString()).toBe(pieces.map((item) => `${item} `).join(''));
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});
