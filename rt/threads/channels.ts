/**
 * Futures and streams across threads. Each has one channel, whose *home* is the thread that will settle it, and whose
 * *holders* have a copy. The home sends the outcome straight to every holder before it does anything else, so nothing
 * that the outcome has caused can overtake it. The reply to a message is a channel too, whose home moves with the message.
 */
import { forwarding } from '../actors/forwarding.ts';
import {
  addFirstWaiter,
  demand,
  Future,
  settle,
  State,
  type Supplier,
  unobserved,
  type Waiter,
} from '../actors/future.ts';
import type { Mailbox } from '../actors/mailbox.ts';
import { abandon, close } from '../actors/readers.ts';
import { Stream } from '../actors/stream.ts';
import { Core, type ThreadsCore } from '../core/threads.ts';
import { follow, originalOf } from './aliases.ts';
import type { Cells } from './cells.ts';
import { Failures } from './failures.ts';
import type { DeferredEffect } from './pack.ts';
import type { Reader, Writer } from './words.ts';

export const enum Signal {
  /** A reader waits at this position of a stream. */
  Demand,
  Abandon,
  /** The only reader of a stream has left it for good. */
  Close,
  /** The copy of a failed future has been asked for, or can no longer be. */
  Observed,
  Collected,
  /** From a home to itself: what was on its way to it when it settled this position has been read. */
  Forget,
}

/** `Pending` says that the future now stands for the one that is the value. */
export type Outcome = Pick<Future, 'state' | 'value'>;

export interface Sender {
  readonly me: number;
  readonly core: ThreadsCore;
  readonly cells: Cells;
  /** Must come before anything is sent. It may take back a channel that was only part of an offer. */
  beforeSending(): void;
  /** Sends an outcome to the other holders, and calls `Channels.onPublished`. */
  publish(channel: Channel, outcome: Outcome): void;
  signal(to: number, id: number, signal: Signal, detail: number): void;
  /** Takes the cells' lock until the message that is being packed has been sent. It throws `Stale` if it cannot. */
  lockForMessage(): void;
}

/** Thrown when a copy is packed as pending although its outcome is on its way here, and so could not be passed on in time. */
export class Stale extends Error {
  constructor(readonly channel?: Channel) {
    super('the future has been settled');
  }
}

export class Channel implements Waiter, Supplier {
  nextWaiter: Waiter | null = null;
  readonly isFirst = true;
  isOpen = true;
  /** Of a stream's home: the threads, as bits, on which a reader waits. */
  wantedBy = 0;
  private isDemanded = false;

  /**
   * @param version The cell's, until `future` is settled.
   * @param keeper The thread that has made the channel. It reports a failure that nothing observes, and has the cell back.
   * @param home As far as this thread knows. That of a stream is right from its first item on.
   */
  constructor(
    private readonly channels: Channels,
    readonly id: number,
    readonly cell: number,
    public version: number,
    readonly keeper: number,
    public home: number,
    public future: Future,
  ) {}

  get isWanted(): boolean {
    return this.wantedBy !== 0;
  }

  get isHome(): boolean {
    return this.home === this.channels.sender.me;
  }

  wake(): void {
    const { sender } = this.channels;
    for (let { future } = this; future.state !== State.Pending; future = this.future) {
      if (this.isHome) sender.beforeSending();
      if (this.isOpen && this.isHome) sender.publish(this, future);
      if (!this.isOpen) return;
      this.future = (future as Stream).rest!;
      this.version = (this.version + 1) & Core.VersionMask;
      this.wantedBy = 0;
      this.isDemanded = false;
    }
    addFirstWaiter(this.future, this);
  }

  demand(): null {
    if (!this.isDemanded) this.tellHome(Signal.Demand);
    this.isDemanded = true;
    return null;
  }

  abandon(): [] {
    this.isDemanded = false;
    return this.tellHome(Signal.Abandon);
  }

  close(): [] {
    return this.tellHome(Signal.Close);
  }

  private tellHome(signal: Signal): [] {
    this.channels.sender.signal(this.home, this.id, signal, this.version);
    return [];
  }
}

const isFinal = (future: Future, state: State): boolean => !(future instanceof Stream) || state !== State.Fulfilled;

function countOf(threads: number): number {
  let count = 0;
  for (let left = threads; left !== 0; left &= left - 1) count += 1;
  return count;
}

