/** What the sanitizer's runtime is told about types and classes. */
import { fieldName, typeId } from '../analyse/mangle.ts';
import { traitsOf } from '../types/members.ts';
import { ACTOR, isLinear, Mode, modesOf } from '../types/modes.ts';
import { showType } from '../types/show.ts';
import type { Nominal } from '../types/symbols.ts';
import { contains, isString, type Type } from '../types/type.ts';

/** It must match `Shape` in rt/sanitize/types.ts. */
type Shape =
  | string
  | { readonly maybe: Shape }
  | { readonly tuple: readonly Shape[] }
  | { readonly ids: readonly string[]; readonly isClass: boolean; readonly reads?: readonly string[] };

const SHARABLE = Mode.read | Mode.sharable;

export function isShared(type: Type): boolean {
  const modes = modesOf(type);
  return (modes & SHARABLE) !== 0 && (modes & ~SHARABLE) === 0;
}

function isOpaque({ module, syntax, fields, methods }: Nominal): boolean {
  return module.isStandard && syntax.kind === 'class' && fields.size + methods.size === 0;
}

function objectShape(type: Type, isLent: boolean): Shape {
  const nominals = type.kind === 'object' ? [type.nominal] : traitsOf(type).map(({ nominal }) => nominal);
  // A type that the compiler knows, such as `Show`, may stand for a value of any kind.
  if (nominals.some(({ script, builtin }) => script || builtin === 'Show' || builtin === 'Id')) return 'any';
  // So may a class of the library that has nothing in it: it names a value that the runtime makes.
  if (nominals.some(isOpaque)) return 'any';
  const isClass = type.kind === 'object' && type.nominal.kind === 'class';
  const reads =
    isShared(type) && !isLent && !isClass
      ? nominals.flatMap(({ fields }) => [...fields.values()].map(fieldName))
      : undefined;
  return { ids: nominals.map(typeId), isClass, reads };
}

function shapeOf(type: Type, isLent: boolean): Shape {
  switch (type.kind) {
    case 'int':
    case 'uint':
      return 'integer';
    case 'real':
    case 'bool':
    case 'char':
    case 'array':
    case 'function':
      return type.kind;
    case 'future':
    case 'stream':
      return 'future';
    case 'borrowed':
      return shapeOf(type.item, true);
    case 'maybe': {
      const item = shapeOf(type.item, isLent);
      return item === 'any' ? item : { maybe: item };
    }
    case 'tuple':
      return { tuple: type.items.map((item) => shapeOf(item, isLent)) };
    case 'object':
    case 'composite':
      return isString(type) ? 'text' : objectShape(type, isLent);
    case 'union':
    case 'unit':
    case 'range':
    case 'par':
    case 'param':
    case 'never':
    case 'null':
    case 'error':
    case 'c':
      return 'any';
  }
}

/** What a value can show of a type, as text. It is empty if that is nothing. */
export function erasure(type: Type): string {
  const shape = shapeOf(type, false);
  return shape === 'any' ? '' : JSON.stringify(shape);
}

/** The JSON of an `Expectation` of rt/sanitize/types.ts. */
export function expectation(type: Type): string {
  return JSON.stringify({ shape: shapeOf(type, false), name: showType(type), isLinear: isLinear(type) });
}

/** Whether a value of the type may be, or lead to, an object. */
export function mayHoldObjects(type: Type): boolean {
  return contains(type, (part) => /^(object|composite|union|function|param)$/.test(part.kind) && !isString(part));
}

export function mentionsUnsafeParam(type: Type): boolean {
  return contains(type, (part) => part.kind === 'param' && (part.param.mode & Mode.unsafe) !== 0);
}

/** A class with no mode at all gets no protection, as an `unsafe` one. */
export function classMode({ modes, module }: Nominal): string {
  if (modes & ACTOR) return module.syntax.isClassic ? 'classicActor' : 'actor';
  return (['unsafe', 'local', 'subord', 'linear', 'read'] as const).find((name) => modes & Mode[name]) ?? 'unsafe';
}
