import type { Modes } from './modes.ts';
import type { Nominal, TypeParam, Variance } from './symbols.ts';

export type Primitive = 'int' | 'uint' | 'real' | 'bool' | 'char' | 'unit' | 'range';
export type Container = 'array' | 'maybe' | 'future' | 'stream' | 'par';

export type Type =
  | { readonly kind: Primitive }
  /**
   * The type of an expression that gives no value (`return`), and of the item of `Nothing` and `[]`. It fits
   * everywhere.
   */
  | { readonly kind: 'never' }
  | { readonly kind: 'null' }
  /**
   * The type of an expression already reported, and of the unknown parts of a hint. Everything fits it, and it fits
   * everywhere.
   */
  | { readonly kind: 'error' }
  | ContainerType
  | ObjectType
  | CompositeType
  | FunctionType
  /** An object of any of several classes or traits. */
  | { readonly kind: 'union'; readonly parts: readonly Type[] }
  | { readonly kind: 'tuple'; readonly items: readonly Type[] }
  | { readonly kind: 'param'; readonly param: TypeParam }
  /** `EMBED … END`. Its values are integers that hold their bytes. */
  | { readonly kind: 'c'; readonly code: string }
  | { readonly kind: 'borrowed'; readonly item: Type };

export interface ContainerType {
  readonly kind: Container;
  readonly item: Type;
}

/** A class or a trait. */
export interface ObjectType {
  readonly kind: 'object';
  readonly nominal: Nominal;
  readonly args: readonly Type[];
  /** The mode given to a trait where it is used; 0 leaves it its own. */
  readonly given: Modes;
  /** Whether the class's private traits can be seen. Types that differ only in this flag are the same type. */
  readonly isInside?: boolean;
}

/** Several traits of one object. Those joined by `*` share no mutable state, so they can be split apart. */
export interface CompositeType {
  readonly kind: 'composite';
  readonly operator: '+' | '*';
  readonly parts: readonly Type[];
}

export interface FunctionType {
  readonly kind: 'function';
  /** The type parameters of a generic closure, which each use of it settles. */
  readonly typeParams?: readonly TypeParam[];
  readonly params: readonly Type[];
  readonly result: Type;
  /** The modes of what the function has captured. */
  readonly modes: Modes;
}

export const INT: Type = { kind: 'int' };
export const UINT: Type = { kind: 'uint' };
export const REAL: Type = { kind: 'real' };
export const BOOL: Type = { kind: 'bool' };
export const CHAR: Type = { kind: 'char' };
export const UNIT: Type = { kind: 'unit' };
export const RANGE: Type = { kind: 'range' };
export const NEVER: Type = { kind: 'never' };
export const NULL: Type = { kind: 'null' };
export const ERROR: Type = { kind: 'error' };

export function paramType(param: TypeParam): Type {
  return { kind: 'param', param };
}

/** A class or trait as its own code sees it. */
export function selfType(nominal: Nominal, given: Modes = 0): ObjectType {
  return { kind: 'object', nominal, args: nominal.typeParams.map(paramType), given, isInside: true };
}

/** A type as code outside its class sees it. */
export function fromOutside(type: Type): Type {
  return type.kind === 'object' && type.isInside ? { ...type, isInside: false } : type;
}

export function isClass(type: Type): type is ObjectType & { readonly nominal: { readonly kind: 'class' } } {
  return type.kind === 'object' && type.nominal.kind === 'class';
}

export function membersOf(type: Type): readonly Type[] {
  return type.kind === 'union' ? type.parts : [type];
}

export function unborrowed(type: Type): Type {
  return type.kind === 'borrowed' ? type.item : type;
}

export function borrowed(type: Type): Type {
  return type.kind === 'borrowed' || type.kind === 'error' ? type : { kind: 'borrowed', item: type };
}

/** The type parameters of a generic closure. */
export function closureTypeParams(type: Type): readonly TypeParam[] {
  const bare = unborrowed(type);
  return (bare.kind === 'function' && bare.typeParams) || [];
}

export function isInteger({ kind }: Type): boolean {
  return kind === 'int' || kind === 'uint';
}

export function isNumeric(type: Type): boolean {
  return isInteger(type) || type.kind === 'real';
}

export function isString(type: Type): boolean {
  return type.kind === 'object' && type.nominal.builtin === 'String';
}

