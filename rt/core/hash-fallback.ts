/** The exports of hash.c, and the same on bigints for a host that refuses WebAssembly. */
import type { WithMemory } from './instantiate.ts';

export type PieceHasher = (length: number, total: number, isLast: boolean, k0: bigint, k1: bigint) => bigint;

export interface Hashing extends WithMemory {
  bufferAddress(): number;
  bufferSize(): number;
  readonly sipHash24: PieceHasher;
  readonly sipHash13: PieceHasher;
  sipHashWord(word: bigint, k0: bigint, k1: bigint): bigint;
}

const BUFFER_SIZE = 1024;

const sum = (a: bigint, b: bigint): bigint => BigInt.asUintN(64, a + b);
const rotated = (word: bigint, by: bigint): bigint => BigInt.asUintN(64, (word << by) | (word >> (64n - by)));

export function hashingInJavaScript(): Hashing {
  const view = new DataView(new ArrayBuffer(BUFFER_SIZE + 8));
  let [v0, v1, v2, v3] = [0n, 0n, 0n, 0n];
  const mix = (rounds: number): void => {
    for (let round = 0; round < rounds; round++) {
      [v0, v2] = [sum(v0, v1), sum(v2, v3)];
      [v1, v3] = [rotated(v1, 13n) ^ v0, rotated(v3, 16n) ^ v2];
      [v0, v2] = [sum(rotated(v0, 32n), v3), sum(v2, v1)];
      [v1, v3, v2] = [rotated(v1, 17n) ^ v2, rotated(v3, 21n) ^ v0, rotated(v2, 32n)];
    }
  };
  const absorb = (word: bigint, rounds: number): void => {
    v3 ^= word;
    mix(rounds);
    v0 ^= word;
  };
  const hasher =
    (c: number, d: number): PieceHasher =>
    (length, total, isLast, k0, k1) => {
      if (total === length) {
        [v0, v1] = [k0 ^ 0x736f6d6570736575n, k1 ^ 0x646f72616e646f6dn];
        [v2, v3] = [k0 ^ 0x6c7967656e657261n, k1 ^ 0x7465646279746573n];
      }
      const whole = length - (length % 8);
      for (let at = 0; at < whole; at += 8) absorb(view.getBigUint64(at, true), c);
      if (!isLast) return 0n;
      absorb(BigInt.asUintN(8 * (length % 8), view.getBigUint64(whole, true)) | (BigInt(total % 256) << 56n), c);
      v2 ^= 0xffn;
      mix(d);
      return v0 ^ v1 ^ v2 ^ v3;
    };
  const sipHash24 = hasher(2, 4);
  return {
    memory: view,
    bufferAddress: () => 0,
    bufferSize: () => BUFFER_SIZE,
    sipHash24,
    sipHash13: hasher(1, 3),
    sipHashWord(word, k0, k1) {
      view.setBigUint64(0, word, true);
      return sipHash24(8, 8, true, k0, k1);
    },
  };
}
