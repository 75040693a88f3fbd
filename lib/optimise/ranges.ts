/** Interval arithmetic on 64-bit integers. */
import type * as ir from '../ir/ir.ts';
import type { ArithmeticOperator } from '../syntax/tree.ts';

export interface Range {
  readonly min: bigint;
  readonly max: bigint;
}

export type Operator = ArithmeticOperator;

export const SIGNED: Range = { min: -(2n ** 63n), max: 2n ** 63n - 1n };
export const UNSIGNED: Range = { min: 0n, max: 2n ** 64n - 1n };
/** The IR has no types, so this is all that is known of an integer at first. */
export const ANY: Range = { min: SIGNED.min, max: UNSIGNED.max };
/** The integers that are numbers at run time. */
export const SAFE: Range = { min: 1n - 2n ** 53n, max: 2n ** 53n - 1n };
export const INT32: Range = { min: -(2n ** 31n), max: 2n ** 31n - 1n };
export const UINT32: Range = { min: 0n, max: 2n ** 32n - 1n };

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export function fromBounds({ min, max }: ir.Bounds): Range {
  return { min: BigInt(min), max: BigInt(max) };
}

export function isWithin(inner: Range, outer: Range): boolean {
  return inner.min >= outer.min && inner.max <= outer.max;
}

export function mayBeZero({ min, max }: Range): boolean {
  return min <= 0n && max >= 0n;
}

/** Disjoint ranges meet only in code that never runs, for which any answer will do. */
export function intersection(a: Range, b: Range): Range {
  if (isWithin(a, b)) return a;
  const [min, max] = [greatest(a.min, b.min), least(a.max, b.max)];
  return min <= max ? { min, max } : b;
}

export function union(a: Range, b: Range): Range {
  return { min: least(a.min, b.min), max: greatest(a.max, b.max) };
}

function magnitude({ min, max }: Range): bigint {
  return greatest(-min, max);
}

/** The narrowest range of a binary integer type that has both operands. No operation on their bits leaves it. */
function bitsOf(a: Range, b: Range): Range {
  const { min, max } = union(a, b);
  const limit = 1n << BigInt(greatest(max, -min - 1n).toString(2).length);
  return { min: min < 0n ? -limit : 0n, max: limit - 1n };
}

/** The numbers of places that a shift may take a count for. */
function placesOf(count: Range): Range {
  const all = { min: 0n, max: 63n };
  if (count.min === count.max) return { min: count.min & 63n, max: count.min & 63n };
  return isWithin(count, all) ? count : all;
}

/** The results of an operator, before any wrapping. */
export function resultOf(operator: Operator, a: Range, b: Range): Range {
  switch (operator) {
    case '+':
      return { min: a.min + b.min, max: a.max + b.max };
    case '-':
      return { min: a.min - b.max, max: a.max - b.min };
    case '*': {
      const corners = [a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max];
      return { min: corners.reduce(least), max: corners.reduce(greatest) };
    }
    case '/': {
      if (b.min < 0n) return { min: -magnitude(a), max: magnitude(a) };
      const divisor = greatest(b.min, 1n);
      return { min: least(a.min / divisor, 0n), max: greatest(a.max / divisor, 0n) };
    }
    case '%': {
      const most = greatest(magnitude(b) - 1n, 0n);
      return { min: greatest(least(a.min, 0n), -most), max: least(greatest(a.max, 0n), most) };
    }
    case '&':
    case '|':
    case '^': {
      if (a.min === a.max && b.min === b.max) {
        const value = operator === '&' ? a.min & b.min : operator === '|' ? a.min | b.min : a.min ^ b.min;
        return { min: value, max: value };
      }
      const masks = operator === '&' ? [a, b].filter(({ min }) => min >= 0n) : [];
      return masks.length > 0 ? { min: 0n, max: masks.map(({ max }) => max).reduce(least) } : bitsOf(a, b);
    }
    case '<<': {
      const { min, max } = placesOf(b);
      return resultOf('*', a, { min: 1n << min, max: 1n << max });
    }
    case '>>': {
      const { min, max } = placesOf(b);
      return { min: least(a.min >> min, a.min >> max), max: greatest(a.max >> min, a.max >> max) };
    }
  }
}