/** Whether a type is `never` or `error`, so that no diagnostic about a value of it is worth reporting. */
export function isVoid({ kind }: Type): boolean {
  return kind === 'error' || kind === 'never';
}

const nullable = new Set<Type['kind']>([
  'object',
  'composite',
  'union',
  'function',
  'array',
  'future',
  'stream',
  'par',
  'null',
]);

export function isNullable(type: Type): boolean {
  return nullable.has(unborrowed(type).kind);
}

export function partsOf(type: Type): readonly Type[] {
  switch (type.kind) {
    case 'object':
      return type.args;
    case 'composite':
    case 'union':
      return type.parts;
    case 'tuple':
      return type.items;
    case 'function':
      return [...type.params, type.result];
    default:
      return 'item' in type ? [type.item] : [];
  }
}

/** How a type varies with one of its parts. */
export function varianceAt(type: Type, index: number): Variance {
  if (type.kind === 'object') return type.nominal.typeParams[index]!.variance;
  if (type.kind === 'function') return index < type.params.length ? -1 : 1;
  return type.kind === 'array' ? 0 : 1;
}

export function contains(type: Type, test: (part: Type) => boolean): boolean {
  return test(type) || partsOf(type).some((part) => contains(part, test));
}

export function hasError(type: Type): boolean {
  return contains(type, (part) => part.kind === 'error');
}

/** Whether a type still has a gap that `null`, `Nothing` or `[]` left in it. */
export function isIncomplete(type: Type): boolean {
  if (type.kind === 'null') return true;
  if (type.kind === 'function') return isIncomplete(type.result);
  return partsOf(type).some((part) => part.kind === 'never' || isIncomplete(part));
}

/** A few lines can double a type's size again and again, so the size is bounded. */
export const MAX_TYPE_SIZE = 1000;

export function isTooLarge(type: Type): boolean {
  let size = 0;
  return contains(type, () => ++size > MAX_TYPE_SIZE);
}

export type Substitution = ReadonlyMap<TypeParam, Type>;

export function bind(params: readonly TypeParam[], args: readonly Type[], outer?: Substitution): Map<TypeParam, Type> {
  const bindings = new Map(outer);
  params.forEach((param, index) => bindings.set(param, args[index] ?? ERROR));
  return bindings;
}

export function bindingsOf({ nominal, args }: ObjectType): Map<TypeParam, Type> {
  return bind(nominal.typeParams, args);
}

export function substitute(type: Type, bindings: Substitution): Type {
  if (bindings.size === 0) return type;
  const each = (types: readonly Type[]): Type[] => types.map((part) => substitute(part, bindings));
  switch (type.kind) {
    case 'param':
      return bindings.get(type.param) ?? type;
    case 'object':
      return type.args.length === 0 ? type : { ...type, args: each(type.args) };
    case 'composite':
    case 'union':
      return { ...type, parts: each(type.parts) };
    case 'tuple':
      return { ...type, items: each(type.items) };
    case 'function':
      return { ...type, params: each(type.params), result: substitute(type.result, bindings) };
    case 'borrowed':
      return borrowed(substitute(type.item, bindings));
    default:
      return 'item' in type ? { ...type, item: substitute(type.item, bindings) } : type;
  }
}

export function sameType(a: Type, b: Type): boolean {
  if (a === b || a.kind === 'error' || b.kind === 'error') return true;
  if (a.kind !== b.kind) return false;
  if (a.kind === 'param' && b.kind === 'param') return a.param === b.param;
  if (a.kind === 'c' && b.kind === 'c') return a.code === b.code;
  if (a.kind === 'composite' && b.kind === 'composite')
    return a.operator === b.operator && a.parts.length === b.parts.length && areAmong(a.parts, b.parts);
  if (a.kind === 'union' && b.kind === 'union') return areAmong(a.parts, b.parts) && areAmong(b.parts, a.parts);
  if (a.kind === 'function' && b.kind === 'function' && (a.modes !== b.modes || a.typeParams !== b.typeParams))
    return false;
  if (a.kind === 'object' && b.kind === 'object' && (a.nominal !== b.nominal || a.given !== b.given)) return false;
  return sameTypes(partsOf(a), partsOf(b));
}

export function sameTypes(a: readonly Type[], b: readonly Type[]): boolean {
  return a.length === b.length && a.every((type, index) => sameType(type, b[index]!));
}

function areAmong(parts: readonly Type[], others: readonly Type[]): boolean {
  return parts.every((part) => others.some((other) => sameType(part, other)));
}
