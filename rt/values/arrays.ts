import { Fault } from '../faults.ts';
import { type Int, normalise } from './integers.ts';

/** Below the size at which engines refuse an array or abort the process. */
const MAX_ARRAY_LENGTH = 100_000_000;

function checkLength(length: Int, place: string | undefined): asserts length is number {
  if (typeof length !== 'number' || length < 0 || length > MAX_ARRAY_LENGTH) {
    throw new Fault(
      'BadArgument',
      `an array cannot have ${length} items: the length must be from 0 to ${MAX_ARRAY_LENGTH}`,
      place,
    );
  }
}

const BLANK_LENGTH = 1024;
const LONG_PIECE = 131_072;
let zeros: unknown[] | undefined;
let nulls: unknown[] | undefined;
let floats: unknown[] | undefined;

function doubled(items: unknown[]): unknown[] {
  return items.length < BLANK_LENGTH ? doubled(items.concat(items)) : items;
}

function repeated(blank: unknown[], length: number): unknown[] {
  if (length <= BLANK_LENGTH) return blank.slice(0, length);
  const piece = length > 8 * LONG_PIECE ? repeated(blank, LONG_PIECE) : blank;
  const pieces = new Array<unknown[]>(Math.floor(length / piece.length)).fill(piece);
  return piece.slice(0, length % piece.length).concat(...pieces);
}

/**
 * V8 takes a `new Array(length)` to have holes for good, so each read would need a test, and a real would be boxed for
 * it. A copy of an array without holes has none.
 */
export function newArray<T>(length: Int, zero: T, place?: string): T[] {
  checkLength(length, place);
  const blank = typeof zero === 'number' ? (zeros ??= doubled([0])) : (nulls ??= doubled([null]));
  const array = repeated(blank, length) as T[];
  if (Object.is(zero, blank[0])) return array;
  if (length > 16) return array.fill(zero);
  // For a short array, the call of `fill` costs more than the loop.
  for (let index = 0; index < length; index++) array[index] = zero;
  return array;
}

export function arrayOfWords(words: Int32Array): number[] {
  const array = newArray(words.length, 0);
  for (let index = 0; index < array.length; index++) array[index] = words[index]!;
  return array;
}

/** It starts from floats, since the engine would copy an array of small integers once more to store the first. */
export function arrayOfReals(reals: Float64Array): number[] {
  const array = repeated((floats ??= doubled([0.5])), reals.length) as number[];
  for (let index = 0; index < array.length; index++) array[index] = reals[index]!;
  return array;
}

export function concatenate<T>(arrays: readonly (readonly T[])[], place: string): T[] {
  checkLength(
    arrays.reduce((length, array) => length + array.length, 0),
    place,
  );
  return arrays.reduce<T[]>((all, array) => all.concat(array), []);
}

export function outOfBounds(index: Int, length: number, place?: string): never {
  throw new Fault('IndexOutOfBounds', `index ${index} is out of bounds for length ${length}`, place);
}

export function checkIndex(index: Int, length: number, place: string): Int {
  return index >= 0 && index < length ? index : outOfBounds(index, length, place);
}

/** For a read that gave `null` or `undefined`: that is the item, unless the index is outside the array. */
export function emptyItem<T>(array: readonly T[], index: Int, place: string): T | undefined {
  return array[checkIndex(index, array.length, place) as number];
}

export class Range {
  constructor(
    readonly start: Int,
    readonly stop: Int,
    readonly step: Int,
  ) {}

  toString(): string {
    return `[${this.start}..${this.stop} by ${this.step}]`;
  }
}

/** The range with the same items whose bounds are both among them. One with a negative step starts from `stop`. */
export function tightRange(start: Int, stop: Int, step: Int): Range {
  const slack = stop < start ? 0n : (BigInt(stop) - BigInt(start)) % BigInt(step);
  return step > 0
    ? new Range(start, normalise(BigInt(stop) - slack), step)
    : new Range(normalise(BigInt(start) + slack), stop, step);
}

export function iteratorExhausted(): never {
  throw new Fault('IndexOutOfBounds', 'this iterator has no more items');
}
