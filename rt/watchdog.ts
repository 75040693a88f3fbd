/**
 * Reports lost failures and deadlocks in a program whose event loop never empties. It works from a timer, and only
 * reads what the scheduler keeps anyway, so a message costs nothing more.
 */
import { clock, nodeLike } from './actors/event-loop.ts';
import { type Fiber, waiting } from './actors/fiber.ts';
import { type Future, unobserved } from './actors/future.ts';
import { describeDeadlock, waitingFibers } from './actors/program.ts';
import { buildWaitGraph, guardsIn, keepStuck, type WaitGraph, waitsIn } from './actors/wait-graph.ts';
import { exit, host, perror } from './host.ts';
import { shared } from './shared.ts';

const enum Limit {
  TickMs = 250,
  /** Each kind of search waits this many times as long as it has taken. */
  IdleFactor = 100,
  /** What it takes to put one fiber into the graph. */
  FiberMs = 0.002,
  /** The time between collections doubles within these bounds while they find nothing. */
  FirstCollectionMs = 500,
  LastCollectionMs = 4000,
}

/** What the watchdog asks of the code that works with other threads. */
export interface Peers {
  /** How many copies of other threads' failed futures there are here. */
  borrowedFailures(): number;
  /** On the first thread, what is stuck on all of them. Any other sends its part there, and gives nothing. */
  findStuck(fibers: readonly Fiber[]): WaitGraph | undefined;
  /** Has the guards of every thread's part of that graph let a message through. */
  relieve(): void;
}

export const watchdog = /* @__PURE__ */ shared('watchdog', () => ({ peers: null as Peers | null }));

/** Only the collector knows whether code can still reach a failed future. */
class FailureWatch {
  /** A weak reference holds its target until the task that made it is over, so these are made a tick ahead. */
  private readonly references = new WeakMap<Future, WeakRef<Future>>();
  private delay: number = Limit.FirstCollectionMs;
  private due = Infinity;
  private earliest = 0;

  constructor(private readonly collect: () => void) {}

  check(): void {
    const now = clock();
    if (unobserved.size === 0 && !watchdog.peers?.borrowedFailures()) {
      this.due = Infinity;
      this.delay = Limit.FirstCollectionMs;
    } else if (now < Math.max(this.due, this.earliest)) this.prepare(now);
    else {
      const lost = this.findLost();
      this.earliest = now + Limit.IdleFactor * (clock() - now);
      this.due = now + (this.delay = Math.min(2 * this.delay, Limit.LastCollectionMs));
      for (const error of lost) host.unhandled(error);
    }
  }

  private prepare(now: number): void {
    this.due = Math.min(this.due, now + this.delay);
    for (const future of unobserved) {
      if (this.references.has(future)) continue;
      this.references.set(future, new WeakRef(future));
      // Until its stack is formatted, an error holds the receiver of each call, such as the message with this reply.
      if (future.value instanceof Error) void future.value.stack;
    }
  }

  private weaken(): { readonly reference: WeakRef<Future>; readonly error: unknown }[] {
    const suspects = [...unobserved].map((future) => ({
      reference: this.references.get(future) ?? new WeakRef(future),
      error: future.value,
    }));
    unobserved.clear();
    return suspects;
  }

  private findLost(): unknown[] {
    const suspects = this.weaken();
    this.collect();
    return suspects.flatMap(({ reference, error }) => {
      const future = reference.deref();
      if (future) unobserved.add(future);
      return future ? [] : [error];
    });
  }
}

class DeadlockWatch {
  private last = clock();
  private lastMs = 0;
  private wasStuck = false;

  check(): void {
    const now = clock();
    let count = 0;
    for (let fiber = waiting.first; fiber !== null; fiber = fiber.nextWaiting) count += 1;
    if (now < this.last + Limit.IdleFactor * Math.max(this.lastMs, count * Limit.FiberMs)) return;
    const { peers } = watchdog;
    const fibers = waitingFibers().reverse();
    const graph = peers ? peers.findStuck(fibers) : keepStuck(buildWaitGraph(fibers), true);
    this.last = now;
    this.lastMs = Math.min(clock() - now, 2 * this.lastMs + 1);
    if (graph) this.judge(graph);
  }

  /** It takes two searches, since a turn that is still queued may be about to let a local closure run early. */
  private judge(graph: WaitGraph): void {
    const waits = waitsIn(graph);
    const guards = guardsIn(graph);
    const { wasStuck } = this;
    this.wasStuck = waits.length > 0 && guards.size === 0;
    if (guards.size > 0 && watchdog.peers) watchdog.peers.relieve();
    else for (const guard of guards) guard.relieve();
    if (!wasStuck || !this.wasStuck) return;
    perror(describeDeadlock(waits));
    exit(1);
  }
}

/**
 * To be called once on each thread of a program.
 * @param collect Runs a full garbage collection, if the platform offers that.
 */
export function startWatchdog(collect: () => void): void {
  const failures = new FailureWatch(collect);
  const deadlocks = new DeadlockWatch();
  const tick = (): void => {
    failures.check();
    deadlocks.check();
  };
  nodeLike?.getBuiltinModule('node:timers').setInterval(tick, Limit.TickMs).unref();
}
