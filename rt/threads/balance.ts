/**
 * Load balancing: times turns, and decides which actors and tasks move. A hop between threads costs as much as many
 * short turns, so only long turns are worth moving. A thread cannot give anything away in the middle of a turn, so it
 * does that before a turn that may be long (work sharing, rather than work stealing).
 */
import { clock } from '../actors/event-loop.ts';
import { Fiber } from '../actors/fiber.ts';
import { type Mailbox, type MailboxEntry, PINNED_FOREVER } from '../actors/mailbox.ts';
import { Message, spread } from '../actors/messages.ts';
import { putBack, scheduler } from '../actors/scheduler.ts';
import type { Link } from './directory.ts';
import { type Code, CodeFlag, Profile, START_DELAY_MS } from './plan.ts';
import { ResumptionProfiles } from './resumptions.ts';

const enum Limit {
  /** A turn that takes at least this counts as long. */
  LongMs = 0.005,
  /** Less queued work than this is not worth the wait for another thread. */
  WorthMs = 0.05,
  /** How much work is done between two searches of the run queue. */
  SearchMs = 0.25,
  /** The first turns of some code say little about it: it may be warming up, and so may the engine. */
  Trials = 3,
  /** At most this many short turns of some code run between two that are timed. */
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
  /** For turns this long, the balancer also weighs how soon another thread's running turn will end. */
  PacedMs = 2,
  /** The time left that a thread publishes for a turn of unknown length, so that no thread counts on its end. */
  Overdue = -1_000_000,
}

export const enum MoveResult {
  Yes,
  /** A message is on its way to the actor, or the offer is full. */
  NotNow,
  TooLarge,
  Never,
}

/** What a placement policy needs from its thread. thread.ts implements it. */
export interface Migrator {
  readonly me: number;
  readonly threads: number;
  /** Until the other threads have begun, a move is only an offer, which lapses at the end of the turn. */
  readonly hasBegun: boolean;
  /**
   * Starts the other threads without waiting for an offer to be accepted.
   * @param mayWait Whether to wait until one is ready. Otherwise they have not begun until a later call.
   */
  begin(mayWait?: boolean): void;
  /** @param limit The size of the largest copy that is worth it, in words. */
  move(mailbox: Mailbox, to: number, limit: number): MoveResult;
  /** Tells the supervisor of the moves made so far. To be called after a series of them. */
  publishMoves(): void;
  /** Withdraws the open offer, or commits its moves if it has been accepted. */
  closeOffer(): void;
  /** Roughly how many long turns a thread has queued. */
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

export function profileOf(code: Code): Profile {
  return code.$work ?? ((code.$made?.maker ?? code).$work ??= new Profile());
}

function profileOfMessage({ handler, a }: Message): Profile {
  return profileOf((handler === spread ? a : handler) as Code);
}

/** Whether nothing keeps an actor or task, which is not in the middle of a turn, on this thread. */
export function canMove(mailbox: Mailbox): boolean {
  if (mailbox.pins !== 0 || mailbox.first === null) return false;
  for (let entry: MailboxEntry | null = mailbox.first; entry !== null; entry = entry.next)
    if (!(entry instanceof Message) || !(profileOfMessage(entry).traits & CodeFlag.Movable)) return false;
  return true;
}

/** How long an actor's entries will take, or 0 if it must stay. */
function expectedMs(mailbox: Mailbox): number {
  if (mailbox.pins !== 0) return 0;
  let total = 0;
  let entry = mailbox.first;
  for (let count = 0; entry !== null && count < Limit.Entries; entry = entry.next, count++) {
    const profile = entry instanceof Message ? profileOfMessage(entry) : undefined;
    if (!profile || !(profile.traits & CodeFlag.Movable)) return 0;
    if (!(profile.traits & CodeFlag.Loops)) continue;
    if (profile.runs < Limit.Trials) total += Limit.UnknownMs;
    else if (profile.meanMs >= Limit.LongMs) total += profile.meanMs;
  }
  return total;
}

/**
 * Adds a turn's time to an exponential moving average. One slow turn among quick ones is more likely the collector's
 * doing than the program's, so it is clamped.
 */
function record(profile: Profile, ms: number): void {
  profile.runs += 1;
  const isTrusted = profile.runs <= Limit.Trials || ms > START_DELAY_MS;
  const counted = isTrusted ? ms : Math.min(ms, 4 * profile.meanMs + Limit.LongMs);
  profile.meanMs += (counted - profile.meanMs) / (profile.runs <= Limit.Trials ? 1 : 8);
  profile.untimed = Math.max(ms, profile.meanMs) < Limit.LongMs ? Math.min(profile.runs >> 3, Limit.MostUntimed) : 0;
}

const mayBeLong = (profile: Profile): boolean => profile.runs < Limit.Trials || profile.meanMs >= Limit.LongMs;

export class Balancer {
  private readonly resumed = new ResumptionProfiles();
  /** How much work an actor must have before it is tried again, after it has been found too large. */
  private readonly thresholds = new WeakMap<Mailbox, number>();
  private waitedMs = 0;
  private untilSearchMs = 0;
  /** Whether the last search has found actors that are worth moving, and whether it has found others. */
  private hasCandidates = false;
  private areOthersQueued = false;
  /** How long the actors that stay have waited for long turns, and until when long turns are postponed for them. */
  private heldUpMs = 0;
  private postponedUntil = 0;
  /** How often the running turn has given others work, and when it last shared that. */
  private posts = 0;
  private sharedAt = 0;

