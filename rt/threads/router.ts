/**
 * Sends each kind of message to other threads, and dispatches those that arrive: mailbox entries, outcomes of futures,
 * signals of channels, migrating actors, released references and control messages.
 */
import { failReply, outsideWaking, type State } from '../actors/future.ts';
import { type Actor, Mailbox, type MailboxEntry, Status } from '../actors/mailbox.ts';
import type { Message } from '../actors/messages.ts';
import { dequeue, enqueue, post, scheduler, wake } from '../actors/scheduler.ts';
import { Core, type Memory, type ThreadsCore } from '../core/threads.ts';
import { Fault, normaliseError } from '../faults.ts';
import { flush } from '../host.ts';
import { Cells } from './cells.ts';
import { type Channel, Channels, type Outcome, type Sender, type Signal, Stale } from './channels.ts';
import type { CodeRegistry } from './code-registry.ts';
import type { GraphPart } from './deadlocks.ts';
import { Directory, type Link } from './directory.ts';
import { publish } from './outcomes.ts';
import { type Context, type DeferredEffect, Packer } from './pack.ts';
import { Transport } from './transport.ts';
import { Unpacker } from './unpack.ts';
import { Identities } from './wire-format.ts';
import type { Reader } from './words.ts';

const enum Kind {
  MailboxEntry,
  Outcome,
  Signal,
  Move,
  Release,
  ControlMessage,
}

const enum Limit {
  RecordsPerPoll = 1024,
  /**
   * Backpressure: the inbox is left unread while a runnable actor has between this many and twice this many entries
   * from it.
   */
  Unread = 256,
  /** How many marked entries in a row one higher-numbered thread must send before their receiver moves there. */
  StreakToMoveUp = 3,
  /** How often a message is packed anew before the cells' lock is kept meanwhile, so that no stream can run ahead again. */
  CatchUps = 3,
  /** A move has closed its actor's route, which the thread with the cells' lock may need. So it waits only so long. */
  PausesInMove = 50,
}

export interface RouterListener {
  /** Called before anything is sent. */
  beforeSending(): void;
  onArrival(mailbox: Mailbox): void;
  /** An actor has had many entries from another thread. */
  onTraffic(mailbox: Mailbox, from: number): void;
  onControl(from: number, control: ControlMessage): void;
}

/** A message for a thread's runtime, rather than for an actor. */
export type ControlMessage =
  | { readonly kind: 'collect' }
  | { readonly kind: 'snapshotRequest' }
  | { readonly kind: 'snapshot'; readonly snapshot: unknown }
  | { readonly kind: 'waits'; readonly part: GraphPart }
  | { readonly kind: 'relieve' }
  | { readonly kind: 'failure'; readonly error: unknown }
  /** The failure in the thread's last snapshot has been reported. */
  | { readonly kind: 'reported' }
  | { readonly kind: 'exit'; readonly status: number };

export function deathOf(thread: number): Fault {
  return new Fault('ThreadDeath', `thread ${thread} has died, and its actors with it`);
}

export class Router implements Context, Sender {
  readonly transport: Transport;
  readonly core: ThreadsCore;
  readonly directory: Directory;
  readonly cells: Cells;
  readonly channels: Channels;
  readonly identities = new Identities();
  /** The set of threads whose death has been dealt with. */
  dead = 0;
  private readonly packer: Packer;
  /** Whether the message that is being packed has the cells' lock, and how long it may wait for that. */
  private hasLock = false;
  private lockPauses = Infinity;
  private catchUps = 0;
  private readonly unpacker = new Unpacker(this);

  constructor(
    memory: Memory,
    readonly me: number,
    readonly threads: number,
    readonly registry: CodeRegistry,
    private readonly listener: RouterListener,
  ) {
    this.transport = new Transport(memory, me);
    this.core = this.transport.core;
    this.directory = new Directory(this.core, me, (slot) => this.sendRelease(slot));
    this.cells = new Cells(this.transport);
    this.channels = new Channels(this, threads);
    this.packer = new Packer(this, this.transport.writer);
  }

  /** What has been printed is written first, since the message may cause more to be printed. */
  private start(kind: Kind, to: number, limit = Infinity): Packer {
    flush();
    this.lockPauses = kind === Kind.Move ? Limit.PausesInMove : Infinity;
    this.packer.start(to, limit);
    this.packer.writer.word(kind);
    return this.packer;
  }

  private dispatch(to: number): void {
    this.packer.finish();
    this.send(to);
  }

  /** Sends the message that has been packed. */
  send(to: number): void {
    this.transport.send(to);
    this.unlock();
    for (const effect of this.packer.close()) effect.commit?.();
    // The receiver is now busy, and only the scheduler's loop checks for termination, so that loop has to run again.
    if (!scheduler.state.isAwake) wake();
  }

  cancel(): void {
    for (const effect of [...this.packer.close()].reverse()) effect.rollback?.();
    this.unlock();
  }

  lockForMessage(): void {
    this.hasLock ||= this.cells.lock(this.lockPauses);
    if (!this.hasLock) throw new Stale();
  }

