/**
 * Whether mailbox entries have to carry the context of `AsyncLocalStorage`: see bound-entries.ts.
 *
 * Capturing a context costs several times what a message does, so none is captured until some storage is used. Node has
 * no event for that. So the two methods that set a store are wrapped until the first call of either, and a store that
 * was set earlier shows in the resources that are made under it.
 */
import type { AsyncResource } from 'node:async_hooks';
import { shared } from '../shared.ts';
import { nodeLike } from './event-loop.ts';

export const contexts = /* @__PURE__ */ shared('contexts', () => ({
  /** The engine takes a field that has never changed for a constant, so testing it costs nothing. */
  isTracked: false,
  isWatched: false,
  Resource: null as typeof AsyncResource | null,
  /** A context without stores, for the turns that have none of their own. */
  empty: null as AsyncResource | null,
  /** Where a resource has its context, from Node 24 on. */
  frameKey: undefined as symbol | undefined,
}));

const hidesStores = /* @__PURE__ */ (() => 'Bun' in globalThis || 'Deno' in globalThis)();

export const capture = (): AsyncResource => new contexts.Resource!('Encore');

function symbolOf(resource: AsyncResource, description: string): symbol | undefined {
  return Object.getOwnPropertySymbols(resource).find((key) => key.description === description);
}

function hasFrame(): boolean {
  return contexts.frameKey !== undefined && Reflect.get(capture(), contexts.frameKey) !== undefined;
}

/** Has contexts tracked from the first use of a storage on, or at once if one is in use. */
export function watchContexts(): void {
  if (contexts.isWatched) return;
  contexts.isWatched = true;
  const hooks = nodeLike?.getBuiltinModule('node:async_hooks');
  if (!hooks) return;
  contexts.Resource = hooks.AsyncResource;
  const here = capture();
  contexts.frameKey = symbolOf(here, 'context_frame');
  // Before version 24, every resource has a slot for each storage that has been used anywhere.
  if (hasFrame() || symbolOf(here, 'kResourceStore')) return void (contexts.isTracked = true);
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
  if (hidesStores || (mayLook && hasFrame())) contexts.isTracked = true;
}

/** For whatever wakes the scheduler, whose loop would otherwise run every turn in the waker's context. */
export function noticeWaker(): void {
  if (!contexts.isWatched) watchContexts();
  else if (!contexts.isTracked && hasFrame()) contexts.isTracked = true;
}

/** Runs a task outside the context of whoever has happened to wake the scheduler. */
export function detached<T>(task: () => T): T {
  return contexts.empty === null ? task() : contexts.empty.runInAsyncScope(task);
}
