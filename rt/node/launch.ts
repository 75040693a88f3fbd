/**
 * Starts a program. One that can reach JavaScript runs in place, since only the main thread has the real `process`. Any
 * other gets a worker, since only such a thread can be given a large stack.
 */
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Worker } from 'node:worker_threads';
import { newGate } from '../threads/gate.ts';
import { type Namespace, type Plan, PLAN_FORMAT, START_DELAY_MS } from '../threads/plan.ts';
import type { ThreadOptions } from '../threads/thread.ts';
import { heap } from './heap.ts';
import { Pool, removeScratchAtExit, supervise } from './pool.ts';
import type { InPlace, Launch, Order, Report, Spread, ThreadCode } from './protocol.ts';
import { MAX_THREADS, SettingError, type Settings, settingsOf } from './settings.ts';
import { areWorkersFit, describeDeath, spawn } from './spawn.ts';

export function threadCount({ threads = 'auto', scatter }: Settings): number {
  return threads === 'auto' ? Math.min(Math.max(availableParallelism(), scatter ? 2 : 1), MAX_THREADS) : threads;
}

/** Absent if one thread is all that the program is allowed, or all that it could use. */
export function spreadOf(plan: Plan | undefined, settings: Settings, code: ThreadCode): Spread | undefined {
  const [threads, { scatter }] = [threadCount(settings), settings];
  if (plan?.format !== PLAN_FORMAT || !(plan.canGain || scatter !== undefined) || threads === 1) return undefined;
  const scratch = join(tmpdir(), `encorec-${process.pid}-${Math.random().toString(36).slice(2)}`);
  return { plan, threads, scatter, gate: newGate(threads), code, scratch };
}

export interface ProgramThread {
  /** Gives the exit status, or nothing if the thread could not start. */
  run(launch: Launch, onLoaded?: () => void): Promise<number | undefined>;
  cancel(): void;
}

/** Starts the thread at once, so that it gets ready while the program is being compiled. Gives nothing if there can be none. */
export function prepareThread(code: ThreadCode): ProgramThread | undefined {
  let worker: Worker;
  if (!areWorkersFit()) return undefined;
  try {
    worker = spawn(code);
  } catch {
    return undefined;
  }
  let pool: Pool | undefined;
  let hasStarted = false;
  let failure: Error | undefined;
  let end: (status: number | undefined) => void;
  const ended = new Promise<number | undefined>((resolve) => (end = resolve));
  const cancel = (): void => {
    pool?.stop();
    void worker.terminate();
  };
  const exit = (status: number | undefined): void => {
    end(status);
    cancel();
  };
  worker.on('error', (error: Error) => (failure = error));
  // Node delivers a thread's last messages before this event, but not before `error`.
  worker.on('exit', (status) => {
    if (hasStarted && failure) process.stderr.write(`fault: ${describeDeath(failure, 'the program')}\n`);
    exit(hasStarted ? (failure ? 1 : status) : undefined);
  });
  return {
    run(launch, onLoaded) {
      worker.on('message', (report: Report) => {
        hasStarted = true;
        if (report.kind === 'loaded') onLoaded?.();
        if (report.kind !== 'memory') return;
        pool = new Pool({ launch, first: 'worker', memory: report.memory }, START_DELAY_MS, exit);
        removeScratchAtExit(launch.spread!);
      });
      worker.postMessage({ role: 'first', launch } satisfies Order);
      return ended;
    },
    cancel,
  };
}

/** What a build has found out and been told. */
export interface Built {
  readonly plan?: Plan;
  readonly threads?: Settings['threads'];
  readonly reachesJavaScript?: boolean;
}

function settingsFor({ threads }: Built): Settings {
  const settings = settingsOf({}, process.env);
  return { ...settings, threads: settings.threads ?? threads };
}

/** Where a built program's code is. */
export interface Carrier {
  /** The module that exports `Main`. */
  readonly url: string;
  readonly args: readonly string[];
  readonly first: ThreadCode;
  readonly others: ThreadCode;
  loadInPlace(): Promise<InPlace>;
}

export async function launchFrom(carrier: Carrier, built: Built): Promise<void> {
  let settings: Settings;
  try {
    settings = settingsFor(built);
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    process.stderr.write(`${error.message}\n`);
    process.exitCode = 2;
    return;
  }
  const { url, args, first, others } = carrier;
  const launch = { url, args, seed: settings.seed, spread: spreadOf(built.plan, settings, others) };
  const status = built.reachesJavaScript ? undefined : await prepareThread(first)?.run(launch);
  if (status === undefined) await (await carrier.loadInPlace()).runInPlace(launch, () => undefined);
  else process.exitCode = status;
}

/** Runs the program of a built package, whose `worker.js` lies beside its modules. */
export function launch(main: URL, built: Built = {}): Promise<void> {
  const code = { url: new URL('worker.js', main).href };
  const loadInPlace = (): Promise<InPlace> => import(code.url) as Promise<InPlace>;
  return launchFrom({ url: main.href, args: process.argv.slice(1), first: code, others: code, loadInPlace }, built);
}

/**
 * Gives the actors of a library more threads, if its build or the environment asks for them.
 * @param url A file among its modules.
 */
export function spreadLibrary(url: string, built: Built, startThread: (options: ThreadOptions) => void): void {
  const settings = settingsFor(built);
  const threads = settings.threads ?? (settings.scatter ? 'auto' : 1);
  const spread = spreadOf(built.plan, { ...settings, threads }, { url: new URL('worker.js', url).href });
  if (!spread) return;
  const load = process.getBuiltinModule('node:module').createRequire(url);
  const { fileURLToPath } = process.getBuiltinModule('node:url');
  const launch = { url: new URL('runtime.js', url).href, args: process.argv.slice(1), spread };
  startThread({
    ...spread,
    heap,
    namespaces: spread.plan.modules.map(({ specifier }) => load(fileURLToPath(new URL(specifier, url))) as Namespace),
    onMemory: (memory) => supervise({ launch, first: 'library', memory }),
  });
}
