/** Hashes of bytes, and of strings as their UTF-8 bytes. */
import { badArgument } from '../faults.ts';
import { type Int, toUnsigned } from '../values/integers.ts';
import code from './hash.c';
import { type Hashing, hashingInJavaScript, type PieceHasher } from './hash-fallback.ts';
import { instantiateOr } from './instantiate.ts';

interface Loaded {
  readonly core: Hashing;
  readonly buffer: Uint8Array;
  readonly encoder: InstanceType<typeof TextEncoder>;
}

let loaded: Loaded | undefined;

function load(): Loaded {
  const core = instantiateOr(code, hashingInJavaScript);
  return (loaded = {
    core,
    buffer: new Uint8Array(core.memory.buffer, core.bufferAddress(), core.bufferSize()),
    encoder: new TextEncoder(),
  });
}

function hashText({ buffer, encoder }: Loaded, hasher: PieceHasher, text: string, k0: bigint, k1: bigint): bigint {
  for (let rest = text, kept = 0, total = 0; ;) {
    const { read, written } = encoder.encodeInto(rest, kept === 0 ? buffer : buffer.subarray(kept));
    const length = kept + written;
    if (read === rest.length) return hasher(length, total + length, true, k0, k1);
    rest = rest.slice(read);
    kept = length % 8;
    hasher(length - kept, (total += length - kept), false, k0, k1);
    buffer.copyWithin(0, length - kept, length);
  }
}

function hashArray({ buffer }: Loaded, hasher: PieceHasher, bytes: readonly Int[], k0: bigint, k1: bigint): bigint {
  for (let start = 0; ; start += buffer.length) {
    const length = Math.min(bytes.length - start, buffer.length);
    for (let at = 0; at < length; at++) {
      const byte = bytes[start + at]!;
      if (typeof byte !== 'number' || (byte & 255) !== byte)
        badArgument(`item ${start + at} is ${byte}, but a byte must be from 0 to 255`);
      buffer[at] = byte;
    }
    const isLast = start + length === bytes.length;
    const hash = hasher(length, start + length, isLast, k0, k1);
    if (isLast) return hash;
  }
}

function hash(
  state: Loaded,
  hasher: PieceHasher,
  message: string | readonly Int[] | null,
  k0: bigint,
  k1: bigint,
): Int {
  if (message === null) badArgument('cannot hash null');
  return toUnsigned(
    typeof message === 'string' ? hashText(state, hasher, message, k0, k1) : hashArray(state, hasher, message, k0, k1),
  );
}

/** SipHash-2-4. The key is two little-endian words. */
export function sipHash(message: string | readonly Int[] | null, k0: Int, k1: Int): Int {
  const state = loaded ?? load();
  return hash(state, state.core.sipHash24, message, BigInt(k0), BigInt(k1));
}

/** SipHash-2-4 of a word's eight bytes, the lowest first. */
export function sipHashWord(word: Int, k0: Int, k1: Int): Int {
  return toUnsigned((loaded ?? load()).core.sipHashWord(BigInt(word), BigInt(k0), BigInt(k1)));
}

/** SipHash-1-3, with a key of zeros. */
export function hashBytes(message: string | readonly Int[] | null): Int {
  const state = loaded ?? load();
  return hash(state, state.core.sipHash13, message, 0n, 0n);
}

/** The low 30 bits of `hashBytes`, which engines keep without a box. */
export function hashCode(text: string): number {
  const state = loaded ?? load();
  return Number(BigInt.asUintN(30, hashText(state, state.core.sipHash13, text, 0n, 0n)));
}
