/**
 * Carries the context of `AsyncLocalStorage` from the code that makes a mailbox entry to the turn that runs it.
 *
 * Capturing a context costs several times what a message does, so none is captured until some storage is used. Node has
 * no event for that. So the two methods that set a store are wrapped until the first call of either, and a store that
 * was set earlier shows in the resources that are made under it.
 */
import type { AsyncResource } from 'node:async_hooks';
import { shared } from '../shared.ts';
import { nodeLike } from './event-loop.ts';
import type { Mailbox, MailboxEntry } from './mailbox.ts';

export const contexts = /* @__PURE__ */ shared('contexts', () => ({
  /** The engine takes a field that has never changed for a constant, so testing it costs nothing. */
  isTracked: false,
  isWatched: false,
  Resource: null as typeof AsyncResource | null,
  /** A context without stores, for the turns that have none of their own. */
  empty: null as AsyncResource | null,
}));

const hidesStores = /* @__PURE__ */ (() => 'Bun' in globalThis || 'Deno' in globalThis)();

const capture = (): AsyncResource => new contexts.Resource!('Encore');

/** Node copies the context into a resource: as one frame from version 24 on, and before that as a store for each storage. */
function hasStores(resource: AsyncResource): boolean {
  return Object.getOwnPropertySymbols(resource).some(
    (key) =>
      key.description === 'kResourceStore' ||
      (key.description === 'context_frame' && Reflect.get(resource, key) !== undefined),
  );
}

/** Has contexts tracked from the first use of a storage on. */
export function watchContexts(): void {
  if (contexts.isWatched) return;
  contexts.isWatched = true;
  const hooks = nodeLike?.getBuiltinModule('node:async_hooks');
  if (!hooks) return;
  contexts.Resource = hooks.AsyncResource;
  const here = capture();
  if (hasStores(here)) return void (contexts.isTracked = true);
  contexts.empty = here;
  const { prototype } = hooks.AsyncLocalStorage;
  for (const name of ['run', 'enterWith']) {
    const original = Reflect.get(prototype, name) as (...args: unknown[]) => unknown;
    const wrapper = function (this: unknown, ...args: unknown[]): unknown {
      if (Reflect.get(prototype, name) === wrapper) Reflect.set(prototype, name, original);
      // Before version 24, `enterWith` writes to the running resource, which may be the empty one.
      if (!contexts.isTracked) contexts.empty = detached(capture);
      contexts.isTracked = true;
      return original.apply(this, args);
    };
    if (!Reflect.set(prototype, name, wrapper)) contexts.isTracked = true;
  }
}

/**
 * For a call from JavaScript, whose store may have been set before the runtime loaded. Bun and Deno show nothing of a
 * context, so there any caller is taken to have one.
 * @param mayLook Whether the call costs enough for a look at its context not to count.
 */
export function noticeContext(mayLook: boolean): void {
  if (contexts.isTracked || contexts.Resource === null) return;
  if (hidesStores || (mayLook && hasStores(capture()))) contexts.isTracked = true;
}

/** Runs a task outside the context of whoever has happened to wake the scheduler. */
export function detached<T>(task: () => T): T {
  return contexts.empty === null ? task() : contexts.empty.runInAsyncScope(task);
}

interface BoundEntry extends MailboxEntry {
  context?: AsyncResource;
}

/**
 * Has an entry run in the current context. The entry gets a `run` of its own, since the loop that calls it may be that
 * of another copy of the runtime, which knows nothing of contexts.
 */
export function bindContext(entry: BoundEntry): void {
  entry.context = capture();
  entry.run = runBound;
}

function runBound(this: BoundEntry, mailbox: Mailbox): void {
  this.context!.runInAsyncScope(() => (Object.getPrototypeOf(this) as MailboxEntry).run.call(this, mailbox));
}

/** Does an entry's work in its context, but outside a turn of its own. */
export function inContextOf({ context }: BoundEntry, task: () => void): void {
  if (context) context.runInAsyncScope(task);
  else detached(task);
}
