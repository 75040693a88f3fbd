/**
 * Finds second owners. Moves are counted: a linear object remembers the count at which it got its present owner, and
 * each reference the count at which it was set. A reference that is older than the object's last move is a stale alias.
 */
import { isLinearCase } from '../values/cases.ts';
import { search } from '../values/contents.ts';
import { fromJust } from '../values/maybe.ts';
import { nameOf, report } from './report.ts';
import { isObject, modeOf, type Shadow, shadowOf } from './shadow.ts';
import { unprotect } from './transfer.ts';
import { expectationOf, type Shape } from './types.ts';

let moves = 0;

export function now(): number {
  return moves;
}

/** A module makes one object for all uses of a case without fields. It has nothing to own. */
function isBareCase(object: object): boolean {
  return '$tag' in object && Object.keys(object).every((name) => name === '$tag');
}

/** The linear objects that a value is, or holds in tuples. Those in an array have the array's items as their owners. */
function eachOwned(value: unknown, shape: Shape, place: string, visit: (shadow: Shadow, object: object) => void): void {
  if (!isObject(value)) return;
  if (typeof shape === 'object' && 'maybe' in shape) eachOwned(fromJust(value), shape.maybe, place, visit);
  else if (typeof shape === 'object' && 'tuple' in shape)
    shape.tuple.forEach((item, at) => eachOwned((value as unknown[])[at], item, place, visit));
  else if (modeOf(value) === 'linear' && !isBareCase(value)) {
    const shadow = shadowOf(value, place);
    if (!shadow.isSplit && !shadow.isKept && !shadow.frozenAt) visit(shadow, value);
  }
}

/** A value gets a new owning reference. */
export function move<T>(value: T, type: string, place: string): T {
  eachOwned(value, expectationOf(type).shape, place, (shadow) => {
    shadow.moved = ++moves;
    shadow.movedAt = place;
  });
  return value;
}

/** A reference that was set at the count `since` is used. */
export function use(value: unknown, since: number, type: string, place: string): void {
  eachOwned(value, expectationOf(type).shape, place, ({ moved, movedAt }, object) => {
    if (moved > since)
      report(`${nameOf(object)} is linear, and is used through an old reference`, place, `it has moved at ${movedAt}`);
  });
}

/** A case goes on holding the value that a pattern has bound, so only the order of its uses can be checked. */
export function kept(value: unknown, place: string): void {
  if (isObject(value) && shadowOf(value, place).isKept) return;
  const keep = (found: object[]): void => {
    for (const part of found.filter(isObject)) {
      shadowOf(part, place).isKept = true;
      unprotect(part, place);
    }
  };
  keep(search([value], isLinearCase, keep));
}

/** The object has several references from here on: one for each side of a `*`, or any number of `local` ones. */
export function split<T>(value: T, type: string, place: string): T {
  eachOwned(value, expectationOf(type).shape, place, (shadow, object) => {
    shadow.isSplit = true;
    unprotect(object, place);
  });
  return value;
}
