/** The types of Encore whose objects JavaScript gets as values of its own, rather than as handles. */
import { immutableForm } from '../content.ts';
import { jsonFormOf } from '../json/forms.ts';
import type { Field, Nominal } from '../symbols.ts';
import { bindingsOf, contains, type ObjectType, selfType, substitute, type Type } from '../type.ts';

export type Counterpart = 'record' | 'list' | 'set' | 'map' | 'bytes' | 'instant';

export function counterpartOf(type: Type): Counterpart | undefined {
  if (type.kind !== 'object' || type.nominal.script) return undefined;
  const { module, name, syntax } = type.nominal;
  if (module.id === 'std:DateTime' && name === 'Instant') return 'instant';
  return syntax.isRecord ? 'record' : immutableForm(type.nominal);
}

export function hasCounterpart(type: Type): boolean {
  return contains(type, (part) => counterpartOf(part) !== undefined);
}

/** The names that JSON has for a record or a case and for its fields, which `@JsonName` may have changed. */
export function jsonNamesOf(nominal: Nominal): { readonly tag: string; readonly keys: readonly string[] } {
  const form = jsonFormOf(selfType(nominal));
  const variant = form.kind === 'record' ? form.variant : form.kind === 'data' ? form.variants[0] : undefined;
  return {
    tag: variant?.tag ?? nominal.name,
    keys: variant?.members.map(({ key }) => key) ?? [...nominal.fields.keys()],
  };
}

export interface Property {
  readonly field: Field;
  readonly key: string;
  readonly type: Type;
  /** JavaScript may leave it out, since it has a default or is a `Maybe`. */
  readonly isOptional: boolean;
}

/** The properties of the plain object that stands for a record. */
export function propertiesOf(record: ObjectType): Property[] {
  const { nominal } = record;
  const { keys } = jsonNamesOf(nominal);
  return [...nominal.fields.values()].map((field, index) => {
    const type = substitute(field.type, bindingsOf(record));
    let key = keys[index]!;
    // An object with a function `then` would be taken for a promise.
    if (key === 'then' && contains(field.type, ({ kind }) => kind === 'function'))
      while (keys.includes(key)) key += '_';
    return { field, key, type, isOptional: field.syntax.initial !== undefined || type.kind === 'maybe' };
  });
}

/** As `contains`, but it also looks into the fields of records. */
export function holds(type: Type, test: (part: Type) => boolean, seen = new Set<Nominal>()): boolean {
  return contains(type, (part) => {
    if (test(part)) return true;
    if (part.kind !== 'object' || !part.nominal.syntax.isRecord || seen.has(part.nominal)) return false;
    seen.add(part.nominal);
    return [...part.nominal.fields.values()].some((field) => holds(field.type, test, seen));
  });
}
