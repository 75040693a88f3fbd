/**
 * Runs code that may block. Such code is generators, which yield a request whenever they cannot go on by themselves. A
 * fiber keeps their stack, and resumes only the innermost.
 */
import { addFrame, Fault, normaliseError, STACK_OVERFLOW } from '../faults.ts';
import { host } from '../host.ts';
import { shared } from '../shared.ts';
import { contexts } from './async-context.ts';
import { bindContext } from './bound-entries.ts';
import { pipe } from './forwarding.ts';
import { addWaiter, demand, failReply, fulfilReply, Future, observe, State, type Waiter } from './future.ts';
import type { InitGuard } from './initialisation.ts';
import { endInlineAsk } from './inline-sends.ts';
import type { Mailbox, MailboxEntry } from './mailbox.ts';
import type { Producer } from './producers.ts';
import { block, favour, post, unblock } from './scheduler.ts';
import type { Stream } from './stream.ts';

export type Steps = Generator<Request, unknown, unknown>;

export const enum Request {
  Value,
  IsEnd,
  Rest,
  Await,
  Forward,
  Delegate,
  Suspend,
  Pause,
  Enter,
}

/** The details of the request being yielded. They are kept here so that making a request allocates nothing. */
export const request = /* @__PURE__ */ shared('request', () => ({
  future: null as Future | null,
  steps: null as Steps | null,
  site: '',
  /** The fiber that is running. Format 1 fixes the name. */
  strand: null as Fiber | null,
}));

const MAX_DEPTH = 1_000_000;
/** How many items a stream may be ahead of its fastest reader. */
export const WINDOW = 256;

/** A frame of a fiber's stack: a call that waits for the one that it made. */
class Caller {
  constructor(
    readonly steps: Steps,
    readonly reply: Future | null,
    readonly site: string,
    readonly outer: Caller | null,
    readonly depth: number,
  ) {}
}

/** The fibers that wait for a future. Only a program keeps the list, for its report of a deadlock. */
export const waiting = /* @__PURE__ */ shared('waiting', () => ({ first: null as Fiber | null }));
/** Producers of streams that are ahead of their readers. */
export const paused = /* @__PURE__ */ shared('paused', () => new Set<Fiber>());

/** The guards of the `init`s that are waiting, and have nothing that they may run. */
export const stalled = /* @__PURE__ */ shared('stalled', () => new Set<InitGuard>());

export class Fiber implements MailboxEntry, Waiter {
  next: MailboxEntry | null = null;
  nextWaiter: Waiter | null = null;
  caller: Caller | null = null;
  awaited: Future | null = null;
  asked: Request = Request.Value;
  site = '';
  previousWaiting: Fiber | null = null;
  nextWaiting: Fiber | null = null;
  /** For a stream method, the position of its next item, and how many more it may yield before it pauses. */
  stream: Stream | null = null;
  credit = WINDOW;
  producer: Producer | null = null;

  /** @param reply The future for the result of the innermost call, if it has its own. */
  constructor(
    readonly mailbox: Mailbox,
    readonly actor: object | null,
    public steps: Steps,
    public reply: Future | null,
  ) {}

  wake(): void {
    if (host.isProgram) this.stopWaiting();
    if (this.asked === Request.Await) this.rejoin();
    else unblock(this.mailbox, this);
  }

  /** Queues the fiber behind its actor's other entries, after a wait that has left the actor free. */
  rejoin(): void {
    this.mailbox.pins -= 1;
    this.requeue();
  }

  protected requeue(): void {
    post(this.mailbox, this);
  }

  /** Tells a future's supplier that the fiber has begun to wait for it. */
  protected want(future: Future): void {
    demand(future, this.asked === Request.Await ? null : this.mailbox, future);
  }

  resumeProducing(credit: number): void {
    if (!paused.delete(this)) return;
    this.credit = credit;
    unblock(this.mailbox, this);
  }

  run(): void {
    const outer = request.strand;
    request.strand = this;
    this.proceed();
    request.strand = outer;
  }

