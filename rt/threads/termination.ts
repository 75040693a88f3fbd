/** The end of a program that has had several threads, and the death of one of them. */
import { type Future, unobserved } from '../actors/future.ts';
import { type Ending, endingOf, type Wait, waitingFibers, waitOf } from '../actors/program.ts';
import type { Mailbox } from '../actors/scheduler.ts';
import { releaseAllProducers } from '../actors/fiber.ts';
import type { Link } from './directory.ts';
import { deathOf, type Router } from './router.ts';

/** What a thread has left when all are out of work. Actors and channels are named by strings that mean the same everywhere. */
export interface Census {
  readonly hasResumed: boolean;
  readonly failures: readonly unknown[];
  readonly waits: readonly Wait[];
  /** For each channel that starts on the thread, the actor or other channel that would settle it. */
  readonly suppliers: readonly (readonly [string, string | null])[];
}

export function takeCensus({ channels, me }: Router): Census {
  const numbers = new Map<Mailbox, number>();
  const nameOf = (mailbox: Mailbox): string => {
    if (mailbox.link) return `slot ${(mailbox.link as Link).slot}`;
    if (!numbers.has(mailbox)) numbers.set(mailbox, numbers.size);
    return `thread ${me} ${numbers.get(mailbox)}`;
  };
  const copies = new Map([...channels.sources].map(([id, { future }]) => [future, `channel ${id}`]));
  const supplierOf = (future: Future): string | null => copies.get(future) ?? (future.owner && nameOf(future.owner));
  return {
    hasResumed: releaseAllProducers(),
    failures: [...unobserved].slice(0, 1).map(({ value }) => value),
    waits: waitingFibers()
      .reverse()
      .map((fiber) => ({ ...waitOf(fiber), actor: nameOf(fiber.mailbox), other: supplierOf(fiber.awaited!) })),
    suppliers: [...channels.forwarders].map(([id, { future }]) => [`channel ${id}`, supplierOf(future)]),
  };
}

/** On the first thread. It asks the others when all are out of work, and judges the next time that they are. */
export class Termination {
  private answers: Census[] | undefined;

  constructor(private readonly router: Router) {}

  onAnswer(from: number, census: Census): void {
    this.answers![from] = census;
  }

  end(): Ending {
    const { router, answers } = this;
    if (!answers || answers.some(({ hasResumed }) => hasResumed)) {
      this.answers = [];
      for (const thread of router.others()) router.notify(thread, { kind: 'count' });
      return { kind: 'resumed' };
    }
    const all = [takeCensus(router), ...answers.flat()];
    const failures = all.flatMap((census) => census.failures);
    if (failures.length > 0) return { kind: 'failed', error: failures[0] };
    const suppliers = new Map<unknown, unknown>(all.flatMap((census) => census.suppliers));
    const trace = (name: unknown): unknown => {
      while (suppliers.has(name)) name = suppliers.get(name);
      return name;
    };
    return endingOf(all.flatMap(({ waits }) => waits.map((wait) => ({ ...wait, other: trace(wait.other) }))));
  }
}

/** Fails all that dead threads were to settle. Gives the error for a death that has failed nothing, which still must be told. */
export function mourn(router: Router, dead: number): unknown {
  const { sources } = router.channels;
  const newlyDead = dead & ~router.dead;
  router.dead = dead;
  const lost = [...sources.values()].filter(({ thread }) => dead & (1 << thread));
  for (const { id, future, thread } of lost) {
    sources.delete(id);
    future.fail(deathOf(thread));
  }
  return lost.length === 0 ? deathOf(31 - Math.clz32(newlyDead)) : undefined;
}