  private unlock(): void {
    if (this.hasLock) this.cells.unlock();
    this.hasLock = false;
  }

  /** Reads the inbox as far as the outcome that has made a message stale, although a turn may be running, and tries again. */
  catchUp({ channel }: Stale, retry: () => void): void {
    const version = channel?.version;
    const keepsLock = ++this.catchUps > (Limit.CatchUps as number);
    if (keepsLock) this.cells.lock();
    while (channel?.isOpen && channel.version === version) {
      const dead = this.core.deadThreads(Core.World);
      if (this.pollInTurn()) continue;
      if (dead !== this.dead) this.channels.failLost(dead, deathOf);
      this.transport.pause();
    }
    retry();
    if (keepsLock) this.cells.unlock();
    this.catchUps -= 1;
  }

  pollInTurn(): boolean {
    const { state, onWork } = scheduler;
    const { current, visited } = state;
    // A continuation that an incoming reply runs is no part of the running actor.
    state.current = state.visited = scheduler.onWork = null;
    let hadMail = false;
    outsideWaking(() => (hadMail = this.poll(false)));
    Object.assign(state, { current, visited });
    scheduler.onWork = onWork;
    return hadMail;
  }

  /** The thread that has an actor, and will keep it until it has had one more message. */
  private acquireRoute(slot: number): number {
    for (;;) {
      const thread = this.core.acquireRoute(Core.World, slot);
      if (thread < Core.Moving) return thread;
      const origin = thread - Core.Moving;
      if (this.core.deadThreads(Core.World) & (1 << origin)) return origin;
      this.transport.pause();
    }
  }

  /** Sends the entry that has just been posted to a proxy's mailbox to the actor's thread. */
  sendRemote(mailbox: Mailbox): void {
    const { slot } = mailbox.link as Link;
    const to = this.acquireRoute(slot);
    // The actor is in this thread's inbox, so its entries can wait for it here.
    if (to === this.me) return this.core.releaseRoute(Core.World, slot, 1);
    const message = mailbox.first as Message;
    mailbox.first = mailbox.last = null;
    if (this.dead & (1 << to)) return failReply(message.reply, deathOf(to));
    try {
      this.start(Kind.MailboxEntry, to).writer.word(slot);
      this.packer.entry(message);
      this.dispatch(to);
    } catch (error) {
      this.cancel();
      this.core.releaseRoute(Core.World, slot, 1);
      if (error instanceof Stale) this.catchUp(error, () => post(mailbox, message));
      else failReply(message.reply, normaliseError(error));
    }
  }

  beforeSending(): void {
    this.listener.beforeSending();
  }

  publish(channel: Channel, outcome: Outcome): void {
    publish(this, channel, outcome);
  }

  /** @param multicast Its number, if the outcome may go to other threads too. */
  packOutcome(
    to: number,
    id: number,
    holders: number,
    multicast: number | undefined,
    state: State,
    value: unknown,
  ): void {
    const packer = this.start(Kind.Outcome, to);
    packer.value(multicast);
    packer.writer.real(id);
    packer.writer.word(holders);
    packer.writer.word(state);
    packer.value(value);
    packer.finish();
  }

  signal(to: number, id: number, signal: Signal, detail: number): void {
    this.listener.beforeSending();
    const { writer } = this.start(Kind.Signal, to);
    writer.real(id);
    writer.word(signal);
    writer.real(detail);
    this.dispatch(to);
  }

  /** The other threads that have been started, and are alive. */
  others(): number[] {
    const started = (this.core.wantedThreads(Core.World) | 1) & ~this.dead & ~(1 << this.me);
    return [...Array(this.threads).keys()].filter((thread) => started & (1 << thread));
  }

  sendControl(to: number, control: ControlMessage): void {
    try {
      this.start(Kind.ControlMessage, to).value(control);
      this.dispatch(to);
    } catch (error) {
      this.cancel();
      if (!(error instanceof Stale)) throw error;
      this.catchUp(error, () => this.sendControl(to, control));
    }
  }

  private sendRelease(slot: number): void {
    const to = this.acquireRoute(slot);
    this.start(Kind.Release, to).writer.word(slot);
    this.dispatch(to);
  }