  constructor(private readonly migrator: Migrator) {}

  private profileOfEntry(entry: MailboxEntry): Profile {
    if (entry instanceof Message) return profileOfMessage(entry);
    return this.resumed.profileAt(entry instanceof Fiber ? entry.site : '');
  }

  readonly steer = (mailbox: Mailbox, entry: MailboxEntry): void => {
    const profile = this.profileOfEntry(entry);
    if (mailbox.link !== null) (mailbox.link as Link).idleSweeps = 0;
    if (--profile.untimed >= 0) entry.run(mailbox);
    else this.runTimed(mailbox, entry, profile);
  };

  private runTimed(mailbox: Mailbox, entry: MailboxEntry, profile: Profile): void {
    const { migrator } = this;
    const isLong = mayBeLong(profile);
    const isDue = profile.runs < Limit.Trials || (isLong && (this.untilSearchMs -= profile.meanMs) < 0);
    const mayOffer = profile.runs < Limit.Trials || profile.meanMs >= START_DELAY_MS / 4;
    if (isDue) {
      const waiting = this.candidates();
      if (this.areOthersQueued && profile.meanMs >= Limit.WorthMs && this.postpones(mailbox, entry, waiting.length))
        return;
      const pace = migrator.hasBegun && profile.meanMs >= Limit.PacedMs ? profile.meanMs : 0;
      if (migrator.hasBegun) migrator.setMsLeft(pace || Limit.Overdue);
      if (migrator.hasBegun || mayOffer) this.share(waiting, pace);
      this.untilSearchMs = Limit.SearchMs;
      this.postponedUntil = 0;
    }
    if (mayOffer || (migrator.hasBegun && profile.meanMs >= Limit.WatchedMs)) scheduler.onWork = this.onWork;
    this.posts = 0;
    const start = clock();
    entry.run(mailbox);
    const ms = clock() - start;
    scheduler.onWork = null;
    migrator.closeOffer();
    record(profile, ms);
    if (ms < Limit.LongMs) return;
    // Ends the scheduler's batch of turns, so that the inbox is polled next.
    if (isDue || ms >= Limit.WorthMs) scheduler.state.untilClock = 0;
    if (!isLong || (profile.runs <= Limit.Trials && ms < 4 * START_DELAY_MS)) return;
    const counted = Math.min(ms, 2 * profile.meanMs);
    if (this.areOthersQueued) this.heldUpMs += counted;
    if (this.hasCandidates) this.recordDelay(counted);
  }

