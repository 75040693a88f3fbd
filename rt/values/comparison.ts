/**
 * Reads the evidence that generic code is passed about how the values of a type are compared, ordered and hashed.
 * Nothing here calls the program's `compare`, `eq` or `get_hash`: they may block, so only Encore code may call them.
 */
import { Fault } from '../faults.ts';
import { Range } from './arrays.ts';
import { bytesOf, contentOf, itemsOf, type Structure } from './content.ts';
import { sameContent } from './equality.ts';
import { hasType } from './types.ts';
import { enterContent } from './walks.ts';

/** What the objects of a type have. These bits must match those in lib/lower/comparisons.ts. */
const enum Has {
  Compare = 1,
  Eq = 2,
  Hash = 4,
  /** Some of them may be compared by content. */
  Content = 8,
  /** All are of one data type, with the same type arguments. */
  Data = 16,
}

/**
 * It is plain data, so it means the same in any package and on any thread. A `Maybe` has that of its item. It is
 * `undefined` where the type is not known: JavaScript and the first packages of format 1 pass none.
 */
export type Comparison = number | 'range' | readonly ['tuple' | 'array', ...Comparison[]] | undefined;

type Fits = (other: object, argumentsAgree: boolean) => boolean;

interface Compared {
  readonly $mailbox?: object;
  readonly $tag?: string;
  readonly compare$fits?: Fits;
  readonly eq$fits?: Fits;
  readonly get_hash$fits?: () => boolean;
}

/** The meaning of `==`. */
export function equal(a: unknown, b: unknown, how: Comparison): boolean {
  if (how === 0 || typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b;
  if (typeof how === 'object') {
    if (how[0] === 'array' || !Array.isArray(a) || !Array.isArray(b)) return a === b;
    for (let at = 1; at < how.length; at++) if (!equal(a[at - 1], b[at - 1], how[at] as Comparison)) return false;
    return true;
  }
  if (a === b) return true;
  if (typeof how === 'number') return (how & Has.Content) !== 0 && haveSameContent(a, b);
  if (isRange(a, how) && isRange(b, how)) return a.start === b.start && a.stop === b.stop && a.step === b.step;
  return haveSameContent(a, b);
}

/** `equal` for generic code that has given an operand away. Its identity can still be compared, but not its content. */
export function equalAfterMove(a: unknown, b: unknown, how: Comparison, site: string): boolean {
  if (a === b || typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b;
  if (typeof how === 'object' && how[0] === 'tuple' && Array.isArray(a) && Array.isArray(b))
    return a.every((item, at) => equalAfterMove(item, b[at], how[at + 1] as Comparison, site));
  if ([a, b].some((side) => '$isLinear' in side && contentOf(side).form !== undefined))
    throw new Fault(
      'DataRace',
      'a linear value cannot be compared by content after an operand has given it away',
      site,
    );
  return equal(a, b, how);
}

function isRange(object: object, how: Comparison): object is Range {
  // Each package has a class of its own for ranges. The one other object of a `Maybe[Range]` is the marker for a `Just`.
  return how === 'range' ? 'step' in object : object instanceof Range;
}

/** Whether two objects are records, cases or immutable values with the same content. */
function haveSameContent(a: Compared, b: Compared): boolean {
  return a.$tag === b.$tag && contentOf(a).form !== undefined && sameContent(a, b);
}

/**
 * The items of a tuple, an array or an immutable collection, the numbers of a range, or the name of a record or a case and
 * then its fields.
 */
export function partsOf(object: object, how: Comparison): readonly unknown[] | undefined {
  if (Array.isArray(object)) return object as unknown[];
  if (isRange(object, how)) return [object.start, object.stop, object.step];
  const { form, keys } = contentOf(object);
  if (form === 'bytes') return Array.from(bytesOf(object));
  if (form !== undefined && form !== 'structure') return itemsOf(object);
  // An `unsafe` case has an identity for `==`, but has always been a key by its parts.
  if (!('$tag' in object) || (form === undefined && hasType(object, 'std:Std.Id'))) return undefined;
  enterContent(object);
  const parts = [object.$tag];
  for (const key of keys) parts.push((object as Structure)[key]);
  return parts;
}

/** Whether the order of an object's `partsOf` is no part of its value. */
export function isUnordered(object: object): boolean {
  const { form } = contentOf(object);
  return form === 'set' || form === 'map';
}

export function sameClass(a: object, b: object): boolean {
  return a.constructor === b.constructor || contentOf(a).id === contentOf(b).id;
}

/** The evidence for one of the `partsOf` a value. */
export function comparisonOfPart(how: Comparison, index: number): Comparison {
  return typeof how === 'object' ? (how[how[0] === 'array' ? 1 : index + 1] as Comparison) : undefined;
}

function typeOffers(object: Compared, how: Comparison, method: Has): boolean {
  return typeof how === 'number' && (how & method) !== 0 && object.$mailbox === undefined;
}

function argumentsAgree(how: Comparison): boolean {
  return typeof how !== 'number' || (how & Has.Data) !== 0;
}

/** For an object whose class does not say which of its methods fit: one of JavaScript, or of an early package. */
function hasMethod(object: object, name: string, arity: number): boolean {
  const method: unknown = Reflect.get(object, name) ?? Reflect.get(object, `${name}$blocking`);
  return typeof method === 'function' && method.length === arity && !('$mailbox' in object);
}

/** Whether `a.compare(b)` may be called. */
export function canCompare(a: Compared, b: object, how: Comparison): boolean {
  if (typeOffers(a, how, Has.Compare)) return true;
  return a.compare$fits?.(b, argumentsAgree(how)) ?? hasMethod(a, 'compare', 1);
}

/** Whether `a.eq(b)` may be called. */
export function canEquate(a: Compared, b: object, how: Comparison): boolean {
  if (typeOffers(a, how, Has.Eq)) return true;
  return a.eq$fits?.(b, argumentsAgree(how)) ?? hasMethod(a, 'eq', 1);
}

/** Whether `object.get_hash()` may be called. */
export function canHash(object: Compared, how: Comparison): boolean {
  if (typeOffers(object, how, Has.Hash)) return true;
  return object.get_hash$fits?.() ?? (hasMethod(object, 'get_hash', 0) && hasMethod(object, 'hash_equals', 1));
}
