/** Hashes for the trie, for which nobody who lacks the seed can prepare keys that collide. */
import { hashScalar } from '../values/structure.ts';

let seed: number | undefined;

/** Each thread and each copy of the runtime draws its own, so a map carries the one that it was made with. */
export function hashSeed(): number {
  return (seed ??= (Math.random() * 0x40000000) | 0);
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** HalfSipHash-1-3 (Aumasson and Bernstein) of a string's first UTF-16 code units, with the seed as both words of the key. */
function halfSipHash(text: string, length: number, seed: number): number {
  let v0 = seed;
  let v1 = seed;
  let v2 = seed ^ 0x6c796765;
  let v3 = seed ^ 0x74656462;
  const last = length >> 1;
  for (let round = 0; round <= last + 3; round++) {
    let word = 0;
    if (round < last) word = text.charCodeAt(2 * round) | (text.charCodeAt(2 * round + 1) << 16);
    else if (round === last) word = (length << 25) | (length & 1 ? text.charCodeAt(length - 1) : 0);
    else if (round === last + 1) v2 ^= 0xff;
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v1 = rotate(v1, 5) ^ v0;
    v0 = rotate(v0, 16);
    v2 = (v2 + v3) | 0;
    v3 = rotate(v3, 8) ^ v2;
    v0 = (v0 + v3) | 0;
    v3 = rotate(v3, 7) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = rotate(v1, 13) ^ v2;
    v2 = rotate(v2, 16);
    v0 ^= word;
  }
  return v1 ^ v3;
}

/**
 * The last code unit is added above the bits that choose the trie's first levels. Strings that differ only there, as
 * numbered names do, then never collide, and share nodes that are still in the processor's cache.
 */
function hashText(text: string, seed: number): number {
  const last = text.length - 1;
  return last < 0 ? 0 : ((halfSipHash(text, last, seed) + (text.charCodeAt(last) << 15)) << 1) >> 1;
}

/** The hash of a scalar. An integer of 32 bits is its own, since a trie is shallow for any hashes that differ at all. */
export function keyedHash(key: unknown, seed: number): number {
  if (typeof key === 'string') return hashText(key, seed);
  if (typeof key === 'number' && (key | 0) === key) return key | 0;
  return typeof key === 'number' || typeof key === 'bigint' ? hashText(String(key), seed) : hashScalar(key, seed);
}
