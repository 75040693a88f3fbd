/** The two forms of a closure, and tasks: closures that run apart from the code that made them. */
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';
import { Fiber, type Steps } from './fiber.ts';
import { Future, observe, State } from './future.ts';
import { Mailbox } from './mailbox.ts';
import { Message } from './messages.ts';
import { post, runNested } from './scheduler.ts';

/** A closure that may block has a second form, which callers that allow for blocking use. */
export interface Closure {
  (...args: unknown[]): unknown;
  blocking?: (...args: unknown[]) => Steps;
}

const dispatch = /* @__PURE__ */ shared('dispatch', () => ({ blocks: false }));

/** Called when a module is loaded that has a closure, or a method behind a trait, that blocks. */
export function someDispatchBlocks(): void {
  dispatch.blocks = true;
}

export function noDispatchBlocks(): boolean {
  return !dispatch.blocks;
}

export function blockingClosure(
  blocking: NonNullable<Closure['blocking']>,
  plain: Closure = (...args) => runNow(blocking(...args)),
): Closure {
  plain.blocking = blocking;
  return plain;
}

/** Runs blocking code for a caller that cannot wait: one for which the compiler has proved that it will not have to. */
export function runNow(steps: Steps): unknown {
  const reply = new Future();
  new Fiber(new Mailbox(), null, steps, reply).run();
  if (reply.state === State.Pending) throw new Fault('BadArgument', 'this code has to wait, but its caller cannot');
  if (reply.state === State.Failed) throw observe(reply);
  return reply.value;
}

/** Calls a method that takes no arguments, in whichever form the object has it. */
export function callNow(object: object, method: string): unknown {
  const methods = object as Record<string, (() => unknown) | undefined>;
  return methods[method] ? methods[method]() : runNow(methods[`${method}$blocking`]!() as Steps);
}

/** An object that includes `Show`, inside something else that is printed. */
export function showObject(object: object | null): string {
  return object === null ? 'null' : (callNow(object, 'show') as string);
}

/** A task is an actor with one message. */
export function runAsTask(closure: Closure, argument: unknown, reply: Future): void {
  const mailbox = (reply.owner = new Mailbox());
  post(mailbox, new Message(null, closure.blocking ?? closure, reply, argument, undefined, undefined));
}

export function startTask(closure: Closure, argument?: unknown): Future {
  const reply = new Future();
  runAsTask(closure, argument, reply);
  return reply;
}

/** Runs blocking code at once. If it does have to wait, it goes on as a task. */
export function startEagerly(steps: Steps): Future {
  const mailbox = new Mailbox();
  const reply = new Future(mailbox);
  runNested(mailbox, new Fiber(mailbox, null, steps, reply));
  return reply;
}
