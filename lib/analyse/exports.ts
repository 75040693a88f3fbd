/** What JavaScript sees of Encore's declarations. The code at the boundary and the `.d.ts` files both follow from this. */
import type { Module } from '../resolve/module.ts';
import { counterpartOf, jsonNamesOf } from '../types/javascript/counterparts.ts';
import { dataTypeOf, fieldTypes, findMethod, type Member, methodNames } from '../types/members.ts';
import { isActor, Mode, modesOf } from '../types/modes.ts';
import { type Callable, type CheckedModule, type Field, isRequired, type Nominal } from '../types/symbols.ts';
import { fromOutside, isInteger, selfType, type Type } from '../types/type.ts';
import { blocks, someBlocks } from './blocking/effects.ts';
import type { Blocking } from './blocking/solver.ts';
import { functionName } from './mangle.ts';

export interface BoundaryOptions {
  /** What an `int` or `uint` comes out as. */
  readonly int?: 'number' | 'bigint';
  /** How the declarations import what a module's `import js` names. */
  readonly locate?: (specifier: string, from: Module) => string;
}

/** The function by which JavaScript supplies the `extern` functions that have no `from`. */
export const PROVIDE = 'provideExterns';

/** Members that would change what an object is. */
const unsafeNames = ['then', 'constructor', '__proto__'];
/** What an `Error` has of its own, and what its class has. */
const errorNames = ['name', 'message', 'stack', 'cause'];
const errorStatics = ['captureStackTrace', 'prepareStackTrace', 'stackTraceLimit', 'isError'];
const classNames = ['name', 'length', 'prototype'];

/** A name that JavaScript has a use for gets `_` after it, as often as it takes to differ from its siblings. */
function escaped(name: string, reserved: readonly string[], isSibling: (name: string) => boolean): string {
  if (!unsafeNames.includes(name) && !reserved.includes(name)) return name;
  let free = `${name}_`;
  while (isSibling(free)) free += '_';
  return free;
}

/** Whether a type's methods take their value as an argument, and are properties of the object that has its static members. */
export function hasStaticMethods({ syntax }: Nominal): boolean {
  return syntax.kind === 'data' || syntax.isRecord === true;
}

/** The tag of a case in JavaScript, and the names of its fields. */
export function namesOfCase(nominal: Nominal): { tag: string; keys: string[] } {
  const { tag, keys } = jsonNamesOf(nominal);
  return { tag, keys: keys.map((key) => memberName(key, selfType(nominal))) };
}

/** The name in JavaScript of a method or a field of a type, or of a field of a case. */
export function memberName(name: string, type: Type): string {
  const nominal = type.kind === 'object' ? type.nominal : undefined;
  const statics = nominal && hasStaticMethods(nominal) ? nominal.statics : undefined;
  return escaped(name, nominal && isErrorClass(nominal) ? errorNames : [], (other) =>
    Boolean(findMethod(type, other) ?? nominal?.fields.get(other) ?? statics?.get(other)),
  );
}

export function staticName(name: string, nominal: Nominal): string {
  const { statics } = nominal;
  const isMethod = (other: string): boolean =>
    hasStaticMethods(nominal) && findMethod(selfType(nominal), other) !== undefined;
  const isTaken = (other: string): boolean => statics.has(other) || isMethod(other);
  return escaped(name, isErrorClass(nominal) ? [...classNames, ...errorStatics] : classNames, isTaken);
}

/** The name by which the facade exports a function or a constant. */
export function exportName(callable: Callable, externs: readonly Callable[]): string {
  const name = functionName(callable, 'plain');
  return name === PROVIDE && externs.length > 0 ? `${name}$fun` : name;
}

/** Whether JavaScript sees a class as a subclass of `Error`. The library's exceptions stand for errors that exist already. */
export function isErrorClass(nominal: Nominal): boolean {
  return (
    nominal.kind === 'class' &&
    !isCopied(nominal) &&
    !nominal.module.isStandard &&
    nominal.inclusions.some(({ type }) => type.nominal.builtin === 'Exception')
  );
}

function isExported(module: Module, name: string): boolean {
  return module.syntax.exports?.some(({ text }) => text === name) ?? true;
}

export function exportsOf({ module, functions, nominals }: CheckedModule): {
  functions: Callable[];
  nominals: Nominal[];
} {
  return {
    functions: functions.filter(({ name }) => isExported(module, name)),
    nominals: nominals.filter(
      ({ name, methods }) => isExported(module, name) && !(name === 'Main' && methods.has('main')),
    ),
  };
}

export function hostExterns(modules: readonly CheckedModule[]): Callable[] {
  return modules.flatMap(({ functions }) =>
    functions.filter(({ syntax: { extern } }) => extern && extern.specifier === undefined),
  );
}

export function isData({ syntax: { kind } }: Nominal): boolean {
  return kind === 'data' || kind === 'case';
}

/** Whether JavaScript gets a copy of each value of a type, rather than a handle. */
export function isCopied(nominal: Nominal): boolean {
  return isData(nominal) || counterpartOf(selfType(nominal)) !== undefined;
}

const tags = new WeakMap<Nominal, string>();

/**
 * The property that tells a data type's cases apart in JavaScript. It is cached, since each case asks and all are
 * searched.
 */
