/** The core's record of each channel, and the lock that orders what several threads do to one. See `Cell` in world.h. */
import { Core, type ThreadsCore } from '../core/threads.ts';
import { Fault } from '../faults.ts';
import type { Transport } from './transport.ts';

/** How often the core is asked before each pause, since the lock is mostly held for one short message. */
const SPINS = 2000;

export class Cells {
  /** A cell's version must go on counting when it is used again, so none is given back to the core. */
  private readonly unused: number[] = [];
  private readonly core: ThreadsCore;
  private depth = 0;

  constructor(private readonly transport: Transport) {
    this.core = transport.core;
  }

  take(): number {
    const cell = this.unused.pop() ?? this.core.newSlot(Core.World, this.transport.me);
    if (cell === 0) throw new Fault('BadArgument', 'too many futures are known to several threads at once');
    return cell;
  }

  giveBack(cell: number): void {
    this.unused.push(cell);
  }

  /** It may be taken again by the thread that has it. Tells whether it was, within so many pauses. */
  lock(pauses = Infinity): boolean {
    const { core, transport } = this;
    if (this.depth === 0 && !this.waitUntil(() => core.tryLockCells(Core.World, transport.me) !== 0, pauses))
      return false;
    this.depth += 1;
    return true;
  }

  unlock(): void {
    if (--this.depth === 0) this.core.unlockCells(Core.World);
  }

  /** Waits until a thread has put the outcome with this number in every inbox, or has died. */
  awaitMulticast(from: number, number: number): void {
    const { core } = this;
    const isOver = (): boolean =>
      core.multicasts(Core.World) !== number || (core.deadThreads(Core.World) & (1 << from)) !== 0;
    this.waitUntil(isOver, Infinity);
  }

  /** A pause empties this thread's inbox, for which the other may be waiting. */
  private waitUntil(isDone: () => boolean, pauses: number): boolean {
    for (let tries = 1; !isDone(); tries++) {
      if (tries < SPINS) continue;
      if (pauses-- <= 0) return false;
      this.transport.pause();
    }
    return true;
  }
}