  /**
   * Puts a long turn back in the queue, and tells whether it did. The scheduler follows each request to its answer, so
   * of many long turns only one may be queued at a time. Running the short turns first queues the others, which can
   * then move.
   */
  private postpones(mailbox: Mailbox, entry: MailboxEntry, candidates: number): boolean {
    if (this.heldUpMs < START_DELAY_MS || candidates >= Limit.Slack * this.migrator.threads) return false;
    if (!(entry instanceof Message) || mailbox.pins !== 0) return false;
    const { traits, meanMs } = profileOfMessage(entry);
    // The short turns may be endless, and only be waiting for this one.
    if (!(traits & CodeFlag.Movable) || clock() > (this.postponedUntil ||= clock() + meanMs / 4)) return false;
    putBack(mailbox, entry);
    return true;
  }

  /** Work that another thread could have taken has had to wait this long. */
  recordDelay(ms: number): void {
    if (!this.migrator.hasBegun && (this.waitedMs += ms) > START_DELAY_MS) this.migrator.begin(false);
  }

  /** The turn that has given another actor work may go on for long, so that work is not made to wait for its end. */
  private readonly onWork = (): void => {
    const posts = ++this.posts;
    const isDue =
      posts <= Limit.EagerPosts * this.migrator.threads ||
      (posts % Limit.PostsPerClock === 0 && clock() > this.sharedAt + Limit.WatchedMs);
    if (!isDue) return;
    scheduler.onWork = null;
    this.share(this.candidates(), 0);
    scheduler.onWork = this.onWork;
    this.sharedAt = clock();
  };

  /** The queued actors that are worth moving, the last first. */
  private candidates(): Mailbox[] {
    const found: Mailbox[] = [];
    let total = 0;
    this.areOthersQueued = false;
    let left = Limit.Searched * this.migrator.threads;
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
    const { migrator } = this;
    let load = candidates.length + 1;
    for (const mailbox of candidates) {
      let to = migrator.me;
      for (let thread = 0, least = load - 1; thread < migrator.threads; thread++) {
        const other = thread === migrator.me ? Infinity : migrator.loadOf(thread) - this.leadOf(thread, pace);
        if (other < least) [to, least] = [thread, other];
      }
      if (to === migrator.me) break;
      if (!this.tryMove(mailbox, to, expectedMs(mailbox))) continue;
      migrator.setLoad(to, migrator.loadOf(to) + 1);
      load -= 1;
    }
    migrator.setLoad(migrator.me, load);
    migrator.publishMoves();
  }

  /**
   * Of two threads, the one that will be free sooner should have the odd turn, so its running turn counts as a half.
   * One that is well overdue may go on for ever, and counts in full.
   */
  private leadOf(thread: number, pace: number): number {
    if (pace === 0) return 0;
    const left = this.migrator.msLeftOf(thread) / pace;
    return left > -0.25 && left < 0.9 ? 0.5 : 0;
  }

  private tryMove(mailbox: Mailbox, to: number, ms: number): boolean {
    const moved = canMove(mailbox) ? this.migrator.move(mailbox, to, wordsWorth(ms)) : MoveResult.NotNow;
    if (moved === MoveResult.Never) mailbox.pins = PINNED_FOREVER;
    if (moved === MoveResult.TooLarge) this.thresholds.set(mailbox, 2 * ms);
    return moved === MoveResult.Yes;
  }

  /** Moves an actor that gets many short messages from one thread to that thread. */
  colocate(mailbox: Mailbox, from: number): void {
    if (expectedMs(mailbox) >= Limit.WorthMs || this.thresholds.has(mailbox)) return;
    this.tryMove(mailbox, from, 1);
  }
}
