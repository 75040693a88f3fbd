/** Closures that an actor gives to JavaScript. Whenever JavaScript calls one, it runs as a part of that actor. */
import type { Closure } from '../actors/closures.ts';
import { type Fiber, Request } from '../actors/fiber.ts';
import { Future } from '../actors/future.ts';
import { Mailbox, type MailboxEntry } from '../actors/mailbox.ts';
import { Message, spread } from '../actors/messages.ts';
import { post, runAtOnce, runNested, running } from '../actors/scheduler.ts';
import { Fault, normaliseError } from '../faults.ts';
import { flush } from '../host.ts';
import { shared } from '../shared.ts';
import { futureType } from './asynchronous.ts';
import type { Converter } from './converter.ts';
import { exposed } from './errors.ts';
import { functionType } from './functions.ts';
import { enterParameters } from './parameters.ts';
import { orNull } from './values.ts';

/** What JavaScript does with the result: it ignores it, needs it at once, can take a promise in its place, or needs one. */
type Answer = 'ignored' | 'now' | 'either' | 'promise';

type Callback = (...args: unknown[]) => unknown;

/** A closure has to give the same function each time, or a listener could not be removed. */
const callbacks = /* @__PURE__ */ shared(
  'callbacks',
  () => new WeakMap<object, WeakMap<Closure, Map<string, Callback>>>(),
);

/**
 * @param waits Whether the closure may block. JavaScript's stack cannot wait, so it is then always sent as a message.
 * @param isLocal Whether it holds state of its actor.
 */
export function callbackType(
  params: readonly Converter[],
  result: Converter,
  waits: boolean,
  isLocal: boolean,
  answer: Answer,
  place?: string,
): Converter {
  const title = place ? `the closure at ${place}` : 'an Encore closure';
  const plain = functionType(params, result, waits, isLocal);
  const create = (closure: Closure, home: Mailbox | null): Callback => {
    const blocking = waits ? closure.blocking : undefined;
    if (blocking && answer === 'now')
      throw new Fault('BadArgument', 'this closure may wait, but JavaScript needs its result at once');
    const call = (given: readonly unknown[]): unknown => {
      const args = enterParameters(params, given, title);
      // A closure without local state need not wait for its actor, which may itself be waiting for the result.
      const isFree = home === null || (!isLocal && answer !== 'ignored');
      const send = (): unknown => {
        const mailbox = isFree ? new Mailbox() : home;
        const reply = answer === 'ignored' && !blocking ? null : new Future(mailbox);
        post(mailbox, new Message(null, spread, reply, blocking ?? closure, args, undefined));
        return reply ? futureType(result).leave(reply) : undefined;
      };
      if (blocking) return send();
      const turn = new Turn(closure, args);
      if (running() === home) turn.run();
      else if (home === null || !mayGoFirst(home, answer) || !runAtOnce(home, turn)) {
        if (isFree) runNested(new Mailbox(), turn);
        else if (answer !== 'now') return send();
        else
          throw new Fault(
            'BadArgument',
            "JavaScript needs a closure's result at once, but its actor is in another turn",
          );
      }
      flush();
      if (turn.hasFailed) throw exposed(turn.value);
      return answer === 'ignored' ? undefined : result.leave(turn.value);
    };
    // eslint-disable-next-line @typescript-eslint/require-await -- `async` turns a throw into a rejection.
    const callback: Callback = answer === 'promise' ? async (...given) => call(given) : (...given) => call(given);
    // Some libraries choose what to pass by the number of a function's parameters.
    return Object.defineProperty(callback, 'length', { value: params.length });
  };
  return Object.assign(plain, {
    leave: orNull((value) => {
      const closure = value as Closure;
      const home = running();
      const byClosure = entry(callbacks, home ?? callbacks, () => new WeakMap());
      return entry(
        entry(byClosure, closure, () => new Map()),
        `${answer} ${plain.name}`,
        () => create(closure, home),
      );
    }),
  });
}

/**
 * Events keep their order, so a call goes ahead of the actor's entries only if it cannot be put off. It never
 * goes ahead of the rest of a turn whose `get` has been answered.
 */
function mayGoFirst({ first }: Mailbox, answer: Answer): boolean {
  const { asked = Request.Await } = (first ?? {}) as Partial<Fiber>;
  return first === null || (answer === 'now' && (asked === Request.Await || asked === Request.Suspend));
}

function entry<K, V>(map: { get(key: K): V | undefined; set(key: K, value: V): unknown }, key: K, make: () => V): V {
  if (map.get(key) === undefined) map.set(key, make());
  return map.get(key)!;
}

/** A call whose outcome goes back to JavaScript's stack. */
class Turn implements MailboxEntry {
  next: MailboxEntry | null = null;
  reply = null;
  hasFailed = false;
  value: unknown;

  constructor(
    private readonly closure: Closure,
    private readonly args: readonly unknown[],
  ) {}

  run(): void {
    const { closure, args } = this;
    try {
      this.value = closure(...args);
    } catch (error) {
      this.hasFailed = true;
      this.value = normaliseError(error);
    }
  }
}
