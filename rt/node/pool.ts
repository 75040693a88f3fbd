/** Starts a program's other threads as they are needed, and sees them die. It runs no actors, so it is always listening. */
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { Core, type Memory, threadsCore, type ThreadsCore, whenChanged } from '../core/threads.ts';
import { type Plan, PLAN_FORMAT, START_DELAY_MS } from '../threads/plan.ts';
import { type Launch, type Report, type Spread, STACK_MB } from './protocol.ts';
import { MAX_THREADS, type Settings } from './settings.ts';

export function threadCount({ threads = 'auto', scatter }: Settings): number {
  return threads === 'auto' ? Math.min(Math.max(availableParallelism(), scatter ? 2 : 1), MAX_THREADS) : threads;
}

/** Absent if one thread is all that the program is allowed, or all that it could use. */
export function spreadOf(plan: Plan | undefined, settings: Settings): Spread | undefined {
  const [threads, { scatter }] = [threadCount(settings), settings];
  const isUseful = plan?.format === PLAN_FORMAT && (plan.canGain || scatter !== undefined);
  return isUseful && threads > 1 ? { plan, threads, scatter } : undefined;
}

export function newThread(workerUrl: URL): Worker {
  // The thread writes to the descriptors itself; this keeps Node from setting up streams on them.
  return new Worker(workerUrl, { resourceLimits: { stackSizeMb: STACK_MB }, stdout: true, stderr: true });
}

export function describeDeath(error: NodeJS.ErrnoException, who: string): string {
  return error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? `${who} ran out of memory` : error.message;
}

export interface PoolOptions {
  readonly workerUrl: URL;
  readonly isProgram: boolean;
  /** Gives a new thread its launch, and what to call once it no longer needs the program's files. */
  prepare(thread: number): { readonly launch: Launch; readonly onLoaded?: () => void };
  exit(status: number): void;
}

export class Pool {
  private readonly core: ThreadsCore;
  private readonly words: Int32Array;
  private readonly workers = new Map<number, Worker>();
  private timer: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    private readonly memory: Memory,
    private readonly options: PoolOptions,
  ) {
    this.core = threadsCore(memory);
    this.words = new Int32Array(memory.buffer);
    this.watch();
  }

  private watch(): void {
    if (this.isStopped) return;
    const { core, words } = this;
    const signal = core.signalAt(Core.World);
    // `signal` is read before `offer` and `wanted`, the reverse of `signalSupervisor` in threads.c, so no change is
    // missed.
    whenChanged(words, signal, Atomics.load(words, signal >> 2), () => this.watch());
    const offer = core.currentOffer(Core.World);
    clearTimeout(this.timer);
    if (offer === Core.Begun) this.startWanted();
    else if (offer !== Core.NoOffer)
      this.timer = setTimeout(() => core.acceptOffer(Core.World, offer), START_DELAY_MS).unref();
  }

  startWanted(): void {
    const wanted = this.core.wantedThreads(Core.World);
    for (let thread = 1; thread < MAX_THREADS; thread++)
      if (wanted & (1 << thread) && !this.workers.has(thread)) this.tryToStart(thread);
  }

  private tryToStart(thread: number): void {
    if (this.core.deadThreads(Core.World) & (1 << thread)) return;
    try {
      this.start(thread);
    } catch (error) {
      process.stderr.write(`fault: thread ${thread} cannot start: ${(error as Error).message}\n`);
      this.core.markDead(Core.World, thread);
    }
  }

  private start(me: number): void {
    const { workerUrl, isProgram, prepare, exit } = this.options;
    const { launch, onLoaded } = prepare(me);
    const worker = newThread(workerUrl);
    this.workers.set(me, worker);
    worker.on('message', (report: Report) => (report.kind === 'exit' ? exit(report.status) : onLoaded?.()));
    worker.on('error', (error: Error) => process.stderr.write(`fault: ${describeDeath(error, `thread ${me}`)}\n`));
    worker.on('exit', () => {
      onLoaded?.();
      if (!this.isStopped) this.core.markDead(Core.World, me);
    });
    worker.postMessage({ ...launch, secondary: { me, memory: this.memory, isProgram } } satisfies Launch);
    // Only the first thread knows whether work is left, so only it may keep the process alive.
    worker.unref();
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
    for (const worker of this.workers.values()) void worker.terminate();
  }
}