export class Channels {
  readonly open = new Map<number, Channel>();
  readonly failures: Failures;
  /** Spares a future that is sent often the search of its waiters. */
  private readonly found = new WeakMap<Future, Channel>();
  /** Positions that this thread has settled, and that a message in its inbox may still call pending. */
  private readonly recent = new Map<string, Future>();
  private lastId: number;

  constructor(
    readonly sender: Sender,
    private readonly threads: number,
  ) {
    this.lastId = sender.me;
    this.failures = new Failures((thread, id, isObserved) =>
      sender.signal(thread, id, isObserved ? Signal.Observed : Signal.Collected, 0),
    );
    forwarding.onPipe = (reply) => this.redirect(reply);
  }

  /** An id that is unique among all threads, since each has its own remainder modulo their number. */
  newId(): number {
    return (this.lastId += this.threads);
  }

  channelOf(future: Future): Channel | undefined {
    if (future.waiters === null) return undefined;
    const known = this.found.get(future);
    if (known?.isOpen) return known;
    let passed = 0;
    for (let waiter: Waiter | null = future.waiters; waiter !== null; waiter = waiter.nextWaiter, passed++) {
      if (!(waiter instanceof Channel) || !waiter.isOpen) continue;
      if (passed > 8) this.found.set(future, waiter);
      return waiter;
    }
    return undefined;
  }

  private add(channel: Channel): Channel {
    this.open.set(channel.id, channel);
    addFirstWaiter(channel.future, channel);
    return channel;
  }

  private create(future: Future, holders: number, home: number): Channel {
    const { me, core, cells } = this.sender;
    const cell = cells.take();
    const version = core.openCell(Core.World, cell, holders, home);
    return this.add(new Channel(this, this.newId(), cell, version, me, home, future));
  }

  private remove(channel: Channel): void {
    channel.isOpen = false;
    this.open.delete(channel.id);
    if (channel.keeper === this.sender.me) this.sender.cells.giveBack(channel.cell);
  }

  /** Makes a thread a holder, and gives what undoes that. */
  private join(channel: Channel, thread: number): () => void {
    const { core } = this.sender;
    const { cell, version } = channel;
    this.sender.lockForMessage();
    if (!core.shareCell(Core.World, cell, version)) throw new Stale(channel);
    const holders = core.holdersOf(Core.World, cell);
    core.setHolders(Core.World, cell, holders | (1 << thread));
    const added = (1 << thread) & ~holders;
    return () => core.setHolders(Core.World, cell, core.holdersOf(Core.World, cell) & ~added);
  }

  private write({ id, cell, version, keeper }: Channel, writer: Writer): void {
    writer.real(id);
    writer.word(cell);
    writer.word((version << 5) | keeper);
  }

  /** Packs a pending future. */
  share(future: Future, to: number, writer: Writer): DeferredEffect {
    const { me } = this.sender;
    const known = this.channelOf(future);
    const channel = known ?? this.create(future, (1 << me) | (1 << to), me);
    const rollback = known ? this.join(known, to) : () => this.remove(channel);
    const isStream = future instanceof Stream;
    this.write(channel, writer);
    // A stream method gives its first item without a demand, and until then its message may move to another thread.
    writer.word(isStream && future.supplier !== null ? channel.home : Core.NoThread);
    return { commit: () => isStream || demand(future, null), rollback };
  }

  /** Unpacks what `share` has written, as `copy`. */
  receive(copy: Future, reader: Reader): void {
    const [id, cell, word, home] = [reader.real(), reader.word(), reader.word(), reader.word()];
    const version = word >>> 5;
    const original = (this.recent.size > 0 && this.recent.get(`${id} ${version}`)) || this.open.get(id)?.future;
    if (original) return follow(original, copy, this.failures);
    const channel = this.add(new Channel(this, id, cell, version, word & 31, home, copy));
    if (home !== (Core.NoThread as number)) copy.supplier = channel;
  }

