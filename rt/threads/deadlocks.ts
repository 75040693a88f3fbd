/**
 * The watchdog's view of several threads. Each sends the first what is stuck as far as it can tell. The parts need not be
 * of one moment: each says that a future was pending and needed another, and of futures that need only each other
 * none can be the first to be settled afterwards.
 */
import type { Fiber } from '../actors/fiber.ts';
import type { InitGuard } from '../actors/initialisation.ts';
import { buildWaitGraph, guardsIn, keepStuck, type WaitGraph, type WaitNode } from '../actors/wait-graph.ts';
import type { Peers } from '../watchdog.ts';
import type { Router } from './router.ts';

export type GraphPart = readonly (readonly [unknown, WaitNode])[];

export class DeadlockDetector implements Peers {
  /** By thread. */
  private parts: GraphPart[] = [];
  private guards = new Set<InitGuard>();
  private hasSent = false;

  constructor(private readonly router: Router) {}

  borrowedFailures(): number {
    return this.router.channels.failures.outstanding;
  }

  private ownPart(fibers: readonly Fiber[]): GraphPart {
    const { channels, me } = this.router;
    const all = fibers.length > 0 ? [...channels.open.values()] : [];
    const copies = new Map(all.filter(({ isHome }) => !isHome).map((channel) => [channel.future, channel]));
    const title = ({ id, version }: (typeof all)[number]): string => `channel ${id} ${version}`;
    const built = buildWaitGraph(fibers, {
      nameOf: (future) => copies.get(future) && title(copies.get(future)!),
      originals: all.filter(({ isHome }) => isHome).map((channel) => [title(channel), channel.future]),
    });
    const graph = keepStuck(built, false);
    this.guards = guardsIn(graph);
    const names = new Map<unknown, string>();
    const nameOf = (key: unknown): string => {
      if (!names.has(key)) names.set(key, typeof key === 'string' ? key : `thread ${me} ${names.size}`);
      return names.get(key)!;
    };
    return [...graph].map(([key, { needs, wait, guard }]) => [
      nameOf(key),
      {
        needs: needs.map(nameOf),
        wait: wait && { ...wait, actor: nameOf(wait.actor), other: null },
        guard: guard && true,
      },
    ]);
  }

  findStuck(fibers: readonly Fiber[]): WaitGraph | undefined {
    const { router } = this;
    const part = this.ownPart(fibers);
    if (router.me === 0) {
      this.parts[0] = part;
      return keepStuck(new Map(this.parts.filter((_, thread) => !(router.dead & (1 << thread))).flat()), true);
    }
    if (part.length > 0 || this.hasSent) router.sendControl(0, { kind: 'waits', part });
    this.hasSent = part.length > 0;
    return undefined;
  }

  onPart(from: number, part: GraphPart): void {
    this.parts[from] = part;
  }

  relieve(): void {
    const { router } = this;
    this.parts = [];
    for (const guard of this.guards) guard.relieve();
    this.guards.clear();
    if (router.me === 0) for (const thread of router.others()) router.sendControl(thread, { kind: 'relieve' });
  }
}
