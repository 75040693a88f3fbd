/**
 * Keeps a `read` object from changing after another actor has seen it. While an `init` that has let the object escape is
 * running, the fields that it has yet to write are accessors, which note a read by any other actor. To write a field that
 * has been so read is a fault.
 */
import type { Mailbox } from '../actors/mailbox.ts';
import { scheduler } from '../actors/scheduler.ts';
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';

interface Watch {
  readonly object: object;
  readonly names: readonly string[];
  /** The watch that the same `init` started before this one. */
  readonly earlier: Watch | null;
}

const unfinished = /* @__PURE__ */ shared('unfinished', () => ({
  /** It outlasts a watch, since the `init` that made an object may write it after the object's own has ended. */
  seen: new WeakMap<object, Set<string>>(),
  watches: 0,
  /** What `scheduler.queuesAll` was before the first of the watches. */
  queuedAll: false,
}));

export const runningActor = (): Mailbox | null => scheduler.state.visited ?? scheduler.state.current;

/** The scheduler does not record whose turn an inline send is. Each call holds until the end of a watch undoes it. */
export function queueAllMessages(): void {
  if (unfinished.watches++ === 0) unfinished.queuedAll = scheduler.queuesAll;
  scheduler.queuesAll = true;
}

/** Starts a watch, and gives the chain of watches with this one added. */
export function watchFields(earlier: Watch | null, object: object, names: readonly string[]): Watch {
  queueAllMessages();
  const maker = runningActor();
  for (const name of names) {
    let value: unknown = Reflect.get(object, name);
    Object.defineProperty(object, name, {
      get() {
        const { seen } = unfinished;
        if (runningActor() !== maker) seen.set(object, (seen.get(object) ?? new Set<string>()).add(name));
        return value;
      },
      set(next: unknown) {
        value = next;
      },
    });
  }
  return { object, names, earlier };
}

export function endWatches(chain: Watch | null): void {
  for (let watch = chain; watch !== null; watch = watch.earlier) {
    const { object, names } = watch;
    for (const name of names) Object.defineProperty(object, name, { value: Reflect.get(object, name), writable: true });
    if (--unfinished.watches === 0) scheduler.queuesAll = unfinished.queuedAll;
  }
}

export function checkUnseen(object: object, name: string, site: string): void {
  if (!unfinished.seen.get(object)?.has(name)) return;
  const message = `\`init\` cannot set \`${name.replace(/\$$/, '')}\`, since another actor has already read it`;
  throw new Fault('DataRace', message, site);
}
