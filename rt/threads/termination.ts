/**
 * Decides how a program with several threads has ended (normally, by a failure or in a deadlock), and handles the death
 * of a thread. The core detects when all threads are out of work.
 */
import { releaseAllProducers } from '../actors/fiber.ts';
import { type Future, unobserved } from '../actors/future.ts';
import type { Mailbox } from '../actors/mailbox.ts';
import { type Ending, endingOf, type Wait, waitingFibers, waitOf } from '../actors/program.ts';
import { originalOf } from './aliases.ts';
import type { Link } from './directory.ts';
import { deathOf, type Router } from './router.ts';

/** What a thread has left when all are out of work. Actors and channels are named by strings that mean the same everywhere. */
export interface ThreadSnapshot {
  readonly hasResumed: boolean;
  readonly failures: readonly unknown[];
  readonly waits: readonly Wait[];
  /** For each channel that starts on the thread, the actor or other channel that would settle it. */
  readonly suppliers: readonly (readonly [string, string | null])[];
}

export function takeSnapshot({ channels, me }: Router): ThreadSnapshot {
  const numbers = new Map<Mailbox, number>();
  const nameOf = (mailbox: Mailbox): string => {
    if (mailbox.link) return `slot ${(mailbox.link as Link).slot}`;
    if (!numbers.has(mailbox)) numbers.set(mailbox, numbers.size);
    return `thread ${me} ${numbers.get(mailbox)}`;
  };
  const all = [...channels.open.values()];
  const copies = new Map(all.filter(({ isHome }) => !isHome).map(({ id, future }) => [future, `channel ${id}`]));
  const supplierOf = (given: Future): string | null => {
    const future = originalOf(given);
    return copies.get(future) ?? (future.owner && nameOf(future.owner));
  };
  return {
    hasResumed: releaseAllProducers(),
    failures: [...unobserved].slice(0, 1).map(({ value }) => value),
    waits: waitingFibers()
      .reverse()
      .map((fiber) => ({ ...waitOf(fiber), actor: nameOf(fiber.mailbox), other: supplierOf(fiber.awaited!) })),
    suppliers: all.filter(({ isHome }) => isHome).map(({ id, future }) => [`channel ${id}`, supplierOf(future)]),
  };
}

/**
 * Runs on the first thread, in two phases. When all threads are out of work it asks each for a snapshot, and the next
 * time that they are, it decides from the answers.
 */
export class Termination {
  private answers: ThreadSnapshot[] | undefined;
  private hasDecided = false;

  constructor(private readonly router: Router) {}

  onAnswer(from: number, snapshot: ThreadSnapshot): void {
    this.answers![from] = snapshot;
  }

  /** JavaScript may give the actors more work after a verdict, which then no longer holds. */
  onActivity(): void {
    if (this.hasDecided) this.answers = undefined;
    this.hasDecided = false;
  }

  end(): Ending {
    const { router, answers } = this;
    if (!answers || answers.some(({ hasResumed }) => hasResumed)) {
      this.answers = [];
      for (const thread of router.others()) router.sendControl(thread, { kind: 'snapshotRequest' });
      return { kind: 'resumed' };
    }
    const failed = answers.findIndex((snapshot?: ThreadSnapshot) => snapshot?.failures.length);
    if (failed >= 0) {
      this.answers = undefined;
      router.sendControl(failed, { kind: 'reported' });
      return { kind: 'failed', error: answers[failed]!.failures[0] };
    }
    this.hasDecided = true;
    const all = [takeSnapshot(router), ...answers.flat()];
    const suppliers = new Map<unknown, unknown>(all.flatMap((snapshot) => snapshot.suppliers));
    const trace = (name: unknown): unknown => {
      for (let left = suppliers.size; left > 0 && suppliers.has(name); left--) name = suppliers.get(name);
      return name;
    };
    return endingOf(all.flatMap(({ waits }) => waits.map((wait) => ({ ...wait, other: trace(wait.other) }))));
  }
}

/**
 * Fails every future that a dead thread was to settle. If there is none, it gives the error, so that the death is still
 * reported.
 */
export function handleThreadDeaths(router: Router, dead: number): unknown {
  const newlyDead = dead & ~router.dead;
  router.dead = dead;
  return router.channels.failLost(dead, deathOf) ? undefined : deathOf(31 - Math.clz32(newlyDead));
}
