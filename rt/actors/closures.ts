/** Closures that run apart from the code that made them: tasks and the continuations of futures. */
import { Fault, normaliseError } from '../faults.ts';
import { shared } from '../shared.ts';
import { contexts } from './async-context.ts';
import { bindContext, inContextOf } from './bound-entries.ts';
import { Fiber, type Request, type Steps } from './fiber.ts';
import { addWaiter, Future, observe, State, type Supplier, type Waiter } from './future.ts';
import { Mailbox, type MailboxEntry, PINNED_FOREVER } from './mailbox.ts';
import { Message } from './messages.ts';
import { enter } from './requests.ts';
import { post, runNested, running } from './scheduler.ts';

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
function runAsTask(closure: Closure, argument: unknown, reply: Future): void {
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

function applyNow(closure: Closure, source: Future, reply: Future): void {
  if (source.state === State.Failed) return reply.fail(observe(source));
  let value: unknown;
  try {
    value = closure(source.value);
  } catch (error) {
    return reply.fail(normaliseError(error));
  }
  reply.fulfil(value);
}

/**
 * `source ~~> closure`, where the source is not ready. A closure that can be shared runs wherever the source is settled.
 * One with local state runs in its actor, `home`: as a message, or sooner if that actor is blocked on the result, since
 * nothing else can then be using the state.
 */
export class Continuation implements Waiter, Supplier, MailboxEntry {
  next: MailboxEntry | null = null;
  nextWaiter: Waiter | null = null;
  private hasStarted = false;
  private demandedBy: Mailbox | null | undefined = undefined;

  constructor(
    private readonly source: Future,
    private readonly closure: Closure,
    readonly reply: Future,
    private home: Mailbox | null,
  ) {
    if (contexts.isTracked) bindContext(this);
  }

  wake(): void {
    if (this.home === null) return this.startHere();
    this.reply.owner = this.home;
    post(this.home, this);
  }

  demand(blocked: Mailbox | null): Future | null {
    if (this.hasStarted || this.demandedBy === blocked) return null;
    this.demandedBy = blocked;
    const isPosted = this.home !== null && this.reply.owner === this.home && this.source.state !== State.Pending;
    if (this.home !== blocked || blocked === null) return this.source;
    this.home = null;
    if (isPosted) this.startHere();
    return this.source;
  }

  run(mailbox: Mailbox): void {
    if (this.hasStarted) return;
    if (!this.closure.blocking || this.source.state === State.Failed) return this.start();
    this.hasStarted = true;
    new Fiber(mailbox, null, this.closure.blocking(this.source.value), this.reply).run();
  }

  private startHere(): void {
    if (contexts.isTracked) this.startInContext();
    else this.start();
  }

  private startInContext(): void {
    inContextOf(this, () => this.start());
  }

  private start(): void {
    this.hasStarted = true;
    if (this.closure.blocking && this.source.state !== State.Failed)
      runAsTask(this.closure, this.source.value, this.reply);
    else applyNow(this.closure, this.source, this.reply);
  }
}

export function chain(source: Future, closure: Closure, isLocal: boolean): Future {
  return chainAt(source, closure, isLocal ? running() : null);
}

/** @param home The actor whose local state the closure uses. */
export function chainAt(source: Future, closure: Closure, home: Mailbox | null): Future {
  const reply = new Future(source.owner);
  // The result may be local too, and stays within reach of whatever waits for it.
  if (home !== null) home.pins = PINNED_FOREVER;
  if (source.state !== State.Pending) applyNow(closure, source, reply);
  else addWaiter(source, (reply.supplier = new Continuation(source, closure, reply, home)));
  return reply;
}

/** If the source is ready, the closure runs at once as a part of the current turn. */
export function chainBlocking(source: Future, closure: Closure, isLocal: boolean, site: string): Request {
  if (source.hasValue && closure.blocking) return enter(closure.blocking(source.value), site, new Future(running()));
  return enter(giving(chain(source, closure, isLocal)), site);
}

// eslint-disable-next-line require-yield -- It has to be a generator, and has nothing to wait for.
function* giving(value: unknown): Steps {
  return value;
}
