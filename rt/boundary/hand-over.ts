/**
 * A JavaScript object that is handed to a new actor. The giver may still have references to it, and the object may hold
 * the giver's local objects, so each use is checked; until the first hand-over that is one test of a flag.
 */
import { type Actor, type Mailbox, Status } from '../actors/mailbox.ts';
import { dequeue, runNested, running } from '../actors/scheduler.ts';
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';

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

/** Notes that the handles in a value are those of the running actor's local objects. */
export function confine(value: unknown): unknown {
  const home = running();
  if (Array.isArray(value)) value.forEach(confine);
  else if (home && isObject(value)) state.homes.set(value, home);
  return value;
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

/** `usable` for a value that is about to be converted with all that its arrays hold. */
export function allUsable(value: unknown, place?: string, actor?: Mailbox | null): unknown {
  if (!state.hasHappened) return value;
  const found = new Set([value]);
  for (const each of found) {
    if (Array.isArray(each)) for (const item of each) found.add(item);
    else if (state.homes.has(each as object)) usable(each, place, actor);
  }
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
