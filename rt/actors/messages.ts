/** Messages: the mailbox entries that start a method, and the functions that send them. */
import { normaliseError } from '../faults.ts';
import { contexts } from './async-context.ts';
import { bindContext } from './bound-entries.ts';
import { Fiber, type Steps } from './fiber.ts';
import { failReply, fulfilReply, Future } from './future.ts';
import type { Actor, Mailbox, MailboxEntry } from './mailbox.ts';
import { post } from './scheduler.ts';
import { Stream } from './stream.ts';

/** A method: a plain function, or a generator function if it may block. */
export type Handler = (this: never, ...args: never[]) => unknown;

/** The handler of a message with more arguments than a message has room for. */
export function spread(this: unknown, handler: Handler, args: never[]): unknown {
  return handler.apply(this as never, args);
}

const GeneratorFunction = /* @__PURE__ */ (() =>
  function* () {
    /* Only its constructor is wanted. */
  }.constructor)();

export class Message implements MailboxEntry {
  next: MailboxEntry | null = null;

  constructor(
    readonly target: object | null,
    readonly handler: Handler,
    public reply: Future | null,
    public a: unknown,
    public b: unknown,
    public c: unknown,
  ) {
    if (contexts.isTracked) bindContext(this);
  }

  run(mailbox: Mailbox): void {
    let result: unknown;
    try {
      result = (this.handler as (...args: unknown[]) => unknown).call(this.target, this.a, this.b, this.c);
    } catch (error) {
      return failReply(this.reply, normaliseError(error));
    }
    if (typeof result === 'object' && this.mayBlock()) this.toFiber(mailbox, result as Steps).run();
    else fulfilReply(this.reply, result);
  }

  private mayBlock(): boolean {
    return (this.handler === spread ? this.a : this.handler) instanceof GeneratorFunction;
  }

  private toFiber(mailbox: Mailbox, steps: Steps): Fiber {
    const { reply } = this;
    // Naming the class would put streams into the bundle of a program that has none.
    const isStream = reply !== null && 'produceBy' in reply;
    const fiber = new Fiber(mailbox, this.target, steps, isStream ? null : reply);
    if (isStream) (reply as Stream).produceBy(fiber);
    // The method may run for long, and the message must not keep the start of a stream alive meanwhile.
    this.a = this.b = this.c = this.reply = null;
    return fiber;
  }
}

/** A message whose result nothing asks for. */
export function tell(target: Actor, handler: Handler, a?: unknown, b?: unknown, c?: unknown): void {
  post(target.$mailbox, new Message(target, handler, null, a, b, c));
}

export function ask(target: Actor, handler: Handler, a?: unknown, b?: unknown, c?: unknown): Future {
  const mailbox = target.$mailbox;
  const reply = new Future(mailbox);
  post(mailbox, new Message(target, handler, reply, a, b, c));
  return reply;
}

/** Starts a stream method. */
export function open(target: Actor, handler: Handler, a?: unknown, b?: unknown, c?: unknown): Stream {
  const mailbox = target.$mailbox;
  const stream = new Stream(mailbox);
  post(mailbox, new Message(target, handler, stream, a, b, c));
  return stream;
}

function raise(error: unknown): never {
  throw error;
}

/**
 * For an inline send whose method has thrown: queues the error, so that it is raised in a turn of the receiver. A stack
 * overflow is the sender's doing, so that is thrown at once.
 */
export function failTurn(actor: Actor, error: unknown): void {
  if (normaliseError(error) !== error) throw error;
  tell(actor, raise, error);
}
