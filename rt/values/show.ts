/** Values as `print` shows them. */
import { shared } from '../shared.ts';
import { fromJust } from './maybe.ts';
import type { useWhileShown } from './shown.ts';

type Formatter = (value: never) => string;

export function showPlain(value: unknown): string {
  return String(value);
}

export function showUnit(): string {
  return '()';
}

/** As C's `%f`. */
export function showReal(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  const size = Math.abs(value);
  if (size >= 1e21) return `${sign}${BigInt(size)}.000000`;
  // Only an odd multiple of 1/128 lies exactly between two results. C rounds it to even, and `toFixed` up.
  const below = (size * 128) % 2 === 1 ? size.toFixed(7).slice(0, -1) : '1';
  return sign + (Number(below.at(-1)) % 2 === 0 ? below : size.toFixed(6));
}

export function showMaybe(maybe: unknown, item: Formatter): string {
  return maybe === undefined ? 'Nothing' : `Just ${item(fromJust(maybe) as never)}`;
}

/** @param use Marks each item while it is shown. It is passed in, so that a bundle has it only for linear items. */
export function showArray(array: readonly never[] | null, item: Formatter, use?: typeof useWhileShown): string {
  if (!array) return 'null';
  const texts = array.map((each, index) => {
    const endUse = use?.(array, index, each);
    try {
      return item(each);
    } finally {
      endUse?.();
    }
  });
  return `[${texts.join(', ')}]`;
}

export function showTuple(tuple: readonly never[], items: readonly Formatter[]): string {
  return `(${items.map((item, index) => item(tuple[index]!)).join(', ')})`;
}

export const addresses = /* @__PURE__ */ shared('addresses', () => ({
  known: new WeakMap<object, number>(),
  last: 0x1000,
}));

/** A number that stands for an object, the same on every run. */
export function addressOf(object: object): number {
  let address = addresses.known.get(object);
  if (!address) addresses.known.set(object, (address = addresses.last += 0x10));
  return address;
}

export function showReference(object: object | string | null, type: string): string {
  return typeof object === 'string' ? object : `${type}@0x${object ? addressOf(object).toString(16) : 0}`;
}
