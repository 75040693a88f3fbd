/**
 * Decides which actors and tasks move. A hop between threads costs as much as many short turns, so only long turns are
 * worth moving. A thread cannot give anything away in the middle of a turn, so it does that before a turn that may be long.
 */
import { Message, spread } from '../actors/messages.ts';
import { FOR_GOOD, type MailboxEntry, type Mailbox, putBack, scheduler } from '../actors/scheduler.ts';
import { Fiber } from '../actors/fiber.ts';
import type { Link } from './directory.ts';
import { type Code, PATIENCE_MS, Trait, Work } from './plan.ts';
import { Resumptions } from './resumptions.ts';

const enum Limit {
  /** A turn is long from here on. */
  LongMs = 0.005,
  /** Less queued work than this is not worth the wait for another thread. */
  WorthMs = 0.05,
  /** How much work is done between two searches of the run queue. */
  SearchMs = 0.25,
  /** The first turns of some code say little about it: it may be warming up, and so may the engine. */
  Trials = 3,
  MostUntimed = 64,
  /** How far the run queue is searched for each thread, and how many entries of one actor are counted. */
  Searched = 48,
  Entries = 60,
  /** How large a copy may be, for each millisecond of work that goes with it. It then takes about a tenth of that time. */
  WordsPerMs = 20_000,
  /** What a turn that has loops and has not been timed is taken to last. */
  UnknownMs = 200,
  /** A turn this long shares the work that it gives to others as it goes: the first few at once, and then by the clock. */
  WatchedMs = 1,
  EagerPosts = 4,
  /** How many long turns for each thread are enough to keep them all busy. */
  Slack = 5,
  PostsPerClock = 32,
  /** For turns this long, it counts how far another thread has come with its own. */
  PacedMs = 2,
  /** What is left of a turn that nothing is known of: it is long overdue from the start. */
  Overdue = -1_000_000,
}

export const enum Moved {
  Yes,
  /** A message is on its way to the actor, or the offer is full. */
  NotNow,
  TooLarge,
  Never,
}

export interface Mover {
  readonly me: number;
  readonly threads: number;
  /** Until the other threads have begun, a move is only an offer, which lapses at the end of the turn. */
  readonly hasBegun: boolean;
  begin(): void;
  /** @param limit The size of the largest copy that is worth it, in words. */
  move(mailbox: Mailbox, to: number, limit: number): Moved;
  /** To be called after a series of moves. */
  announce(): void;
  closeOffer(): void;
  loadOf(thread: number): number;
  setLoad(thread: number, load: number): void;
  /** How long a thread expects its running turn to go on; negative if that is overdue. Only once the threads have begun. */
  msLeftOf(thread: number): number;
  setMsLeft(ms: number): void;
}

/** The size of the largest copy that is worth making for some work, whose length may not be known. */
export function wordsWorth(ms: number = Limit.UnknownMs): number {
  return ms * Limit.WordsPerMs;
}

export function workOf(code: Code): Work {
  return code.$work ?? ((code.$made?.maker ?? code).$work ??= new Work());
}

function workOfMessage({ handler, a }: Message): Work {
  return workOf((handler === spread ? a : handler) as Code);
}

/** Whether nothing keeps an actor or task, which is not in the middle of a turn, on this thread. */
export function canMove(mailbox: Mailbox): boolean {
  if (mailbox.pins !== 0 || mailbox.first === null) return false;
  for (let entry: MailboxEntry | null = mailbox.first; entry !== null; entry = entry.next)
    if (!(entry instanceof Message) || !(workOfMessage(entry).traits & Trait.Moves)) return false;
  return true;
}

/** How long an actor's entries will take, or 0 if it must stay. */
function expectedMs(mailbox: Mailbox): number {
  if (mailbox.pins !== 0) return 0;
  let total = 0;
  let entry = mailbox.first;
  for (let count = 0; entry !== null && count < Limit.Entries; entry = entry.next, count++) {
    const work = entry instanceof Message ? workOfMessage(entry) : undefined;
    if (!work || !(work.traits & Trait.Moves)) return 0;
    if (!(work.traits & Trait.Loops)) continue;
    if (work.runs < Limit.Trials) total += Limit.UnknownMs;
    else if (work.meanMs >= Limit.LongMs) total += work.meanMs;
  }
  return total;
}

