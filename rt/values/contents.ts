/** Finds the objects that a value leads to, through whatever the language can keep a value in. */
import type { Closure } from '../actors/closures.ts';
import { type Future, State } from '../actors/future.ts';
import { Later, type Par, Splice } from '../actors/par.ts';
import type { Stream } from '../actors/stream.ts';
import { shared } from '../shared.ts';
import type { Code } from '../threads/plan.ts';
import { afterWrite, peek } from './accessors.ts';
import { classNameOf } from './types.ts';

type Revealed = Closure & { $captures?: unknown[] };

const contents = /* @__PURE__ */ shared('contents', () => ({ listeners: new WeakMap<Future, (() => void)[]>() }));

/** Notes what a closure captures, since JavaScript offers no way to look into it. */
export function withCaptures(closure: Revealed, captures: unknown[]): Closure {
  closure.$captures = captures;
  return closure;
}

export const isReference = (value: unknown): value is object => Object(value) === value;

export const isPassive = (object: object): boolean => !('$mailbox' in object) && classNameOf(object) !== undefined;

/** Futures and `Par`s are told by their shape, since each copy of the runtime has its own classes for them. */
const isFuture = (object: object): object is Future & Partial<Stream> => 'hasValue' in object && 'waiters' in object;

/** The halves of an inner node of an immutable list (`collections/rope.ts`), which is a plain object. */
export function halvesOf(object: object): unknown[] | undefined {
  return 'split' in object && 'left' in object && 'right' in object ? [object.left, object.right] : undefined;
}

/** What an array, tuple, list, closure, future, stream or `Par` holds by now. */
function contentsOf(holder: object): readonly unknown[] {
  if (Array.isArray(holder)) return holder;
  if (classNameOf(holder) !== undefined) return [];
  // A closure that has come from another thread has been made again from its descriptor.
  if (typeof holder === 'function') return (holder as Revealed).$captures ?? (holder as Code).$made?.captures ?? [];
  if (isFuture(holder)) return holder.hasValue ? [holder.value, holder.rest] : [];
  if (holder instanceof Splice) return [holder.par];
  if (holder instanceof Later) return [holder.future];
  const { entries, length } = holder as Partial<Par>;
  return Array.isArray(entries) ? entries.slice(0, length) : (halvesOf(holder) ?? []);
}

export const isPending = (object: object): object is Future =>
  classNameOf(object) === undefined && isFuture(object) && object.state === State.Pending;

/** Calls a listener before any code can have a future's value. A waiter would count as a handler of its failure. */
function whenFilled(future: Future, listener: () => void): void {
  if (contents.listeners.get(future)?.push(listener)) return;
  const listeners = [listener];
  contents.listeners.set(future, listeners);
  afterWrite(future, 'value', () => listeners.splice(0).forEach((each) => each()));
}

/**
 * The references that some values are or lead to.
 * @param enters Whether to look into the fields of a passive object.
 * @param onLater Is given what futures and streams add to the result as they get their values.
 */
export function search(
  values: readonly unknown[],
  enters: (object: object) => boolean,
  onLater?: (found: object[]) => void,
): object[] {
  const found = new Set(values.filter(isReference));
  peek(() => {
    for (const each of found) {
      const inner: readonly unknown[] = isPassive(each) && enters(each) ? Object.values(each) : contentsOf(each);
      for (const value of inner) if (isReference(value)) found.add(value);
      if (onLater && isPending(each)) whenFilled(each, () => onLater(search(contentsOf(each), enters, onLater)));
    }
  });
  return [...found];
}
