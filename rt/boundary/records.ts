/** A record is a plain object with no tag. */
import { type Converter, enterPart, kindOf, mismatch, namesOf } from './converter.ts';
import { copyOf, type Fields, setOwn, wholeOf } from './copying.ts';
import { orNull } from './values.ts';

/** `fallback` gives the value of a missing field, from those of the earlier ones. */
type FieldInfo = readonly [key: string, rawName: string, type: Converter, fallback?: (earlier: unknown[]) => unknown];

export interface RecordInfo {
  readonly make: (values: unknown[]) => object;
  readonly fields: readonly FieldInfo[];
}

type Describe = (types: readonly Converter[]) => RecordInfo;

interface Instances {
  converter?: Converter;
  readonly next: WeakMap<object, Instances>;
}

/** By description and then by each type argument. A recursive record meets its own converter here, rather than a new one at each level. */
const instances: Instances = { next: /* @__PURE__ */ new WeakMap() };

/** @param describe It is not called before a value crosses, as types may be recursive. */
export function recordType(name: string, describe: Describe, types: readonly Converter[]): Converter {
  let found = instances;
  for (const key of [describe, ...types]) {
    if (!found.next.has(key)) found.next.set(key, { next: new WeakMap() });
    found = found.next.get(key)!;
  }
  return (found.converter ??= newRecordType(name, describe, types));
}

/** These would pass for a record whose fields all have defaults, and are surely mistakes. */
const NOT_RECORDS = ['Array', 'Map', 'Set', 'Promise', 'Date', 'Uint8Array'];

function newRecordType(name: string, describe: Describe, types: readonly Converter[]): Converter {
  let info: RecordInfo | undefined;
  const converter: Converter = {
    get name() {
      return types.length > 0 ? `${name}[${namesOf(types)}]` : name;
    },
    parts: types,
    enter(value, where) {
      if (typeof value !== 'object' || value === null || NOT_RECORDS.includes(kindOf(value)))
        mismatch(where, 'an object', value);
      const { make, fields } = (info ??= describe(types));
      return wholeOf(value, converter, where, () => make(enterFields(fields, value as Fields, where)));
    },
    leave: orNull((value) =>
      copyOf(
        value as object,
        () => ({}),
        (target) => {
          for (const [key, rawName, type] of (info ??= describe(types)).fields)
            setOwn(target, key, type.leave((value as Fields)[rawName]));
        },
      ),
    ),
  };
  return converter;
}

function enterFields(fields: readonly FieldInfo[], object: Fields, where: string): unknown[] {
  const values: unknown[] = [];
  for (const [key, , type, fallback] of fields) {
    // A class may give a field by a getter, but what every object inherits is none.
    const isThere = key in Object.prototype ? Object.hasOwn(object, key) : key in object;
    const given = isThere ? object[key] : undefined;
    // `Nothing` comes out as `undefined`, and has to go in again as itself.
    const isMissing = given === undefined && fallback && !(isThere && type.name.startsWith('Maybe['));
    values.push(isMissing ? fallback(values) : enterPart(type, given, where, key, true));
  }
  return values;
}
