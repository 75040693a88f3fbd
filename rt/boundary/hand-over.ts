/**
 * A JavaScript object that is handed to a new actor. The giver may still have references to it, and the object may hold
 * the giver's local objects, so each use is checked; until the first hand-over that is one test of a flag.
 */
import { type Actor, type Mailbox, Status } from '../actors/mailbox.ts';
import { dequeue, runNested, running } from '../actors/scheduler.ts';
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';
import type { Converter } from './converter.ts';

const state = /* @__PURE__ */ shared('handOver', () => ({
  hasHappened: false,
  /** The actors that have given an object away. */
  givers: new WeakMap<object, WeakSet<Mailbox>>(),
  /** The actor of each local Encore object that JavaScript has been given. */
  homes: new WeakMap<object, Mailbox>(),
}));

function isObject(value: unknown): value is object {
  return Object(value) === value;
}

export function giveAway(value: unknown): unknown {
  const giver = running();
  if (!giver || !isObject(value)) return value;
  state.hasHappened = true;
  state.givers.set(value, (state.givers.get(value) ?? new WeakSet()).add(giver));
  return value;
}

/** For a local Encore object. It belongs to the actor that has made the converter, whenever it crosses. */
export function confinedType(object: Converter): Converter {
  const home = running();
  const inner = { ...object };
  return Object.assign(object, {
    enter: (value: unknown, where: string) => inner.enter(usable(value, undefined, home), where),
    leave(value: unknown) {
      const handle = inner.leave(value);
      if (home && isObject(handle)) state.homes.set(handle, home);
      return handle;
    },
  });
}

/** Gives the value back, unless it is another actor's. */
export function usable(value: unknown, place?: string, actor?: Mailbox | null): unknown {
  if (!state.hasHappened || !isObject(value)) return value;
  const user = actor ?? running();
  if (!user) return value;
  if (state.givers.get(value)?.has(user))
    throw new Fault('BadArgument', 'this JavaScript object has been handed to another actor', place);
  if ((state.homes.get(value) ?? user) !== user)
    throw new Fault('BadArgument', 'this object is local to another actor', place);
  return value;
}

/** Runs a new actor's `init`, if that is waiting as its first message. */
export function startAtOnce(actor: Actor): Actor {
  const mailbox = actor.$mailbox;
  const init = mailbox.first;
  if (init === null || mailbox.status !== Status.Free) return actor;
  dequeue(mailbox);
  mailbox.first = mailbox.last = null;
  runNested(mailbox, init);
  return actor;
}
