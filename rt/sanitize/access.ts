/** The checks of each read and write of a field or an item. They leave `null` and bad indices to the code's own checks. */
import { peek } from '../values/accessors.ts';
import { type Actor, current, OUTSIDE } from './actors.ts';
import { move, now, use } from './moves.ts';
import { nameOfPart, report } from './report.ts';
import { type Access, type Cell, isObject, type Shadow, shadowOf } from './shadow.ts';
import { unprotect } from './transfer.ts';
import { check, expectationOf } from './types.ts';

type Key = string | number;
type Verb = 'reads' | 'writes';

/** As in ThreadSanitizer, a place remembers only its last few readers. */
const MAX_READS = 4;

function checkOwner(shadow: Shadow, actor: Actor, verb: Verb, object: object, key: Key, place: string): void {
  const { owner, isInTransit, mode } = shadow;
  if (actor === OUTSIDE || (owner === actor && !isInTransit)) return;
  // A linear object with a local type argument stays in its actor. So what it holds is had by the first to use it.
  if (isInTransit && (owner !== actor || mode === 'local')) return shadow.arrive(actor, place);
  const other = isInTransit
    ? `it has given that away at ${shadow.place}`
    : `that ${mode === 'actor' ? 'belongs' : `is \`${mode}\`, and belongs`} to ${owner.name}, which had it at ${shadow.place}`;
  report(`${actor.name} ${verb} ${nameOfPart(object, key)}`, place, other);
}

function checkOrder(cell: Cell, actor: Actor, verb: Verb, object: object, key: Key, place: string): void {
  const after = (earlier: Access | undefined, did: string): void => {
    if (!earlier || actor.comesAfter(earlier.actor, earlier.event)) return;
    const other = `${earlier.actor.name} ${did} it at ${earlier.place}, and no message or future orders the two`;
    report(`${actor.name} ${verb} ${nameOfPart(object, key)}`, place, other);
  };
  after(cell.write, 'wrote');
  const access = { actor, event: actor.now(), place };
  if (verb === 'writes') {
    for (const each of cell.reads ?? []) after(each, 'read');
    cell.write = access;
    cell.reads = undefined;
    return;
  }
  const reads = (cell.reads ??= []);
  const own = reads.findIndex((each) => each.actor === actor);
  if (own >= 0) reads[own] = access;
  else if (reads.push(access) > MAX_READS) reads.shift();
}

/** The writes of an `init` do not come here. */
function checkFixed(shadow: Shadow, actor: Actor, verb: Verb, object: object, key: Key, place: string): void {
  if (verb === 'writes')
    report(
      `${actor.name} writes ${nameOfPart(object, key)}`,
      place,
      `that is \`read\`, and was made at ${shadow.place}`,
    );
  if (actor !== shadow.owner) shadow.cell(key).foreignRead ??= { actor, event: actor.now(), place };
}

function touch(verb: Verb, object: object, key: Key, place: string): Shadow {
  // A field that the runtime guards refuses first, so that the sanitizer reports only what that has missed. One that an
  // actor's `init` has yet to set refuses only to be read.
  if (verb === 'reads' || !('$mailbox' in object)) Reflect.get(object, key);
  const shadow = shadowOf(object, place);
  const actor = current();
  const frozenAt = shadow.frozenAt ?? (shadow.isSplit ? shadow.cell(key).frozenAt : undefined);
  if (shadow.mode === 'read') checkFixed(shadow, actor, verb, object, key, place);
  else if (frozenAt && !shadow.isKept) {
    if (verb === 'writes')
      report(`${actor.name} writes ${nameOfPart(object, key)}`, place, `that was frozen at ${frozenAt}`);
  } else if (shadow.isUnprotected || shadow.mode === 'array')
    checkOrder(shadow.cell(key), actor, verb, object, key, place);
  else checkOwner(shadow, actor, verb, object, key, place);
  return shadow;
}

function exists(object: unknown, key: Key): object is Record<Key, unknown> {
  return isObject(object) && (typeof key === 'string' || (key >= 0 && key < (object as unknown[]).length));
}

export function read<T>(object: T, key: Key, type: string, place: string): T {
  if (typeof key === 'bigint' || !exists(object, key)) return object;
  const shadow = touch('reads', object, key, place);
  const value = object[key];
  const expectation = expectationOf(type);
  const cell = shadow.cells?.get(key);
  const stored = cell?.value === value ? cell : undefined;
  check(value, expectation, place, stored?.storedAt);
  if (stored && expectation.isLinear) use(value, stored.since, type, place);
  if (shadow.isUnprotected) unprotect(value, place);
  return object;
}

export function readItem(array: unknown, index: number, type: string, place: string): number {
  read(array, index, type, place);
  return index;
}

/** All of an array is read by code that is not instrumented. */
export function readAll<T>(array: T, place: string): T {
  if (Array.isArray(array)) for (let index = 0; index < array.length; index++) touch('reads', array, index, place);
  return array;
}

/** A pattern looks at a field of a case, if the value is of that case. */
export function readCase<T>(object: T, tag: string, key: string, type: string, place: string): T {
  if ((object as { $tag?: string } | null)?.$tag !== tag) return object;
  // A part that has left with its owner is refused by `values/parts.ts`, which comes first.
  const shadow = shadowOf(object as object, place);
  if (shadow.mode !== 'linear' && (shadow.isInTransit || shadow.owner !== current()))
    Reflect.get(object as object, key);
  // The checks of `values/cases.ts` are to see the pattern's own read, which comes after it has told them of itself.
  return peek(() => read(object, key, type, place));
}

function store(shadow: Shadow, key: Key, value: unknown, type: string, place: string): void {
  if (expectationOf(type).isLinear) move(value, type, place);
  if (shadow.isUnprotected) unprotect(value, place);
  const cell = isObject(value) ? shadow.cell(key) : shadow.cells?.get(key);
  if (!cell) return;
  cell.value = value;
  cell.since = now();
  cell.storedAt = place;
}

export function write<T>(value: T, object: unknown, key: Key, type: string, place: string): T {
  if (typeof key !== 'bigint' && exists(object, key))
    store(touch('writes', object, key, place), key, value, type, place);
  return value;
}

/** The place is about to be consumed. That may still fail, so what is known of its value stays. */
export function take<T>(object: T, key: Key, type: string, place: string): T {
  read(object, key, type, place);
  if (typeof key !== 'bigint' && exists(object, key)) touch('writes', object, key, place);
  return object;
}

export function takeItem(array: unknown, index: number, type: string, place: string): number {
  take(array, index, type, place);
  return index;
}

/** An `init` is about to set a field of a `read` object: its own, or one that it has made. */
export function initialise<T>(value: T, object: unknown, key: string, type: string, place: string): T {
  if (!isObject(object)) return value;
  const shadow = shadowOf(object, place);
  if (shadow.owner !== current()) return write(value, object, key, type, place);
  store(shadow, key, value, type, place);
  return value;
}

export function initialised(object: object, key: string, place: string): void {
  const early = shadowOf(object, place).cells?.get(key)?.foreignRead;
  if (!early) return;
  const other = `${early.actor.name} has already read it at ${early.place}`;
  report(`${current().name} writes ${nameOfPart(object, key)}`, place, other);
}

export function created<T extends object>(object: T, place: string): T {
  shadowOf(object, place).place = place;
  return object;
}
