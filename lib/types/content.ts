/** The types whose values are their content, rather than objects with an identity. */
import { dataTypeOf, findMethod, hasTrait } from './members.ts';
import { isActor, Mode } from './modes.ts';
import type { Callable, Nominal, TypeParam } from './symbols.ts';
import { isClass, isString, membersOf, type ObjectType, partsOf, selfType, type Type, unborrowed } from './type.ts';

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

/** Whether `==` looks into the objects that a value leads to. `ofParam` is the answer for a type parameter. */
export function looksInto(type: Type, ofParam: boolean): boolean {
  if (type.kind === 'param') return ofParam;
  const isTransparent = ['maybe', 'tuple', 'borrowed', 'union'].includes(type.kind);
  return isTransparent ? partsOf(type).some((part) => looksInto(part, ofParam)) : comparesByContent(type);
}

/** A collection of the library, mutable or not, or one of their traits. */
export function isLibraryCollection(type: Type): boolean {
  return type.kind === 'object' && type.nominal.module.id.startsWith('std:Collections.');
}

/** Whether `print` shows a type's values by content. For other types it keeps the forms that old programs rely on. */
export function printsByContent(type: Type): boolean {
  const isNew = (member: Type): boolean =>
    member.kind === 'object' && (member.nominal.syntax.isRecord ?? immutableForm(member.nominal) !== undefined);
  return membersOf(type).some(isNew) && !hasTrait(type, 'Show');
}

/** The `show` that the program wrote for a record or a case, which need not list `Show` for it. */
export function ownShow(type: Type): Callable | undefined {
  const method = findMethod(type, 'show')?.method;
  if (!method || method.derived || method.syntax.isPrivate || method.syntax.isStream) return undefined;
  return method.params.length + method.typeParams.length === 0 && isString(method.result) ? method : undefined;
}

/** The type parameters whose layouts are part of a type's. */
export function laidOutParams(type: Type): TypeParam[] {
  return type.kind === 'param' ? [type.param] : partsOf(type).flatMap(laidOutParams);
}

/** The type parameters whose layouts it takes to print a type. */
export function printedParams(type: Type): TypeParam[] {
  if (printsByContent(type)) return laidOutParams(type);
  return ['maybe', 'array', 'tuple', 'borrowed'].includes(type.kind) ? partsOf(type).flatMap(printedParams) : [];
}

/** The `show` methods that showing a type by content may call; `unknown` stands for those that the type does not settle. */
export function showsWithin(root: Type): (Callable | 'unknown')[] {
  const found = new Set<Callable | 'unknown'>();
  const entered = new Set<Nominal>();
  // The fields of a type are visited once, whatever its arguments, so those are visited where the type is named.
  const pending: [type: Type, own: readonly TypeParam[]][] = [[root, []]];
  for (const [type, own] of pending) {
    const structure = type.kind === 'object' ? structureOf(type) : undefined;
    if (type.kind === 'param' && (!own.includes(type.param) || type.param.isDisplayed)) found.add('unknown');
    else if (
      structure ||
      isLibraryCollection(type) ||
      ['maybe', 'array', 'tuple', 'borrowed', 'union', 'composite'].includes(type.kind)
    )
      pending.push(...partsOf(type).map((part): [Type, readonly TypeParam[]] => [part, own]));
    else if (type.kind === 'object' && !isActor(type) && !type.nominal.script) {
      if (!isClass(type)) found.add('unknown');
      else if (hasTrait(type, 'Show')) found.add(findMethod(type, 'show')!.method);
    }
    if (!structure || entered.has(structure.nominal)) continue;
    entered.add(structure.nominal);
    for (const nominal of structure.nominal.kind === 'class' ? [structure.nominal] : structure.nominal.cases) {
      const method = ownShow(selfType(nominal));
      if (method) found.add(method);
      else for (const field of nominal.fields.values()) pending.push([field.type, nominal.typeParams]);
    }
  }
  return [...found];
}
