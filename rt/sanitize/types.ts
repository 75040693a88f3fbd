/** Checks values against their static types. */
import { Future } from '../actors/future.ts';
import { fromJust } from '../values/maybe.ts';
import { classNameOf, hasType } from '../values/types.ts';
import { nameOf, report } from './report.ts';
import { isObject, modeOf, shadowOf, shadows } from './shadow.ts';

/** As much of a type as a value can show. lib/sanitize/shapes.ts writes it. */
export type Shape =
  | 'any'
  | 'integer'
  | 'real'
  | 'bool'
  | 'text'
  | 'char'
  | 'array'
  | 'function'
  | 'future'
  | { readonly maybe: Shape }
  | { readonly tuple: readonly Shape[] }
  /** `reads` is set if the reference can be shared, and has the fields that it shows. */
  | { readonly ids: readonly string[]; readonly isClass: boolean; readonly reads?: readonly string[] };

export interface Expectation {
  readonly shape: Shape;
  readonly name: string;
  readonly isLinear: boolean;
}

const parsed = /* @__PURE__ */ new Map<string, Expectation>();
/** A process may load any number of programs. */
const MAX_PARSED = 10_000;

export function expectationOf(json: string): Expectation {
  let expectation = parsed.get(json);
  if (expectation) return expectation;
  if (parsed.size >= MAX_PARSED) parsed.clear();
  parsed.set(json, (expectation = JSON.parse(json) as Expectation));
  return expectation;
}

/** A linear object that is seen through a `read` trait is frozen from then on: all of it, unless it has been split. */
function freeze(object: object, fields: readonly string[], place: string): void {
  if (modeOf(object) !== 'linear') return;
  const shadow = shadowOf(object, place);
  if (shadow.isSplit) for (const field of fields) shadow.cell(field).frozenAt ??= place;
  else shadow.frozenAt ??= place;
}

function fits(value: unknown, shape: Shape, place: string): boolean {
  switch (shape) {
    case 'any':
      return true;
    case 'integer':
      return Number.isSafeInteger(value) || typeof value === 'bigint';
    case 'real':
      return typeof value === 'number';
    case 'bool':
      return typeof value === 'boolean';
    case 'char':
      return typeof value === 'string';
    case 'text':
      return value === null || typeof value === 'string';
    case 'array':
      return value === null || Array.isArray(value);
    case 'function':
      return value === null || typeof value === 'function';
    case 'future':
      return value === null || value instanceof Future || (isObject(value) && 'hasValue' in value);
  }
  if ('maybe' in shape) return value === undefined || fits(fromJust(value), shape.maybe, place);
  if ('tuple' in shape) {
    const { tuple } = shape;
    return (
      Array.isArray(value) && value.length === tuple.length && tuple.every((item, at) => fits(value[at], item, place))
    );
  }
  if (!isObject(value)) return value === null || (typeof value === 'string' && !shape.isClass);
  if (shape.reads) freeze(value, shape.reads, place);
  // An object of JavaScript or of the runtime may stand for a trait, or for a class of the library.
  return classNameOf(value) === undefined ? !Array.isArray(value) : shape.ids.every((id) => hasType(value, id));
}

function describe(value: unknown): string {
  if (isObject(value)) return Array.isArray(value) ? 'an array or a tuple' : nameOf(value);
  if (value === undefined) return '`Nothing` or `()`';
  if (typeof value === 'function') return 'a closure';
  return typeof value === 'string' ? 'a text' : `\`${value as number | bigint | boolean}\``;
}

/** @param origin Where the value is known to have been before. */
export function check(value: unknown, { shape, name }: Expectation, place: string, origin?: string): void {
  if (fits(value, shape, place)) return;
  const from = origin || (isObject(value) ? shadows.get(value)?.place : undefined);
  const other = from ? `it comes from ${from}` : 'it comes from generic or foreign code';
  report(`${describe(value)} is used as \`${name}\``, place, other);
}

/** @param origin The declaration that gives the value, or nothing. */
export function expect<T>(value: T, type: string, origin: string, place: string): T {
  check(value, expectationOf(type), place, origin);
  return value;
}
