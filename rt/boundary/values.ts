/** Converters for values that are copied. */
import { shared } from '../shared.ts';
import { Range } from '../values/arrays.ts';
import { type Int, normalise } from '../values/integers.ts';
import { fromJust, just } from '../values/maybe.ts';
import { type Converter, enterPart, mismatch, namesOf, zeroOf } from './converter.ts';

const same = (value: unknown): unknown => value;

function primitive(name: string, wanted: string, zero: unknown, fits: (value: unknown) => boolean): Converter {
  return {
    name,
    enter: (value, where) => (fits(value) ? value : mismatch(where, wanted, value)),
    leave: same,
    zero: () => zero,
  };
}

export const realType = /* @__PURE__ */ primitive('real', 'a number', 0, (value) => typeof value === 'number');
export const boolType = /* @__PURE__ */ primitive('bool', 'a boolean', false, (value) => typeof value === 'boolean');
export const stringType = /* @__PURE__ */ primitive('String', 'a string', null, (value) => typeof value === 'string');
export const charType = /* @__PURE__ */ primitive(
  'char',
  'a string of one character',
  '\0',
  (value) => typeof value === 'string' && /^.$/su.test(value),
);
export const unitType: Converter = { name: 'unit', enter: () => undefined, leave: same, zero: () => undefined };

let allowsBigints = false;

/** For showing a value, where a bigint in place of a number does less harm than an error. */
export function withExactIntegers<T>(convert: () => T): T {
  const outer = allowsBigints;
  allowsBigints = true;
  try {
    return convert();
  } finally {
    allowsBigints = outer;
  }
}

/** For JavaScript that takes any value: an integer inside is a number if that is exact, and otherwise a bigint. */
export function exactType(type: Converter): Pick<Converter, 'leave'> {
  return { leave: (value) => withExactIntegers(() => type.leave(value)) };
}

function exactNumber(value: unknown): unknown {
  if (typeof value === 'bigint' && !allowsBigints)
    throw new RangeError(
      `${value} is too large to be an exact JavaScript number; the package option "int": "bigint" gives bigints`,
    );
  return value;
}

function integer(name: 'int' | 'uint', leave: Converter['leave']): Converter {
  const enter = (value: unknown, where: string): Int => {
    if (typeof value === 'number' && Number.isSafeInteger(value) && (name === 'int' || value >= 0)) return value + 0;
    if (typeof value === 'bigint' && (name === 'int' ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value)) === value)
      return normalise(value);
    return mismatch(
      where,
      `${name === 'int' ? 'an int: a whole' : 'a uint: a whole, not negative'} number that is exact, or a 64-bit bigint`,
      value,
    );
  };
  return { name, enter, leave, zero: () => 0 };
}

const toBigint = (value: unknown): bigint => BigInt(value as Int);

export const intType = /* @__PURE__ */ integer('int', exactNumber);
export const uintType = /* @__PURE__ */ integer('uint', exactNumber);
export const bigIntType = /* @__PURE__ */ integer('int', toBigint);
export const bigUintType = /* @__PURE__ */ integer('uint', toBigint);

/** An Encore reference may be `null`, which has nothing inside to convert. */
export function orNull(leave: Converter['leave']): Converter['leave'] {
  return (value) => (value === null ? null : leave(value));
}

export function arrayType(item: Converter): Converter {
  return {
    get name() {
      return `[${item.name}]`;
    },
    parts: [item],
    enter: (value, where) =>
      Array.isArray(value)
        ? Array.from(value, (each, index) => enterPart(item, each, where, index))
        : mismatch(where, 'an array', value),
    leave: orNull((value) => (value as unknown[]).map((each) => item.leave(each))),
  };
}

export function tupleType(items: readonly Converter[]): Converter {
  return {
    get name() {
      return `(${namesOf(items)})`;
    },
    parts: items,
    zero: () => items.map(zeroOf),
    enter(value, where) {
      if (!Array.isArray(value) || value.length !== items.length) mismatch(where, `an array of ${items.length}`, value);
      return items.map((item, index) => enterPart(item, value[index], where, index));
    },
    leave: (value) => items.map((item, index) => item.leave((value as unknown[])[index])),
  };
}

/** @param isBoxed The item may itself be `undefined`, so it is given as `{ value }`. */
export function maybeType(item: Converter, isBoxed = false): Converter {
  return {
    get name() {
      return `Maybe[${item.name}]`;
    },
    parts: [item],
    zero: () => undefined,
    enter(value, where) {
      if (value === undefined || value === null) return undefined;
      if (!isBoxed) return item.enter(value, where);
      return typeof value === 'object' && 'value' in value
        ? just(item.enter(value.value, where))
        : mismatch(where, '`{ value }` or undefined', value);
    },
    leave: (value) =>
      value === undefined ? undefined : isBoxed ? { value: item.leave(fromJust(value)) } : item.leave(value),
  };
}

export function rangeType(int: Converter): Converter {
  return {
    name: 'Range',
    zero: () => new Range(0, -1, 1),
    enter(value, where) {
      if (typeof value !== 'object' || value === null) mismatch(where, '`{ start, stop, step }`', value);
      const { start, stop, step = 1 } = value as Partial<Range>;
      return new Range(...([start, stop, step].map((part) => int.enter(part, where)) as [Int, Int, Int]));
    },
    leave: (value) => ({
      start: int.leave((value as Range).start),
      stop: int.leave((value as Range).stop),
      step: int.leave((value as Range).step),
    }),
  };
}

const IDENTITY = /* @__PURE__ */ Symbol.for('encorec.identity');
const identities = /* @__PURE__ */ shared('identities', () => ({ last: 0, numbers: new WeakMap<object, number>() }));

/** Keeps what shows nothing of its contents from being deeply equal to what stands for another object. */
export function markIdentity(shown: object, raw: object): void {
  if (!identities.numbers.has(raw)) identities.numbers.set(raw, ++identities.last);
  Object.defineProperty(shown, IDENTITY, { value: identities.numbers.get(raw), enumerable: true, configurable: true });
}

const opaque = /* @__PURE__ */ shared('opaque', () => new WeakMap<object, { name: string; raw: unknown }>());

/** A value that JavaScript can only hand back. */
export function opaqueType(name: string): Converter {
  return {
    name,
    enter: (value, where) =>
      opaque.get(value as object)?.name === name
        ? opaque.get(value as object)!.raw
        : mismatch(where, `a ${name} from Encore`, value),
    leave: orNull((raw) => {
      const token = { [Symbol.toStringTag]: name };
      markIdentity(token, raw as object);
      opaque.set(token, { name, raw });
      return Object.freeze(token);
    }),
  };
}