  /** Packs the reply of a message, whose thread becomes its home. */
  handOver(reply: Future, to: number, writer: Writer): DeferredEffect {
    const { me, core } = this.sender;
    const known = this.channelOf(reply);
    const channel = known ?? this.create(reply, 1 << me, to);
    this.write(channel, writer);
    if (!known) return { rollback: () => this.remove(channel) };
    // A reply that is only there to be sent on is dropped.
    const isHeld = core.holdersOf(Core.World, channel.cell) & (1 << me);
    if (isHeld) this.join(channel, me);
    const moveTo = (thread: number): void => core.setHome(Core.World, channel.cell, (channel.home = thread));
    moveTo(to);
    return { commit: () => isHeld || this.remove(channel), rollback: () => moveTo(me) };
  }

  /** Unpacks what `handOver` has written. */
  takeOver(isStream: boolean, owner: Mailbox, reader: Reader): Future {
    const { me } = this.sender;
    const id = reader.real();
    const cell = reader.word();
    const word = reader.word();
    const channel =
      this.open.get(id) ??
      this.add(new Channel(this, id, cell, word >>> 5, word & 31, me, isStream ? new Stream() : new Future()));
    channel.home = me;
    channel.future.owner = owner;
    return channel.future;
  }

  /** A reply has been forwarded, so its holders are to follow the future that will supply it. */
  private redirect(reply: Future): void {
    const channel = this.channelOf(reply);
    if (!channel?.isHome) return;
    this.sender.beforeSending();
    if (channel.isOpen && originalOf(reply) !== reply)
      this.sender.publish(channel, { state: State.Pending, value: originalOf(reply, this.failures) });
  }

  onPublished(channel: Channel, state: State, holders: number, isShared: boolean): void {
    const { me } = this.sender;
    const { id, version, keeper, future } = channel;
    const isHeld = (holders & (1 << me)) !== 0;
    if (isFinal(future, state)) this.remove(channel);
    if (isShared && isHeld) {
      this.recent.set(`${id} ${version}`, future);
      this.sender.signal(me, id, Signal.Forget, version);
    }
    if (future.state !== State.Failed) return;
    if (keeper === me) return this.failures.lend(id, future, countOf(holders) - 1);
    unobserved.delete(future);
    if (isHeld) this.failures.borrow(id, keeper, future);
  }

  onOutcome(from: number, id: number, holders: number, state: State, value: unknown): void {
    const channel = this.open.get(id);
    if (!channel) return;
    const { future, keeper } = channel;
    channel.home = from;
    if (isFinal(future, state)) this.remove(channel);
    // The waiters may turn to the next position at once, so it has to be in place before they are woken.
    else (future as Stream).rest = new Stream(future.owner, channel);
    if (state === State.Fulfilled) future.fulfil(value);
    else if (state === State.Pending) follow(value as Future, future, this.failures);
    else if (state === State.Ended) settle(future, state, undefined);
    else if (keeper === this.sender.me) {
      this.failures.lend(id, future, countOf(holders) - 1);
      future.fail(value);
    } else this.borrowFailure(id, keeper, future, value);
  }

  borrowFailure(id: number, thread: number, future: Future, error: unknown): void {
    this.failures.borrow(id, thread, future);
    settle(future, State.Failed, error);
  }

  onSignal(from: number, id: number, signal: Signal, detail: number): void {
    if (signal === Signal.Forget) return void this.recent.delete(`${id} ${detail}`);
    if (signal === Signal.Observed || signal === Signal.Collected)
      return this.failures.onReturn(id, signal === Signal.Observed);
    const channel = this.open.get(id);
    if (!channel) return;
    if (signal === Signal.Close) close([channel.future]);
    else if (signal === Signal.Abandon) {
      channel.wantedBy &= ~(1 << from);
      abandon([channel.future]);
    } else if (channel.version === detail) {
      channel.wantedBy |= 1 << from;
      demand(channel.future, null);
    }
  }

  /** Fails the futures whose home is among these threads, and tells whether there were any. */
  failLost(dead: number, errorOf: (thread: number) => unknown): boolean {
    const homeOf = ({ cell }: Channel): number => this.sender.core.homeOf(Core.World, cell);
    const lost = [...this.open.values()].filter((channel) => !channel.isHome && dead & (1 << homeOf(channel)));
    for (const channel of lost) {
      // The cell is not used again, since the other holders have yet to read it.
      channel.isOpen = false;
      this.open.delete(channel.id);
      channel.future.fail(errorOf(homeOf(channel)));
    }
    return lost.length > 0;
  }
}