  private proceed(): void {
    let failed = false;
    let value: unknown;
    let returns = this.asked === Request.Pause && this.producer!.startsUnwinding();
    for (; ; returns = false) {
      const { awaited } = this;
      if (awaited !== null) {
        this.awaited = null;
        failed = !awaited.hasValue && !(awaited.state === State.Ended && this.asked === Request.IsEnd);
        value = failed
          ? this.errorOf(awaited)
          : this.asked === Request.IsEnd
            ? !awaited.hasValue
            : this.asked === Request.Rest
              ? (awaited as Stream).rest
              : awaited.value;
      }
      let asked: Request | undefined;
      try {
        const step = failed ? this.steps.throw(value) : returns ? this.steps.return(value) : this.steps.next(value);
        failed = false;
        if (step.done) value = step.value;
        else asked = step.value;
      } catch (error) {
        failed = true;
        value = endInlineAsk(normaliseError(error));
      }
      if (asked === Request.Enter) {
        failed = !this.enter();
        value = failed ? new Fault('StackOverflow', STACK_OVERFLOW, /\((.*)\)$/.exec(request.site)?.[1]) : undefined;
      } else if (
        asked !== undefined &&
        !((asked === Request.Forward || asked === Request.Delegate) && this.ownsReply())
      ) {
        value = undefined;
        if (this.wait(asked)) return;
      } else {
        const { caller, reply } = this;
        if (asked !== undefined) this.forward(asked);
        else if (this.ownsReply()) this.conclude(failed, value);
        if (caller === null) return;
        if (reply !== null) [failed, value] = [false, reply];
        else if (failed) addFrame(value, caller.site);
        this.steps = caller.steps;
        this.reply = caller.reply;
        this.caller = caller.outer;
      }
    }
  }

  /** Whether the innermost call's result goes to a future or nowhere, rather than to its caller. */
  private ownsReply(): boolean {
    return this.caller === null || this.reply !== null;
  }

  private errorOf(future: Future): unknown {
    if (future.state !== State.Failed) return new Fault('IndexOutOfBounds', 'this stream has ended', this.site);
    addFrame(future.value, `get (${this.site})`);
    return observe(future);
  }

  private enter(): boolean {
    const { future, steps, site } = request;
    request.future = request.steps = null;
    const depth = this.caller === null ? 1 : this.caller.depth + 1;
    if (depth > MAX_DEPTH) return false;
    this.caller = new Caller(this.steps, this.reply, site, this.caller, depth);
    this.steps = steps!;
    this.reply = future;
    return true;
  }

  private conclude(failed: boolean, value: unknown): void {
    const stream = this.caller === null ? this.stream : null;
    if (failed) failReply(stream ?? this.reply, value);
    else if (stream !== null) stream.end();
    else fulfilReply(this.reply, value);
  }

  private forward(asked: Request): void {
    const source = request.future!;
    request.future = null;
    const { reply } = this;
    const message = source.owner?.last;
    if (asked !== Request.Delegate || message?.reply !== source) return pipe(source, reply);
    message.reply = reply;
    if (reply !== null) reply.owner = source.owner;
  }

  /** Tells whether the fiber has to stop. */
  private wait(asked: Request): boolean {
    const { future, site } = request;
    const { mailbox } = this;
    request.future = null;
    this.asked = asked;
    this.site = site;
    if (contexts.isTracked) bindContext(this);
    if (asked === Request.Suspend) {
      this.requeue();
      return true;
    }
    if (asked === Request.Pause) {
      this.producer!.pause();
      return true;
    }
    this.awaited = future;
    if (future!.state !== State.Pending) return false;
    if (asked === Request.Await) mailbox.pins += 1;
    else block(mailbox);
    addWaiter(future!, this);
    if (host.isProgram) this.startWaiting();
    if (future!.supplier !== null) this.want(future!);
    if (future!.owner !== null) favour(future!.owner);
    return true;
  }

  private startWaiting(): void {
    const { first } = waiting;
    this.nextWaiting = first;
    if (first !== null) first.previousWaiting = this;
    waiting.first = this;
  }

  private stopWaiting(): void {
    const { previousWaiting, nextWaiting } = this;
    if (previousWaiting !== null) previousWaiting.nextWaiting = nextWaiting;
    else waiting.first = nextWaiting;
    if (nextWaiting !== null) nextWaiting.previousWaiting = previousWaiting;
    this.previousWaiting = this.nextWaiting = null;
  }
}

/** For when nothing else can run: resumes every paused producer, or else a held message. Tells whether there was any. */
export function releaseAllProducers(): boolean {
  const fibers = [...paused];
  for (const fiber of fibers) fiber.resumeProducing(WINDOW);
  return fibers.length > 0 || [...stalled].filter((guard) => guard.relieve()).length > 0;
}
