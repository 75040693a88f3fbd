/** Equality, hashing and order of the values whose form at run time says all that their types would. */
import { badArgument } from '../faults.ts';
import { fromJust } from './maybe.ts';
import { addressOf } from './show.ts';
import { compareStrings } from './strings.ts';
import { classNameOf } from './types.ts';

/** Whether a value is compared by `===` alone: a number, a string, a boolean, a closure, `null`, or unit or `Nothing` in any `Just`s. */
export function isScalar(value: unknown): boolean {
  return typeof value !== 'object' || value === null || fromJust(value) !== value;
}

/** As `===`, except that NaN equals itself: a map could never find it again otherwise. */
export function sameScalar(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}

/** Folds a scalar into a hash of 30 bits, which engines keep unboxed. */
export function hashScalar(value: unknown, seed: number): number {
  let hash = seed;
  if (typeof value === 'number' && (value | 0) === value) hash ^= value;
  else {
    const text = typeof value === 'string' ? value : String(typeof value === 'function' ? addressOf(value) : value);
    for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  }
  // MurmurHash3's finaliser, since a table uses only the low bits.
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) + 1) & 0x3fffffff;
}

/** The order of two values of which at least one is a scalar. `Nothing` and `null` come first, and NaN last. */
export function compareScalars(a: unknown, b: unknown): number {
  if (typeof a === 'number' && typeof b === 'number') return a < b ? -1 : a > b ? 1 : Number(a !== a) - Number(b !== b);
  if (a === b) return 0;
  if (typeof a === 'string' && typeof b === 'string') return compareStrings(a, b);
  if (a === undefined || b === undefined) return a === undefined ? -1 : 1;
  if (typeof a === 'function' || typeof b === 'function') return unordered(a ?? b);
  if (fromJust(a) !== a || fromJust(b) !== b) return compareScalars(fromJust(a), fromJust(b));
  if (a === null || b === null) return a === null ? -1 : 1;
  if (typeof a === 'object' || typeof b === 'object') return unordered(typeof a === 'object' ? a : b);
  return (a as bigint) < (b as bigint) ? -1 : 1;
}

export function unordered(value: unknown): never {
  if (typeof value === 'object' && classNameOf(value) === undefined && 'hasValue' in value!)
    return badArgument('futures and streams have no natural order: supply a comparison');
  const what = typeof value === 'function' ? 'closures' : `objects of \`${(value as object).constructor.name}\``;
  return badArgument(`${what} have no natural order: include \`Ord\` in their class, or supply a comparison`);
}