  /**
   * Sends an actor or task whose entries are all messages, unless one is on its way to it. The caller has to commit the
   * move, or to undo it and take back what was sent. It throws if something cannot be copied, or is `TOO_LARGE`.
   */
  move(mailbox: Mailbox, to: number, limit: number): Required<DeferredEffect> | undefined {
    const { core, directory, me } = this;
    const { first, last } = mailbox;
    const actor = first ? ((first as Message).target as Actor | null) : (mailbox.link as Link).actor;
    const link = actor && directory.retain(actor);
    const stay = (): void => {
      if (link) directory.release(link);
    };
    if (link && !core.beginMove(Core.World, me, link.slot)) return void stay();
    try {
      this.packActor(actor, first, to, limit);
    } catch (error) {
      if (link) core.endMove(Core.World, link.slot, me);
      this.cancel();
      stay();
      if (error instanceof Stale) return undefined;
      throw error;
    }
    this.transport.send(to);
    this.unlock();
    if (link) core.endMove(Core.World, link.slot, to);
    const effects = this.packer.close();
    const isQueued = mailbox.status === Status.Free && first !== null;
    mailbox.status = Status.Away;
    mailbox.first = mailbox.last = null;
    return {
      commit() {
        if (isQueued) dequeue(mailbox);
        if (scheduler.state.favoured === mailbox) scheduler.state.favoured = null;
        if (actor) directory.depart(actor);
        for (const effect of effects) effect.commit?.();
      },
      rollback() {
        prepend(mailbox, first, last);
        if (link) core.endMove(Core.World, link.slot, me);
        for (const effect of [...effects].reverse()) effect.rollback?.();
        stay();
      },
    };
  }

  private packActor(actor: Actor | null, first: MailboxEntry | null, to: number, limit: number): void {
    const packer = this.start(Kind.Move, to, limit);
    packer.value(actor);
    if (actor) packer.fields(actor);
    for (let entry = first; entry !== null; entry = entry.next) {
      packer.value(true);
      packer.entry(entry as Message);
    }
    packer.value(false);
    packer.finish();
  }

  /**
   * Dispatches what is in the inbox, and tells whether there was anything.
   * @param canWait Whether turns will run before the next call, so that entries may be left for later.
   */
  poll(canWait: boolean): boolean {
    const hadMail = this.transport.receive(Limit.RecordsPerPoll, this.receive, canWait);
    this.directory.reportDeliveries();
    return hadMail;
  }

  private readonly receive = (from: number, reader: Reader, canWait: boolean): boolean => {
    const { unpacker, channels, directory } = this;
    const kind: Kind = reader.word();
    unpacker.start(from, reader);
    if (kind === Kind.MailboxEntry) return this.deliver(from, directory.recipientAt(reader.word()), canWait);
    if (kind === Kind.Outcome) this.receiveOutcome(from, reader);
    else if (kind === Kind.Signal) channels.onSignal(from, reader.real(), reader.word(), reader.real());
    else if (kind === Kind.Move) this.arrive();
    else if (kind === Kind.ControlMessage) this.listener.onControl(from, this.wholeValue() as ControlMessage);
    else {
      directory.release(directory.recipientAt(reader.word()));
      directory.countDelivery();
    }
    return true;
  };

  private receiveOutcome(from: number, reader: Reader): void {
    const multicast = this.unpacker.value() as number | undefined;
    if (multicast !== undefined) this.cells.awaitMulticast(from, multicast);
    this.channels.onOutcome(from, reader.real(), reader.word(), reader.word(), this.wholeValue());
  }

  private wholeValue(): unknown {
    const value = this.unpacker.value();
    this.unpacker.finish();
    return value;
  }

  private deliver(from: number, link: Link, canWait: boolean): boolean {
    const actor = link.actor!;
    const mailbox = actor.$mailbox;
    const isMarked = link.sinceMarker === Limit.Unread;
    if (isMarked && canWait && mailbox.status === Status.Free && isUnread(mailbox, link.marker)) return false;
    const message = this.unpacker.entry(actor, mailbox);
    this.unpacker.finish();
    this.directory.countDelivery();
    post(mailbox, message);
    link.sinceMarker += 1;
    if (isMarked) {
      link.sinceMarker = 0;
      link.marker = message;
      link.senderStreak = link.lastSender === from ? link.senderStreak + 1 : 1;
      link.lastSender = from;
      // Two actors that talk to each other must not swap places, so the one on the higher-numbered thread moves sooner.
      if (from < this.me || link.senderStreak >= Limit.StreakToMoveUp) this.listener.onTraffic(mailbox, from);
    }
    return true;
  }

  private arrive(): void {
    const { unpacker } = this;
    const actor = unpacker.value() as Actor | null;
    const mailbox = actor?.$mailbox ?? new Mailbox();
    if (actor) unpacker.fields(actor);
    const first = unpacker.value() ? unpacker.entry(actor, mailbox) : null;
    let last = first;
    while (last && unpacker.value()) last = last.next = unpacker.entry(actor, mailbox);
    unpacker.finish();
    if (actor) this.directory.arrive(actor);
    prepend(mailbox, first, last);
    if (mailbox.first !== null) enqueue(mailbox);
    this.listener.onArrival(mailbox);
  }
}

function isUnread(mailbox: Mailbox, entry: MailboxEntry | null): boolean {
  return entry !== null && (entry.next !== null || mailbox.last === entry);
}

/** Gives a mailbox that was away its entries, ahead of those that have come meanwhile. */
function prepend(mailbox: Mailbox, first: MailboxEntry | null, last: MailboxEntry | null): void {
  mailbox.status = Status.Free;
  if (last === null) return;
  last.next = mailbox.first;
  mailbox.first = first;
  mailbox.last ??= last;
}