/** One slow turn among quick ones is more likely the collector's doing than the program's, so it counts for little. */
function record(work: Work, ms: number): void {
  work.runs += 1;
  const isTrusted = work.runs <= Limit.Trials || ms > PATIENCE_MS;
  const counted = isTrusted ? ms : Math.min(ms, 4 * work.meanMs + Limit.LongMs);
  work.meanMs += (counted - work.meanMs) / (work.runs <= Limit.Trials ? 1 : 8);
  work.untimed = Math.max(ms, work.meanMs) < Limit.LongMs ? Math.min(work.runs >> 3, Limit.MostUntimed) : 0;
}

const mayBeLong = (work: Work): boolean => work.runs < Limit.Trials || work.meanMs >= Limit.LongMs;

export class Balancer {
  private readonly resumed = new Resumptions();
  /** How much work an actor must have before it is tried again, after it has been found too large. */
  private readonly thresholds = new WeakMap<Mailbox, number>();
  private waitedMs = 0;
  private untilSearchMs = 0;
  /** Whether the last search has found actors that are worth moving, and whether it has found others. */
  private hasCandidates = false;
  private areOthersQueued = false;
  /** How long those others have waited for long turns, and until when those make way for them. */
  private heldUpMs = 0;
  private postponedUntil = 0;
  /** How often the running turn has given others work, and when it last shared that. */
  private posts = 0;
  private sharedAt = 0;

  constructor(private readonly mover: Mover) {}

  private workOfEntry(entry: MailboxEntry): Work {
    if (entry instanceof Message) return workOfMessage(entry);
    return this.resumed.workAt(entry instanceof Fiber ? entry.site : '');
  }

  readonly steer = (mailbox: Mailbox, entry: MailboxEntry): void => {
    const work = this.workOfEntry(entry);
    if (mailbox.link !== null) (mailbox.link as Link).idleSweeps = 0;
    if (--work.untimed >= 0) entry.run(mailbox);
    else this.runTimed(mailbox, entry, work);
  };

  private runTimed(mailbox: Mailbox, entry: MailboxEntry, work: Work): void {
    const { mover } = this;
    const isLong = mayBeLong(work);
    const isDue = work.runs < Limit.Trials || (isLong && (this.untilSearchMs -= work.meanMs) < 0);
    const mayOffer = work.runs < Limit.Trials || work.meanMs >= PATIENCE_MS / 4;
    if (isDue) {
      const waiting = this.candidates();
      if (this.areOthersQueued && work.meanMs >= Limit.WorthMs && this.postpones(mailbox, entry, waiting.length))
        return;
      const pace = mover.hasBegun && work.meanMs >= Limit.PacedMs ? work.meanMs : 0;
      if (mover.hasBegun) mover.setMsLeft(pace || Limit.Overdue);
      if (mover.hasBegun || mayOffer) this.share(waiting, pace);
      this.untilSearchMs = Limit.SearchMs;
      this.postponedUntil = 0;
    }
    if (mayOffer || (mover.hasBegun && work.meanMs >= Limit.WatchedMs)) scheduler.onWork = this.onWork;
    this.posts = 0;
    const start = performance.now();
    entry.run(mailbox);
    const ms = performance.now() - start;
    scheduler.onWork = null;
    mover.closeOffer();
    record(work, ms);
    if (ms < Limit.LongMs) return;
    // The inbox is read as soon as the clock is.
    if (isDue || ms >= Limit.WorthMs) scheduler.state.untilClock = 0;
    if (!isLong || work.runs <= Limit.Trials) return;
    const counted = Math.min(ms, 2 * work.meanMs);
    if (this.areOthersQueued) this.heldUpMs += counted;
    if (this.hasCandidates) this.missed(counted);
  }

