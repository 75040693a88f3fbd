/**
 * Futures and streams across threads. A channel has a `Forwarder`, which waits for the original, and a `Source`, which
 * settles the copy. The reply to a message is a channel too, whose original only the method's thread has.
 */
import {
  addWaiter,
  demand,
  type Future,
  observe,
  observers,
  settle,
  State,
  type Supplier,
  unobserved,
  type Waiter,
} from '../actors/future.ts';
import { abandon, close } from '../actors/readers.ts';
import { Stream } from '../actors/stream.ts';

/** What the two ends of a channel say to each other. */
export const enum Signal {
  /** A reader waits at this position of a stream. */
  Demand,
  Abandon,
  /** The copy of a failed future has been asked for. */
  Observed,
  /** The message has moved, so that its reply will come from this thread. */
  Moved,
  /** The only reader of a stream has left it for good. */
  Close,
}

export interface Sender {
  outcome(to: number, id: number, future: Future): void;
  signal(to: number, id: number, signal: Signal, detail: number): void;
}

export class Forwarder implements Waiter {
  nextWaiter: Waiter | null = null;
  isWanted = false;
  /** Of a stream: how many items have been sent. */
  count = 0;

  constructor(
    private readonly channels: Channels,
    readonly id: number,
    readonly thread: number,
    public future: Future,
    readonly isReply: boolean,
  ) {}

  wake(): void {
    const { channels, id } = this;
    for (let { future } = this; future.state !== State.Pending; future = this.future) {
      if (future.state === State.Failed) {
        if (this.isReply) observe(future);
        else channels.lendFailure(id, future);
      }
      channels.sender.outcome(this.thread, id, future);
      if (!(future instanceof Stream) || future.rest === null) return void channels.forwarders.delete(id);
      this.future = future.rest;
      this.count += 1;
      this.isWanted = false;
    }
    addWaiter(this.future, this);
  }
}

class Source implements Supplier {
  count = 0;
  private demandedAt = -1;

  constructor(
    private readonly sender: Sender,
    readonly id: number,
    public thread: number,
    public future: Future,
    readonly isReply: boolean,
  ) {}

  demand(): null {
    if (this.demandedAt === this.count) return null;
    this.demandedAt = this.count;
    this.sender.signal(this.thread, this.id, Signal.Demand, this.count);
    return null;
  }

  abandon(): [] {
    this.demandedAt = -1;
    this.sender.signal(this.thread, this.id, Signal.Abandon, 0);
    return [];
  }

  close(): [] {
    this.sender.signal(this.thread, this.id, Signal.Close, 0);
    return [];
  }
}

export class Channels {
  readonly forwarders = new Map<number, Forwarder>();
  readonly sources = new Map<number, Source>();
  /**
   * A failure counts as observed if any copy of its future is. So only the original reports it, and the copies signal
   * when they are observed. `lent` has the originals on this thread, and `borrowed` the copies.
   */
  private readonly lent = new Map<number, Future>();
  private readonly borrowed = new WeakMap<Future, { readonly thread: number; readonly id: number }>();
  private lastId: number;

  constructor(
    readonly sender: Sender,
    me: number,
    private readonly threads: number,
  ) {
    this.lastId = me;
    observers.tell = (future) => {
      const origin = this.borrowed.get(future);
      if (origin && this.borrowed.delete(future)) sender.signal(origin.thread, origin.id, Signal.Observed, 0);
    };
  }

  /** An id that is unique among all threads, since each has its own remainder modulo their number. */
  newId(): number {
    return (this.lastId += this.threads);
  }

  forward(id: number, thread: number, future: Future, isReply: boolean): void {
    const forwarder = new Forwarder(this, id, thread, future, isReply);
    this.forwarders.set(id, forwarder);
    forwarder.wake();
    if (!(future instanceof Stream)) demand(future, null);
  }

  expect(id: number, thread: number, future: Future, isReply: boolean): void {
    const source = new Source(this.sender, id, thread, future, isReply);
    this.sources.set(id, source);
    // A stream method gives its first item without a demand, and until then its message may still move to another
    // thread.
    if (future instanceof Stream && !isReply) future.supplier = source;
  }

  lendFailure(id: number, future: Future): void {
    if (unobserved.has(future) || this.borrowed.has(future)) this.lent.set(id, future);
  }

  borrowFailure(id: number, thread: number, future: Future, error: unknown): void {
    this.borrowed.set(future, { thread, id });
    settle(future, State.Failed, error);
  }

  onOutcome(from: number, id: number, state: State, value: unknown): void {
    const source = this.sources.get(id);
    if (!source) return;
    const { future } = source;
    if (future instanceof Stream && state === State.Fulfilled) {
      // The waiters may turn to the next position at once, so it has to be in place before they are woken.
      source.thread = from;
      source.count += 1;
      source.future = future.rest = new Stream(future.owner, source);
    } else this.sources.delete(id);
    if (state === State.Fulfilled) future.fulfil(value);
    else if (state === State.Ended) settle(future, state, undefined);
    else if (source.isReply) future.fail(value);
    else this.borrowFailure(id, from, future, value);
  }

  onSignal(id: number, signal: Signal, detail: number): void {
    const [forwarder, source, failed] = [this.forwarders.get(id), this.sources.get(id), this.lent.get(id)];
    if (signal === Signal.Moved && source) source.thread = detail;
    else if (signal === Signal.Observed && failed && this.lent.delete(id)) observe(failed);
    else if (signal === Signal.Close && forwarder) close([forwarder.future]);
    else if (signal === Signal.Abandon && forwarder) {
      forwarder.isWanted = false;
      abandon([forwarder.future]);
    } else if (signal === Signal.Demand && forwarder?.count === detail) {
      forwarder.isWanted = true;
      demand(forwarder.future, null);
    }
  }
}
