/** A value of a data type is a plain object with a tag. */
import { type Converter, enterPart, mismatch, namesOf } from './converter.ts';
import { copyOf, type Fields } from './copying.ts';

export interface CaseInfo {
  readonly name: string;
  /** Its name in Encore, if JavaScript has another. */
  readonly rawName?: string;
  readonly raw: new () => object;
  readonly fields: readonly (readonly [name: string, rawName: string, type: Converter])[];
}

/** @param describe Its cases, for given type arguments. It is not called before a value crosses, as types may be recursive. */
export function dataType(
  name: string,
  tag: string,
  describe: (types: readonly Converter[]) => readonly CaseInfo[],
  types: readonly Converter[],
): Converter {
  let known: readonly CaseInfo[] | undefined;
  const caseNamed = (wanted: unknown): CaseInfo | undefined =>
    (known ??= describe(types)).find((each) => each.name === wanted);
  return {
    get name() {
      return types.length > 0 ? `${name}[${namesOf(types)}]` : name;
    },
    parts: types,
    enter(value, where) {
      const info = caseNamed((value as Fields | null | undefined)?.[tag]);
      if (!info)
        mismatch(
          where,
          `an object whose \`${tag}\` is ${known!.map((each) => JSON.stringify(each.name)).join(' or ')}`,
          value,
        );
      return copyOf(
        value as object,
        () => new info.raw(),
        (target) => {
          for (const [field, rawName, type] of info.fields)
            target[rawName] = enterPart(type, (value as Fields)[field], where, field);
        },
      );
    },
    leave(value) {
      if (value === null) return null;
      const info = (known ??= describe(types)).find((each) => (each.rawName ?? each.name) === (value as Fields).$tag)!;
      return copyOf(
        value as object,
        () => ({ [tag]: info.name }),
        (target) => {
          for (const [field, rawName, type] of info.fields) target[field] = type.leave((value as Fields)[rawName]);
        },
      );
    },
  };
}
