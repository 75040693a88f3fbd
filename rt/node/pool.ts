/** Starts a program's other threads as they are needed, and sees them die. Its thread runs no actors, so it is always listening. */
import { existsSync, rmSync } from 'node:fs';
import type { Worker } from 'node:worker_threads';
import { Core, threadsCore, type ThreadsCore, whenChanged } from '../core/threads.ts';
import { writeAll } from '../system/output.ts';
import { barGate, Gate, gateState, moveGate } from '../threads/gate.ts';
import { START_DELAY_MS } from '../threads/plan.ts';
import type { Order, Report, Spread, Supervision } from './protocol.ts';
import { describeDeath, spawn } from './spawn.ts';

export class Pool {
  private readonly spread: Spread;
  private readonly core: ThreadsCore;
  private readonly words: Int32Array;
  private readonly workers = new Map<number, Worker>();
  /** The threads that have been told to read their inboxes. */
  private readonly admitted = new Set<number>();
  private timer: NodeJS.Timeout | undefined;
  private isStopped = false;

  /**
   * @param patienceMs For the offer that is open now.
   * @param exit For a first thread that is a worker, and so leaves it to the supervisor to end the program.
   */
  constructor(
    private readonly supervision: Supervision,
    patienceMs: number,
    private readonly exit?: (status: number) => void,
  ) {
    this.spread = supervision.launch.spread!;
    this.core = threadsCore(supervision.memory);
    this.words = new Int32Array(supervision.memory.buffer);
    whenChanged(this.spread.gate, 0, Gate.Shut, () => this.prepare());
    this.watch(patienceMs);
  }

  private watch(patienceMs: number): void {
    if (this.isStopped) return;
    const { core, words } = this;
    const signal = core.signalAt(Core.World);
    // `signal` is read before `offer` and `wanted`, the reverse of `signalSupervisor` in world.h, so no change is
    // missed.
    whenChanged(words, signal, Atomics.load(words, signal >> 2), () => this.watch(START_DELAY_MS));
    const offer: Core = core.currentOffer(Core.World);
    clearTimeout(this.timer);
    if (offer === Core.Begun) this.admit();
    else if (offer !== Core.NoOffer) this.timer = setTimeout(() => this.accept(), patienceMs).unref();
  }

  /** Accepts the open offer, or starts the threads that can take it. */
  private accept(): void {
    const offer: Core = this.core.currentOffer(Core.World);
    if (offer === Core.NoOffer || offer === Core.Begun) return;
    if (gateState(this.spread.gate) === Gate.Open) this.core.acceptOffer(Core.World, offer);
    else moveGate(this.spread.gate, Gate.Shut, Gate.Opening);
  }

  private wanted(): number[] {
    const wanted = this.core.wantedThreads(Core.World);
    return Array.from({ length: this.spread.threads - 1 }, (_, at) => at + 1).filter((each) => wanted & (1 << each));
  }

  private prepare(): void {
    if (this.isStopped || gateState(this.spread.gate) !== Gate.Opening) return;
    for (const thread of [1, ...this.wanted()]) this.start(thread);
  }

  private admit(): void {
    for (const thread of this.wanted().filter((each) => !this.admitted.has(each))) {
      this.admitted.add(thread);
      this.start(thread);
      this.workers.get(thread)?.postMessage('go');
    }
  }

  private start(me: number): void {
    const { gate, code, isVerbose } = this.spread;
    if (this.workers.has(me) || gateState(gate) === Gate.Barred) return;
    if (isVerbose) writeAll(2, `threads: thread ${me} starts\n`);
    let worker: Worker;
    try {
      this.workers.set(me, (worker = spawn(code)));
    } catch (error) {
      return this.lose(me, `thread ${me} cannot start: ${(error as Error).message}`);
    }
    let reason: string | undefined;
    worker.on('message', (report: Report) => {
      if (report.kind === 'exit') return this.exit?.(report.status);
      moveGate(gate, Gate.Opening, Gate.Open);
      this.accept();
    });
    worker.on('error', (error: Error) => (reason = describeDeath(error, `thread ${me}`)));
    worker.on('exit', () => this.lose(me, reason));
    worker.postMessage({ ...this.supervision, role: 'secondary', me } satisfies Order);
    // Only the first thread knows whether work is left, so only it may keep the process alive.
    worker.unref();
  }

  private lose(thread: number, reason: string | undefined): void {
    const { gate, isVerbose } = this.spread;
    if (this.isStopped) return;
    barGate(gate);
    if (gateState(gate) === Gate.Barred) {
      if (isVerbose) writeAll(2, `threads: going on with 1 thread: ${reason}\n`);
      return this.stop();
    }
    if (reason) writeAll(2, `fault: ${reason}\n`);
    this.core.markDead(Core.World, thread);
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
    for (const worker of this.workers.values()) void worker.terminate();
  }
}

/** A thread removes its own files, unless the process ends while it is loading them. */
export function removeScratchAtExit({ scratch, threads }: Spread): void {
  process.once('exit', () => {
    try {
      for (let thread = 1; thread < threads; thread++)
        rmSync(`${scratch}-${thread}`, { recursive: true, force: true, maxRetries: 3, retryDelay: 1 });
    } catch {
      // They are in the temporary folder, and must not change how the program ends.
    }
  });
}

/** For a first thread that is not a worker of ours: gives the pool a thread of its own. Throws if there can be none. */
export function supervise(supervision: Supervision): void {
  const spread = supervision.launch.spread!;
  const { code, gate } = spread;
  if ('url' in code && !existsSync(new URL(code.url))) throw new Error(`there is no file ${code.url}`);
  const worker = spawn(code);
  worker.on('error', () => barGate(gate));
  worker.postMessage({ ...supervision, role: 'supervisor' } satisfies Order);
  worker.unref();
  removeScratchAtExit(spread);
}
