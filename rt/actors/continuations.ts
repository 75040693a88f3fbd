/** `source ~~> closure`. */
import { normaliseError } from '../faults.ts';
import { capture, contexts } from './async-context.ts';
import { bindContext, inContext } from './bound-entries.ts';
import { type Closure, runAsTask } from './closures.ts';
import { Dependent } from './demands.ts';
import { Fiber, Request, type Steps } from './fiber.ts';
import { addWaiter, demand, Future, observe, State, type Waiter } from './future.ts';
import { admit, rootAbove } from './interludes.ts';
import { Mailbox, type MailboxEntry, PINNED_FOREVER } from './mailbox.ts';
import { enter } from './requests.ts';
import { post, running } from './scheduler.ts';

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

/** A closure that can be shared runs wherever its source is settled, or as a task if it may wait. */
class SharedContinuation extends Dependent implements Waiter {
  private readonly context = contexts.isTracked ? capture() : undefined;
  nextWaiter: Waiter | null = null;

  constructor(
    private readonly source: Future,
    private readonly closure: Closure,
    readonly reply: Future,
  ) {
    super();
  }

  protected awaited(): Future {
    return this.source;
  }

  wake(): void {
    if (contexts.isTracked) this.startInContext();
    else this.start();
  }

  private startInContext(): void {
    inContext(this.context, () => this.start());
  }

  private start(): void {
    const { closure, source, reply } = this;
    if (!closure.blocking || source.state === State.Failed) return applyNow(closure, source, reply);
    reply.supplier = null;
    runAsTask(closure, source.value, reply);
  }
}

/**
 * A closure with local state only ever runs in a turn of its actor, `home`: in its place among the messages, or in an
 * interlude while that actor is blocked on the result.
 */
export class Continuation extends Dependent implements Waiter, MailboxEntry {
  next: MailboxEntry | null = null;
  nextWaiter: Waiter | null = null;
  /** The entry that starts or resumes the closure, from when that is posted until it has run. */
  private due: MailboxEntry | null = null;
  private fiber: Fiber | null = null;

  constructor(
    private readonly source: Future,
    private readonly closure: Closure,
    readonly reply: Future,
    private readonly home: Mailbox,
  ) {
    super();
    if (contexts.isTracked) bindContext(this);
  }

  protected awaited(): Future | null {
    return this.fiber ? this.fiber.awaited : this.source;
  }

  override needs(): readonly Future[] {
    return this.source.state === State.Pending ? [this.source] : [];
  }

  override demand(blocked: Mailbox | null, root?: Future): Future | null {
    const { home, due } = this;
    if (blocked === home && !root) this.findRootLater();
    if (blocked === home && root && due) admit(due, { blocked, root });
    return super.demand(blocked, root);
  }

  /** The runtime of version 0.1.0 does not say what its actor is blocked on, and demands before it blocks. */
  private findRootLater(): void {
    const { home, reply } = this;
    const run = (): void => {
      const root = rootAbove(reply, home);
      if (root) demand(reply, home, root);
    };
    post(new Mailbox(), { next: null, reply: null, run });
  }

  wake(): void {
    this.reply.owner = this.home;
    this.schedule(this);
  }

  private schedule(entry: MailboxEntry): void {
    post(this.home, (this.due = entry));
    for (const each of this.liveDemands()) if (each.blocked === this.home) admit(entry, each);
  }

  run(mailbox: Mailbox): void {
    if (this.due !== this) return;
    this.due = null;
    const { closure, source, reply } = this;
    if (!closure.blocking || source.state === State.Failed) return applyNow(closure, source, reply);
    this.fiber = new ClosureFiber(mailbox, closure.blocking(source.value), reply, this);
    this.fiber.run();
  }

  /** After an `await` or a `suspend`. */
  scheduleRest(fiber: Fiber): void {
    const run = (): void => {
      if (this.due !== entry) return;
      this.due = null;
      fiber.run();
    };
    const entry = { next: null, reply: this.reply, run };
    this.schedule(entry);
  }
}

/** A local closure that may wait. What it awaits is needed for its result, and so is the rest of the closure. */
class ClosureFiber extends Fiber {
  constructor(
    mailbox: Mailbox,
    steps: Steps,
    reply: Future,
    private readonly continuation: Continuation,
  ) {
    super(mailbox, null, steps, reply);
  }

  protected override requeue(): void {
    this.continuation.scheduleRest(this);
  }

  protected override want(future: Future): void {
    super.want(future);
    if (this.asked === Request.Await) this.continuation.passDemandsTo(future);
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
  else if (home === null) addWaiter(source, (reply.supplier = new SharedContinuation(source, closure, reply)));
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