export function tagOf(data: Nominal): string {
  if (!tags.has(data))
    tags.set(data, data.cases.some((each) => jsonNamesOf(each).keys.includes('tag')) ? '$tag' : 'tag');
  return tags.get(data)!;
}

/** Whether a `Maybe` of this is given as `{ value }`, because the item may itself be `undefined`. */
export function needsBox(item: Type): boolean {
  switch (item.kind) {
    case 'borrowed':
      return needsBox(item.item);
    case 'maybe':
    case 'unit':
      return true;
    case 'int':
    case 'uint':
    case 'real':
    case 'bool':
    case 'char':
    case 'range':
    case 'never':
    case 'null':
    case 'error':
    case 'array':
    case 'future':
    case 'stream':
    case 'par':
    case 'object':
    case 'composite':
    case 'function':
    case 'union':
    case 'tuple':
    case 'param':
    case 'c':
      return false;
  }
}

const isInner = (type: Type): boolean => (modesOf(type) & Mode.subord) !== 0;

export function isConstructible({ kind, name, module, init }: Nominal): boolean {
  return kind === 'class' && isExported(module, name) && !init?.syntax.isPrivate;
}

/** The methods that JavaScript can call. A type that its module does not export has none. */
export function visibleMethods(type: Type): Member[] {
  if (type.kind === 'object' && !isExported(type.nominal.module, type.nominal.name)) return [];
  // An error has its message and its cause as properties.
  const replaced = type.kind === 'object' && isErrorClass(type.nominal) ? ['message', 'cause'] : [];
  return [...new Set(methodNames(fromOutside(type)))]
    .filter((name) => !replaced.includes(name))
    .map((name) => findMethod(type, name)!)
    .filter(
      ({ method }) =>
        !method.syntax.isPrivate && !isInner(method.result) && !method.params.some((param) => isInner(param.type)),
    );
}

export function visibleStatics({ statics }: Nominal): Callable[] {
  return [...statics.values()].filter(({ syntax }) => !syntax.isPrivate);
}

/**
 * Whether a constant is an integer literal past 2^53. It comes out as a `bigint` under every option, since a
 * `RangeError` would keep its whole module from loading.
 */
export function isBigConstant({ syntax: { body }, result }: Callable): boolean {
  return (
    isInteger(result) &&
    body?.kind === 'literal' &&
    body.literal.kind === 'integer' &&
    !Number.isSafeInteger(Number(body.literal.value))
  );
}

export function visibleFields(nominal: Nominal): Field[] {
  const self = selfType(nominal);
  if (nominal.kind === 'trait' || isActor(self) || !isExported(nominal.module, nominal.name)) return [];
  // Reading a linear field would give it a second owner.
  return [...nominal.fields.values()].filter(
    ({ name, type }) => !findMethod(self, name) && !(modesOf(type) & (Mode.subord | Mode.linear)),
  );
}

/** Whether converting a value of this type for JavaScript may start to read a future or a stream. */
export function isAsynchronous(type: Type, seen = new Set<Nominal>()): boolean {
  const has = (inner: Type): boolean => isAsynchronous(inner, seen);
  if (type.kind === 'future' || type.kind === 'stream') return true;
  if (type.kind === 'array' || type.kind === 'maybe') return has(type.item);
  if (type.kind === 'tuple') return type.items.some(has);
  if (type.kind === 'object' && counterpartOf(type)) {
    const isNew = type.nominal.syntax.isRecord === true && !seen.has(type.nominal);
    seen.add(type.nominal);
    return type.args.some(has) || (isNew && [...type.nominal.fields.values()].some((field) => has(field.type)));
  }
  const data = type.kind === 'object' && isData(type.nominal) ? dataTypeOf(type) : undefined;
  if (!data) return false;
  if (data.args.some(has)) return true;
  if (seen.has(data.nominal)) return false;
  seen.add(data.nominal);
  return data.nominal.cases.some((each) => fieldTypes(each, selfType(data.nominal)).some(has));
}

export function isWritable({ mutable, owner }: Field): boolean {
  return mutable && owner.modes !== Mode.read;
}

/** The methods that a JavaScript object needs in order to stand for a trait, if one can. */
export function requiredOf(type: Type): Callable[] | undefined {
  if (type.kind !== 'object' || type.nominal.kind !== 'trait' || type.nominal.fields.size > 0) return undefined;
  if (isActor(type) !== isActor(selfType(type.nominal))) return undefined;
  const required = [...type.nominal.methods.values()].filter(isRequired);
  const visible = visibleMethods(type).map(({ method }) => method);
  return required.length > 0 && required.every((method) => visible.includes(method) && !method.syntax.isStream)
    ? required
    : undefined;
}

/** How a call from JavaScript is made. */
export type Delivery = 'call' | 'task' | 'message' | 'stream';

export function deliveryOf(blocking: Blocking, callable: Callable, receiver?: Type): Delivery {
  if (receiver && isActor(receiver)) return callable.syntax.isStream ? 'stream' : 'message';
  const isVirtual = receiver !== undefined && !(receiver.kind === 'object' && receiver.nominal.kind === 'class');
  return blocking.holds(isVirtual ? someBlocks(callable) : blocks(callable)) ? 'task' : 'call';
}
