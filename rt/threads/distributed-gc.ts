/**
 * Garbage collection across threads. Each engine's collector sees only its own heap, so it cannot free a cycle of
 * actors on several threads, and does not know that a small proxy keeps a large actor alive elsewhere. So idle actors
 * migrate to the first thread, where a cycle becomes local, and a thread whose heap grows asks the others to collect.
 */
import { clock } from '../actors/event-loop.ts';
import { Status } from '../actors/mailbox.ts';
import { Core } from '../core/threads.ts';
import { type Migrator, MoveResult, wordsWorth } from './balance.ts';
import type { Router } from './router.ts';

export interface Heap {
  /** In bytes. */
  used(): number;
  collect(): void;
}

const enum Limit {
  /** The time from one round to the next, and from one search for idle actors to the next. */
  RoundMs = 20,
  SweepMs = 250,
  /** Housekeeping waits this many times as long as it has taken. */
  IdleFactor = 8,
  LinksPerMs = 2000,
  Slack = 32 << 20,
}

export class DistributedCollector {
  private nextRound = 0;
  private nextSweep = 0;
  private nextCollection = 0;
  private leastUsed = Infinity;
  private isAsked = false;
  /** The sweep that is under way. It pauses while the first thread has much to read. */
  private sweeping: Iterator<void> | undefined;

  /** @param sweepMs How long an actor is left idle before it goes to the first thread. */
  constructor(
    private readonly router: Router,
    private readonly migrator: Migrator,
    private readonly heap: Heap,
    private readonly sweepMs: number = Limit.SweepMs,
  ) {}

  /** Does whatever housekeeping is due. To be called between turns. */
  runHousekeeping(): void {
    if (this.sweeping?.next().done) this.sweeping = undefined;
    const now = clock();
    if (now < this.nextRound) return;
    this.nextRound = now + Limit.RoundMs;
    this.watchHeap();
    if (this.router.me !== 0 && now >= this.nextSweep && !this.sweeping) {
      this.sweeping = this.sweep();
      this.nextSweep = now + this.sweepMs + this.router.directory.links.size / Limit.LinksPerMs;
    }
    if (this.isAsked && now >= this.nextCollection) {
      this.isAsked = false;
      this.heap.collect();
      this.nextCollection = now + Limit.IdleFactor * (clock() - now);
    }
  }

  /** Another thread's heap is growing, perhaps with actors that only this thread's garbage holds. */
  onRequest(): void {
    this.isAsked = true;
    this.nextRound = 0;
  }

  private watchHeap(): void {
    const { router } = this;
    if (!router.directory.hasNewLinks) return;
    const used = this.heap.used();
    this.leastUsed = Math.min(this.leastUsed, used);
    if (used < 1.5 * this.leastUsed + Limit.Slack) return;
    this.leastUsed = used;
    router.directory.hasNewLinks = false;
    for (const thread of router.others()) router.sendControl(thread, { kind: 'collect' });
  }

  /**
   * Sends the idle actors that other threads know to the first thread. Those that only hold each other then end up in one
   * heap.
   */
  private *sweep(): Generator<void> {
    const { core, directory } = this.router;
    for (const link of directory.links.values()) {
      while (core.unreadBy(Core.World, 0) > core.ringSize() / 2) yield;
      const mailbox = link.actor?.$mailbox;
      if (!mailbox || mailbox.status !== Status.Free || mailbox.first !== null || mailbox.pins !== 0) continue;
      if (++link.idleSweeps <= link.maxIdleSweeps) continue;
      // Actors that get a slot by this move count as idle already, so they follow in the same sweep.
      directory.initialIdleSweeps = Infinity;
      const moved = this.migrator.move(mailbox, 0, wordsWorth((link.maxIdleSweeps * Limit.SweepMs) / Limit.IdleFactor));
      directory.initialIdleSweeps = 0;
      // Exponential backoff: an actor that comes back was not garbage, and one that could not move is unlikely to next
      // time.
      if (moved !== MoveResult.NotNow) link.maxIdleSweeps *= 2;
    }
  }
}
