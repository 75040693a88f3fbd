/** Types as plain data, with which the thread that has a value can show it. */
import { fieldName, methodName, typeId } from '../../analyse/mangle.ts';
import { immutableForm, ownShow } from '../../types/content.ts';
import { findMethod, hasTrait, traitsOf } from '../../types/members.ts';
import { ACTOR } from '../../types/modes.ts';
import type { Nominal, TypeParam } from '../../types/symbols.ts';
import { bindingsOf, isString, selfType, substitute, type Type } from '../../types/type.ts';

export type Shape =
  | { readonly kind: 'plain' | 'real' | 'char' | 'string' | 'unit' | 'function' | 'par' | 'unknown' }
  | { readonly kind: 'maybe' | 'array' | 'future' | 'stream'; readonly item: Shape }
  | { readonly kind: 'tuple'; readonly items: readonly Shape[] }
  /** A type parameter of the class whose shape this is part of. */
  | { readonly kind: 'param'; readonly index: number }
  /** An object's class is found at run time. Its type arguments are known only from the class or traits that it is seen as. */
  | { readonly kind: 'object'; readonly views: readonly View[] };

export interface View {
  readonly id: string;
  readonly args: readonly Shape[];
}

export type ClassShape = { readonly id: string; readonly name: string; readonly traits: readonly View[] } & (
  | { readonly style: 'actor' | 'show' }
  | {
      readonly style: 'case' | 'record';
      /** Its parts have the forms of `f"…"`, rather than those of `print`. */
      readonly isContent: boolean;
      readonly fields: readonly { readonly name: string; readonly property: string; readonly shape: Shape }[];
    }
  | {
      readonly style: 'collection';
      readonly item: Shape;
      readonly isContent: boolean;
      readonly methods: readonly [iterator: string, hasNext: string, next: string];
    }
);

const ENTRY_FIELDS = ['key', 'value'];

export function shapeOf(type: Type, params: readonly TypeParam[] = []): Shape {
  switch (type.kind) {
    case 'int':
    case 'uint':
    case 'bool':
    case 'range':
    case 'null':
      return { kind: 'plain' };
    case 'real':
    case 'char':
    case 'unit':
    case 'function':
    case 'par':
      return { kind: type.kind };
    case 'maybe':
    case 'array':
    case 'future':
    case 'stream':
      return { kind: type.kind, item: shapeOf(type.item, params) };
    case 'tuple':
      return { kind: 'tuple', items: type.items.map((item) => shapeOf(item, params)) };
    case 'borrowed':
      return shapeOf(type.item, params);
    case 'param':
      return { kind: 'param', index: params.indexOf(type.param) };
    case 'object':
    case 'composite':
      return isString(type)
        ? { kind: 'string' }
        : { kind: 'object', views: viewsOf(type.kind === 'object' ? [type] : traitsOf(type), params) };
    case 'union':
      return {
        kind: 'object',
        views: viewsOf(
          type.parts.filter((part) => part.kind === 'object'),
          params,
        ),
      };
    default:
      return { kind: 'unknown' };
  }
}

function viewsOf(types: readonly (Type & { kind: 'object' })[], params: readonly TypeParam[]): View[] {
  return types.map(({ nominal, args }) => ({ id: typeId(nominal), args: args.map((arg) => shapeOf(arg, params)) }));
}

export function classShapeOf(nominal: Nominal): ClassShape {
  const { name, typeParams, syntax } = nominal;
  const self = selfType(nominal);
  const common = { id: typeId(nominal), name, traits: viewsOf(traitsOf(self), typeParams) };
  if (nominal.modes & ACTOR) return { ...common, style: 'actor' };
  const isContent = syntax.isRecord === true || findMethod(self, 'show')?.method.derived !== undefined;
  if (isContent ? ownShow(self) : hasTrait(self, 'Show')) return { ...common, style: 'show' };
  // The fields of a library's collection would say little. Other iterators might have effects, so they are not run.
  const iterator = nominal.module.isStandard ? resultOf(self, 'iterator') : undefined;
  const [hasNext, next] = ['has_next', 'next'].map((method) => iterator && resultOf(iterator.type, method));
  if (iterator && hasNext && next) {
    return {
      ...common,
      style: 'collection',
      isContent: immutableForm(nominal) !== undefined,
      item: shapeOf(next.type, typeParams),
      methods: [iterator.property, hasNext.property, next.property],
    };
  }
  // The other fields of a library map's entry are its links.
  const isEntry = nominal.module.isStandard && ENTRY_FIELDS.every((field) => nominal.fields.has(field));
  const fields = [...nominal.fields.values()]
    .filter((field) => !isEntry || ENTRY_FIELDS.includes(field.name))
    .map((field) => ({ name: field.name, property: fieldName(field), shape: shapeOf(field.type, typeParams) }));
  return { ...common, style: syntax.kind === 'case' ? 'case' : 'record', isContent, fields };
}

function resultOf(type: Type, name: string): { type: Type; property: string } | undefined {
  const member = findMethod(type, name);
  return (
    member && {
      type: substitute(member.method.result, bindingsOf(member.owner)),
      property: methodName(member.method, 'plain'),
    }
  );
}