  /**
   * The scheduler follows each request to its answer, so of many long turns only one may be queued at a time. Letting the
   * short turns go first brings out the others.
   */
  private postpones(mailbox: Mailbox, entry: MailboxEntry, candidates: number): boolean {
    if (this.heldUpMs < PATIENCE_MS || candidates >= Limit.Slack * this.mover.threads) return false;
    if (!(entry instanceof Message) || mailbox.pins !== 0) return false;
    const { traits, meanMs } = workOfMessage(entry);
    // The short turns may be endless, and only be waiting for this one.
    if (!(traits & Trait.Moves) || performance.now() > (this.postponedUntil ||= performance.now() + meanMs / 4))
      return false;
    putBack(mailbox, entry);
    return true;
  }

  /** Work that another thread could have taken has had to wait this long. */
  missed(ms: number): void {
    if (!this.mover.hasBegun && (this.waitedMs += ms) > PATIENCE_MS) this.mover.begin();
  }

  /** The turn that has given another actor work may go on for long, so that work is not made to wait for its end. */
  private readonly onWork = (): void => {
    const posts = ++this.posts;
    const isDue =
      posts <= Limit.EagerPosts * this.mover.threads ||
      (posts % Limit.PostsPerClock === 0 && performance.now() > this.sharedAt + Limit.WatchedMs);
    if (!isDue) return;
    scheduler.onWork = null;
    this.share(this.candidates(), 0);
    scheduler.onWork = this.onWork;
    this.sharedAt = performance.now();
  };

  /** The queued actors that are worth moving, the last first. */
  private candidates(): Mailbox[] {
    const found: Mailbox[] = [];
    let total = 0;
    this.areOthersQueued = false;
    let left = Limit.Searched * this.mover.threads;
    for (let mailbox = scheduler.state.last; mailbox !== null && left-- > 0; mailbox = mailbox.before) {
      const ms = expectedMs(mailbox);
      if (ms > 0 && ms > (this.thresholds.get(mailbox) ?? 0)) {
        found.push(mailbox);
        total += ms;
      } else this.areOthersQueued = true;
    }
    this.hasCandidates = total >= Limit.WorthMs;
    return this.hasCandidates ? found : [];
  }

  /**
   * Evens out the number of long turns that each thread has before it, counting the one that is about to run here.
   * @param pace How long that one will take, or 0.
   */
  private share(candidates: readonly Mailbox[], pace: number): void {
    const { mover } = this;
    let load = candidates.length + 1;
    for (const mailbox of candidates) {
      let to = mover.me;
      for (let thread = 0, least = load - 1; thread < mover.threads; thread++) {
        const other = thread === mover.me ? Infinity : mover.loadOf(thread) - this.leadOf(thread, pace);
        if (other < least) [to, least] = [thread, other];
      }
      if (to === mover.me) break;
      if (!this.tryMove(mailbox, to, expectedMs(mailbox))) continue;
      mover.setLoad(to, mover.loadOf(to) + 1);
      load -= 1;
    }
    mover.setLoad(mover.me, load);
    mover.announce();
  }

  /**
   * Of two threads, the one that will be free sooner should have the odd turn, so its running turn counts as a half.
   * One that is well overdue may go on for ever, and counts in full.
   */
  private leadOf(thread: number, pace: number): number {
    if (pace === 0) return 0;
    const left = this.mover.msLeftOf(thread) / pace;
    return left > -0.25 && left < 0.9 ? 0.5 : 0;
  }

  private tryMove(mailbox: Mailbox, to: number, ms: number): boolean {
    const moved = canMove(mailbox) ? this.mover.move(mailbox, to, wordsWorth(ms)) : Moved.NotNow;
    if (moved === Moved.Never) mailbox.pins = FOR_GOOD;
    if (moved === Moved.TooLarge) this.thresholds.set(mailbox, 2 * ms);
    return moved === Moved.Yes;
  }

  /** An actor with many short messages from another thread is better off there. */
  gather(mailbox: Mailbox, from: number): void {
    if (expectedMs(mailbox) >= Limit.WorthMs || this.thresholds.has(mailbox)) return;
    this.tryMove(mailbox, from, 1);
  }
}
