/**
 * The bits of 64-bit integers. Only a left shift can leave its operand's type, so the other functions serve both `int` and
 * `uint`. A shift takes its count modulo 64, as WebAssembly does. JavaScript's own operators see 32 bits, so a larger
 * number is taken as two halves, which is still far cheaper than a bigint.
 */
import { type Int, normalise, toUnsigned } from './integers.ts';

// An enum, because bundlers turn a constant into a variable, which engines do not fold.
const enum Power {
  Half = 4294967296,
  Unsafe = 9007199254740992,
}

const highHalf = (value: number): number => Math.floor(value / Power.Half);

/** The halves of safe integers can combine to -2^53, which is the one result that has to be a bigint. */
function fromHalves(high: number, low: number): Int {
  const value = high * Power.Half + (low >>> 0);
  return value > -Power.Unsafe ? value : BigInt(value);
}

export function bitAnd(a: Int, b: Int): Int {
  if (typeof a !== 'number' || typeof b !== 'number') return normalise(BigInt(a) & BigInt(b));
  return (a | 0) === a && (b | 0) === b ? a & b : fromHalves(highHalf(a) & highHalf(b), a & b);
}

export function bitOr(a: Int, b: Int): Int {
  if (typeof a !== 'number' || typeof b !== 'number') return normalise(BigInt(a) | BigInt(b));
  return (a | 0) === a && (b | 0) === b ? a | b : fromHalves(highHalf(a) | highHalf(b), a | b);
}

export function bitXor(a: Int, b: Int): Int {
  if (typeof a !== 'number' || typeof b !== 'number') return normalise(BigInt(a) ^ BigInt(b));
  return (a | 0) === a && (b | 0) === b ? a ^ b : fromHalves(highHalf(a) ^ highHalf(b), a ^ b);
}

const placesOf = (count: Int): number => (typeof count === 'number' ? count & 63 : Number(count & 63n));

/** `2 ** places`, which engines compute by a slow call. */
const powerOfTwo = (places: number): number => ((1 << places) >>> 0) * (places < 32 ? 1 : Power.Half);

export function shiftLeft(value: Int, count: Int): Int {
  const places = placesOf(count);
  if (typeof value === 'number') {
    const shifted = value * powerOfTwo(places);
    if (Math.abs(shifted) < Power.Unsafe) return shifted;
  }
  return normalise(BigInt.asIntN(64, BigInt(value) << BigInt(places)));
}

export const shiftLeftUnsigned = (value: Int, count: Int): Int => toUnsigned(shiftLeft(value, count));

export function shiftRight(value: Int, count: Int): Int {
  const places = placesOf(count);
  return typeof value === 'number' ? Math.floor(value / powerOfTwo(places)) : normalise(value >> BigInt(places));
}
