/** The exports of random.c, and the same for a host that refuses WebAssembly. */
import type { WithMemory } from './instantiate.ts';

export interface Generators extends WithMemory {
  blockAddress(): number;
  blockSize(): number;
  fillBlock(seed: number, count: number): number;
  reseed(seed: bigint): void;
  below(limit: number): number;
  wideBelow(limit: bigint): bigint;
}

const BLOCK_SIZE = 256;

const anyHalf = (): bigint => BigInt(Math.floor(Math.random() * 2 ** 32));
export const anyWord = (): bigint => (anyHalf() << 32n) | anyHalf();

function wideBelow(limit: bigint): bigint {
  for (;;) {
    const word = anyWord();
    if (word - (word % limit) + limit <= 2n ** 64n) return word % limit;
  }
}

/** The sequence that no seed fixes is the engine's own. */
export function generatorsInJavaScript(): Generators {
  const block = new Int32Array(BLOCK_SIZE);
  return {
    memory: block,
    blockAddress: () => 0,
    blockSize: () => BLOCK_SIZE,
    fillBlock(first, count) {
      let seed = first;
      const bits = (mask: number): number => ((seed = (Math.imul(seed, 1103515245) + 12345) | 0) >> 16) & mask;
      for (let at = 0; at < count; at++) block[at] = (bits(0x7ff) << 20) | (bits(0x3ff) << 10) | bits(0x3ff);
      return seed;
    },
    reseed() {},
    below: (limit) => Number(wideBelow(BigInt(limit))),
    wideBelow,
  };
}
