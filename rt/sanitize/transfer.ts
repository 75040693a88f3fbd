/** What happens to all that a value holds when it changes hands. */
import { Future } from '../actors/future.ts';
import { Later, Par, Splice } from '../actors/par.ts';
import { Stream } from '../actors/stream.ts';
import type { Code } from '../threads/plan.ts';
import { peek } from '../values/accessors.ts';
import { halvesOf, isPending } from '../values/contents.ts';
import { type Actor, current } from './actors.ts';
import { isObject, modeOf, shadowOf, shadows } from './shadow.ts';

interface Captures {
  readonly values: readonly unknown[];
  /** The actor whose fields the closure uses. */
  readonly actor: object | null;
}

export const captures = /* @__PURE__ */ new WeakMap<object, Captures>();

/** No tuple is taken to be this long, so the first item of such an array tells whether any is a reference. */
const LONG = 256;

function partsOf(holder: object): readonly unknown[] {
  if (typeof holder === 'function') return captures.get(holder)?.values ?? (holder as Code).$made?.captures ?? [];
  if (Array.isArray(holder))
    return holder.length > LONG && /^(number|bigint|string|boolean)$/.test(typeof holder[0]) ? [] : holder;
  if (holder instanceof Par) return holder.entries.slice(0, holder.length);
  if (holder instanceof Splice) return [holder.par];
  if (holder instanceof Later) return [holder.future.value];
  if (holder instanceof Future) return holder instanceof Stream ? [holder.value, holder.rest] : [holder.value];
  return modeOf(holder) ? peek((): unknown[] => Object.values(holder)) : (halvesOf(holder) ?? []);
}

const isOfPar = (object: object): boolean => [Par, Splice, Later].some((kind) => object instanceof kind);

/** A linear object leads to a `local` one only if that has been passed off as a part of it. */
const movesWithOwner = (mode: string | undefined): boolean =>
  mode === 'linear' || mode === 'subord' || mode === 'local';

function isReference(value: unknown): value is object {
  return isObject(value) || typeof value === 'function';
}

/** Visits each object once. It goes on into those for which `visit` gives true. */
function traverse(roots: readonly unknown[], visit: (object: object) => boolean): void {
  const found = new Set(roots.filter(isReference));
  for (const object of found)
    if (visit(object)) for (const part of partsOf(object)) if (isReference(part)) found.add(part);
}

/** The pending futures that have left an actor with a linear object, whose parts their values will be. */
const departed = /* @__PURE__ */ new WeakMap<object, Actor>();

/** The current actor gives away the linear objects in a value, with their linear and subordinate parts. */
export function release<T>(value: T, place: string): T {
  return releaseAs(value, false, place);
}

/** The same for the value that a future is about to get. */
export function releaseInto(future: Future, value: unknown, place: string): void {
  releaseAs(value, departed.get(future) === current(), place);
}

function releaseAs<T>(value: T, isPart: boolean, place: string): T {
  if (!isReference(value)) return value;
  const actor = current();
  const leaves = (object: object): boolean => {
    const shadow = shadowOf(object, place);
    if (shadow.isUnprotected || shadow.frozenAt || (shadow.owner !== actor && !shadow.isInTransit)) return false;
    shadow.isInTransit = true;
    shadow.owner = actor;
    shadow.place = place;
    return true;
  };
  const owners: object[] = isPart ? [value] : [];
  traverse([value], (object) => {
    const mode = modeOf(object);
    if (mode === 'linear') owners.push(object);
    return mode === undefined || mode === 'array';
  });
  traverse(owners, (object) => {
    const mode = modeOf(object);
    if (isPending(object)) departed.set(object, actor);
    return movesWithOwner(mode) ? leaves(object) : mode !== 'actor';
  });
  return value;
}

/** The current actor takes what `release` has given away. */
export function acquire(value: unknown, place: string): void {
  if (!isReference(value)) return;
  const actor = current();
  const arrives = (object: object): boolean => {
    const shadow = shadows.get(object);
    if (!shadow?.isInTransit) return false;
    shadow.arrive(actor, place);
    return true;
  };
  const owners: object[] = [];
  traverse([value], (object) => {
    const mode = modeOf(object);
    if (mode === 'linear') owners.push(object);
    // The item of a future is taken by `get`.
    return mode === 'array' || typeof object === 'function';
  });
  traverse(owners, (object) => {
    const mode = modeOf(object);
    if (departed.get(object) === actor) departed.delete(object);
    if (movesWithOwner(mode)) return arrives(object);
    const isContainer = typeof object === 'function' || isOfPar(object) || halvesOf(object) !== undefined;
    return mode === 'array' || mode === 'read' || (mode === undefined && isContainer);
  });
}

/** Unsafe code can reach a value, and so all that it holds, apart from actors. */
export function unprotect<T>(value: T, place: string): T {
  if (!isReference(value) || shadows.get(value)?.isUnprotected) return value;
  traverse([value], (object) => {
    const actor = captures.get(object)?.actor;
    if (actor) shadowOf(actor, place).isUnprotected = true;
    const mode = modeOf(object);
    if (mode === undefined || mode === 'actor') return mode === undefined;
    const shadow = shadowOf(object, place);
    return !shadow.isUnprotected && (shadow.isUnprotected = true);
  });
  return value;
}

/** A constant is computed by the first actor that needs it, and that comes before every use. */
export function constant<T>(value: T): T {
  traverse([value], (object) => {
    if (modeOf(object) === 'actor') return false;
    for (const cell of shadows.get(object)?.cells?.values() ?? []) cell.write = cell.reads = undefined;
    return true;
  });
  return value;
}

export function closure<T extends object>(made: T, actor: object | null, values: readonly unknown[]): T {
  const { blocking } = made as { blocking?: object };
  for (const form of blocking ? [made, blocking] : [made]) captures.set(form, { values, actor });
  return made;
}
