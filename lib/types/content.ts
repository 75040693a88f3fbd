/** The types whose values are their content, rather than objects with an identity. */
import { dataTypeOf, hasTrait } from './members.ts';
import { Mode } from './modes.ts';
import type { Nominal } from './symbols.ts';
import { type ObjectType, type Type, unborrowed } from './type.ts';

/** How the runtime treats a collection of the library. These names must match those in rt/values/content.ts. */
export type CollectionForm = 'list' | 'set' | 'map' | 'bytes';

const immutableForms = new Map<string, CollectionForm>([
  ['std:Collections.Immutable.List', 'list'],
  ['std:Collections.Immutable.Set', 'set'],
  ['std:Collections.Immutable.Map', 'map'],
  ['std:Bytes.Bytes', 'bytes'],
]);

export function immutableForm({ module, name }: Nominal): CollectionForm | undefined {
  return module.isStandard ? immutableForms.get(`${module.id}.${name}`) : undefined;
}

/** The record, data type or case that says which fields the values of a type have. */
export function structureOf(type: Type): ObjectType | undefined {
  const bare = unborrowed(type);
  if (bare.kind !== 'object') return dataTypeOf(bare);
  const { isRecord, kind } = bare.nominal.syntax;
  return isRecord || kind === 'data' || kind === 'case' ? bare : undefined;
}

/** `==` tells the objects of these types apart, whatever they hold. */
export function hasIdentity(type: Type): boolean {
  return hasTrait(type, 'Id') || dataTypeOf(type)?.nominal.declaredMode === Mode.unsafe;
}

export function comparesByContent(type: Type): boolean {
  if (type.kind === 'object' && immutableForm(type.nominal)) return true;
  return structureOf(type) !== undefined && !hasIdentity(type);
}
