/** The library's values that JavaScript has types of its own for. They are copied, so neither side can change the other's. */
import { Fault } from '../faults.ts';
import { parseInstant } from '../system/dates.ts';
import { type Converter, enterPart, kindOf, mismatch, namesOf } from './converter.ts';
import { wholeOf } from './copying.ts';
import { orNull, tupleType } from './values.ts';

type FromArray = (items: unknown[]) => object;
type ToArray = (collection: unknown) => unknown[];

function generic(name: string, parts: readonly Converter[], ways: Pick<Converter, 'enter' | 'leave'>): Converter {
  return {
    get name() {
      return `${name}[${namesOf(parts)}]`;
    },
    parts,
    enter: ways.enter,
    leave: orNull(ways.leave),
  };
}

function enterItems(item: Converter, items: Iterable<unknown>, where: string): unknown[] {
  return Array.from(items, (each, index) => enterPart(item, each, where, index, true));
}

export function listType(parts: [Converter], fromArray: FromArray, toArray: ToArray): Converter {
  const [item] = parts;
  return generic('List', parts, {
    enter: (value, where) =>
      Array.isArray(value) ? fromArray(enterItems(item, value, where)) : mismatch(where, 'an array', value),
    leave: (value) => toArray(value).map((each) => item.leave(each)),
  });
}

export function setType(parts: [Converter], fromArray: FromArray, toArray: ToArray): Converter {
  const [item] = parts;
  return generic('Set', parts, {
    enter(value, where) {
      if (!Array.isArray(value) && kindOf(value) !== 'Set') mismatch(where, 'a Set or an array', value);
      return wholeOf(value as object, parts, where, () => fromArray(enterItems(item, value as unknown[], where)));
    },
    leave: (value) => new Set(toArray(value).map((each) => item.leave(each))),
  });
}

export function mapType(parts: [Converter, Converter], fromArray: FromArray, toArray: ToArray): Converter {
  const [key, item] = parts;
  const pair = tupleType(parts);
  const enterEntry = ([name, value]: [unknown, unknown], index: number, where: string): unknown[] => [
    enterPart(key, name, where, { text: `.keys()[${index}]` }, true),
    enterPart(item, value, where, isStep(name) ? name : { text: `.values()[${index}]` }, true),
  ];
  const entriesOf = (value: unknown, where: string): [unknown, unknown][] => {
    if (kindOf(value) === 'Map') return [...(value as Map<unknown, unknown>)];
    const hasIntegers = key.name === 'int' || key.name === 'uint';
    const takesObject = hasIntegers || key.name === 'String';
    if (!takesObject || kindOf(value) !== 'Object')
      mismatch(where, takesObject ? 'a Map or an object' : 'a Map or an array of pairs', value);
    return Object.entries(value as object).map(([name, each]) => [hasIntegers ? integerIn(name) : name, each]);
  };
  return generic('Map', parts, {
    enter(value, where) {
      if (Array.isArray(value)) return wholeOf(value, parts, where, () => fromArray(enterItems(pair, value, where)));
      const entries = entriesOf(value, where);
      return wholeOf(value as object, parts, where, () =>
        fromArray(entries.map((entry, index) => enterEntry(entry, index, where))),
      );
    },
    leave: (value) => new Map(toArray(value).map((entry) => pair.leave(entry) as [unknown, unknown])),
  });
}

function isStep(key: unknown): key is string | number {
  return typeof key === 'string' || typeof key === 'number';
}

/** Any other text is left for the key's converter to refuse. */
function integerIn(key: string): unknown {
  if (!/^(0|-?[1-9]\d{0,19})$/.test(key)) return key;
  return Number.isSafeInteger(Number(key)) ? Number(key) : BigInt(key);
}

export function bytesType(make: (data: Uint8Array) => object): Converter {
  return {
    name: 'Bytes',
    enter(value, where) {
      // A `Buffer`'s own `slice` would share its memory.
      if (kindOf(value) === 'Uint8Array') return make(new Uint8Array(value as Uint8Array));
      if (kindOf(value) === 'ArrayBuffer') return make(new Uint8Array(value as ArrayBuffer).slice());
      return mismatch(where, 'a Uint8Array', value);
    },
    leave: orNull((value) => (value as { data: Uint8Array }).data.slice()),
  };
}

export function instantType(make: (milliseconds: number) => object): Converter {
  return {
    name: 'Instant',
    enter(value, where) {
      const time =
        kindOf(value) === 'Date' ? (value as Date).getTime() : typeof value === 'string' ? timeIn(value) : NaN;
      return Number.isNaN(time) ? mismatch(where, 'a valid Date, or an instant in ISO 8601', value) : make(time);
    },
    leave: orNull((value) => {
      const { epoch_milliseconds: time } = value as { epoch_milliseconds: number | bigint };
      const date = new Date(Number(time));
      if (Number.isNaN(date.getTime())) throw new RangeError(`${time} ms from 1970 is too far for a Date`);
      return date;
    }),
  };
}

function timeIn(text: string): number {
  try {
    return parseInstant(text);
  } catch (error) {
    if (error instanceof Fault) return NaN;
    throw error;
  }
}
