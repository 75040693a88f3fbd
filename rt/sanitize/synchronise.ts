/**
 * Follows messages and futures. Like ThreadSanitizer's interceptors, it wraps a few of the runtime's
 * methods when the first instrumented module is loaded, so that the runtime has no tests for it.
 */
import type { Closure } from '../actors/closures.ts';
import type { Steps } from '../actors/fiber.ts';
import { Future, State } from '../actors/future.ts';
import { type Actor as ActorObject, type Mailbox } from '../actors/mailbox.ts';
import { Message, spread } from '../actors/messages.ts';
import { running, scheduler } from '../actors/scheduler.ts';
import { Stream } from '../actors/stream.ts';
import { classNameOf } from '../values/types.ts';
import { Actor, actorOf, current, type Event, EVERYTHING, OUTSIDE, runAs, settleDown, workFor } from './actors.ts';
import { acquire, release, releaseInto } from './transfer.ts';

/** The event that has sent a message or settled a future, and the place of the send. */
const stamps = /* @__PURE__ */ new WeakMap<object, { readonly event: Event; readonly place: string }>();
/** The actor that works out a reply, and the place of the request. */
const repliers = /* @__PURE__ */ new WeakMap<Future, { readonly actor: Actor; readonly place: string }>();

const eventOf = (cause: object): Event => stamps.get(cause)?.event ?? EVERYTHING;

function startTurn(message: Message, mailbox: Mailbox): void {
  const actor = actorOf(mailbox);
  const stamp = stamps.get(message);
  const isForActor = message.target !== null && '$mailbox' in message.target;
  // A call from JavaScript comes by `spread`. Unless it is to an actor, its task stays opaque.
  if (actor.isOpaque && (isForActor || message.handler !== spread)) {
    actor.isOpaque = false;
    actor.isTask = !isForActor;
    actor.name = isForActor ? `actor \`${classNameOf(message.target)}\` #${actor.id}` : `task #${actor.id}`;
  }
  actor.follow(eventOf(message));
  const place = stamp?.place ?? 'a message';
  if (message.reply) repliers.set(message.reply, { actor, place });
  for (const part of [message.a, message.b, message.c]) acquire(part, place);
}

/** A future that is not the reply of the running actor may depend on any number of others. */
function settling(future: Future, value: unknown): void {
  if (future.state !== State.Pending) return;
  const replier = repliers.get(future);
  const place = replier ? `the reply to ${replier.place}` : 'a future';
  releaseInto(future, value, place);
  const isOwn = replier?.actor === current() && future.owner === running();
  stamps.set(future, { event: (isOwn ? replier.actor : OUTSIDE).publish(), place });
  if (replier && future instanceof Stream && future.rest) repliers.set(future.rest, replier);
}

function before<T, Name extends keyof T>(
  prototype: T,
  name: Name,
  listener: (self: T, ...args: T[Name] extends (...args: infer Args) => unknown ? Args : never) => void,
): void {
  const original = prototype[name] as (...args: unknown[]) => unknown;
  prototype[name] = function (this: T, ...args: unknown[]): unknown {
    (listener as (...args: unknown[]) => void)(this, ...args);
    return original.apply(this, args);
  } as T[Name];
}

export function intercept(): void {
  // A message that its sender delivers by a call would be taken for a step of the sender's.
  scheduler.queuesAll = true;
  before(Message.prototype, 'run', startTurn);
  before(Future.prototype, 'fulfil', settling);
  before(Future.prototype, 'fail', (future) => settling(future, undefined));
}

function stampLast(mailbox: Mailbox | null | undefined, place: string): void {
  const message = mailbox?.last;
  if (message instanceof Message && !stamps.has(message)) stamps.set(message, { event: current().publish(), place });
}

/** An argument of a message. */
export function give<T>(value: T, target: ActorObject | null, place: string): T {
  return target?.$mailbox && actorOf(target.$mailbox) === current() ? value : release(value, place);
}

export function sent<T extends ActorObject | null>(target: T, place: string): T {
  stampLast(target?.$mailbox, place);
  return target;
}

export function spawned(reply: Future, place: string): Future {
  stampLast(reply.owner, place);
  return reply;
}

export function endWait(future: Future | null, takesValue: boolean, place: string): void {
  if (!future) return;
  current().follow(eventOf(future));
  if (takesValue && future.hasValue) acquire(future.value, place);
}

/** The items of a `>>` that were there are done when it returns. */
export function mapped<T>(par: T): T {
  current().follow(EVERYTHING);
  return par;
}

/**
 * Wraps the closure of a `~~>` or `>>` that can be shared. Whichever turn it runs in, it counts as an actor of its own.
 * @param source The future of a `~~>`.
 */
export function detach(closure: Closure | null, source: Future | null, place: string): Closure | null {
  if (!closure) return null;
  release(closure, place);
  // A `get` of the future while it was borrowed has taken its linear value, which now goes on to the closure.
  release(source, place);
  const made = current().publish();
  const wrapper: Closure = (value) => {
    const actor = new Actor(`the closure at ${place}`, false);
    actor.isDetached = true;
    actor.follow(made);
    actor.follow(source ? eventOf(source) : EVERYTHING);
    return runAs(actor, () => release(closure(value), place));
  };
  if (closure.blocking) wrapper.blocking = closure.blocking;
  return wrapper;
}

/** Wraps the closure of a `~~>` or `>>` that uses local state. It counts as its actor. */
export function attach(closure: Closure | null, source: Future | null): Closure | null {
  if (!closure) return null;
  const home = settleDown();
  const follow = (): Event => home.follow(source ? eventOf(source) : EVERYTHING);
  const wrapper: Closure = (value) => {
    follow();
    return runAs(home, () => closure(value));
  };
  const { blocking } = closure;
  if (blocking)
    wrapper.blocking = function* (value): Steps {
      // If its actor is blocked on the result, it runs as a task.
      if (current() !== home && current().isTask && running()) workFor(running()!, home);
      follow();
      return yield* blocking(value);
    };
  return wrapper;
}
