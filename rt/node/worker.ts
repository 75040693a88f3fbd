/**
 * What a program's threads load. As a worker it waits to be told its role. Imported by any other thread, it makes that
 * the program's first.
 */
import { parentPort } from 'node:worker_threads';
import type { Memory } from '../core/threads.ts';
import {
  type MainClass,
  perror,
  setArguments,
  shuffleTurns,
  startProgram,
  startThread,
  startTracing,
  watchForEnd,
} from '../index.ts';
import type { Namespace } from '../threads/plan.ts';
import { heap } from './heap.ts';
import { Pool, supervise } from './pool.ts';
import { failWith, hostProgram, shareStreams } from './program-host.ts';
import type { InPlace, Launch, Order, Report, Supervision } from './protocol.ts';
import { describe } from './reporting.ts';
import { withoutScripts } from './scripts.ts';
import { arrive } from './spawn.ts';
import { traceSink } from './trace-file.ts';

/** A program that is one file lists its modules itself. */
interface MainModule {
  readonly Main: MainClass;
  readonly $modules?: readonly Namespace[];
}

const report = (message: Report): void => parentPort!.postMessage(message);
const importAll = (urls: readonly string[]): Promise<readonly Namespace[]> =>
  Promise.all(urls.map((url) => import(url) as Promise<Namespace>));

/** Gives a function that writes what is left of the trace. */
function traceTo({ trace }: Launch, thread: number): () => void {
  if (!trace) return () => undefined;
  const sink = traceSink(trace, thread, perror);
  startTracing(sink, thread);
  return sink.flush;
}

async function runSecondary({ launch, first, memory }: Supervision, me: number): Promise<void> {
  const { url, args, spread } = launch;
  const admitted = new Promise((resolve) => parentPort!.once('message', resolve));
  const namespaces =
    'text' in spread!.code
      ? ((await import(url)) as MainModule).$modules!
      : await withoutScripts(spread!, url, me, importAll);
  report({ kind: 'loaded' });
  await admitted;
  const flushTrace = traceTo(launch, me);
  // Only the first thread's end is the program's. This one tells the supervisor, and waits to be stopped.
  const leave = (status: number): never => {
    flushTrace();
    report({ kind: 'exit', status });
    for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  };
  hostProgram(leave, first !== 'library');
  setArguments(args);
  startThread({ ...spread!, heap, namespaces, secondary: { me, memory, defersToFirst: first !== 'worker' } });
}

async function runFirst(launch: Launch, onLoaded: () => void, onMemory: (memory: Memory) => void): Promise<void> {
  const { url, args, seed, spread } = launch;
  const loading = import(url) as Promise<MainModule>;
  const { Main, $modules } = await loading;
  const namespaces =
    spread && ($modules ?? (await importAll(spread.plan.modules.map(({ specifier }) => new URL(specifier, url).href))));
  onLoaded();
  watchForEnd(describe);
  process.prependListener('exit', traceTo(launch, 0));
  if (seed !== undefined) shuffleTurns(seed);
  if (spread) startThread({ ...spread, heap, namespaces: namespaces!, onMemory });
  startProgram(Main, args);
}

export const runInPlace: InPlace['runInPlace'] = (launch, onLoaded) =>
  runFirst(launch, onLoaded, (memory) => supervise({ launch, first: 'main', memory })).catch(failWith);

function obey(order: Order): void {
  switch (order.role) {
    case 'first':
      report({ kind: 'started' });
      hostProgram((status) => process.exit(status));
      return void runFirst(
        order.launch,
        () => report({ kind: 'loaded' }),
        (memory) => report({ kind: 'memory', memory }),
      );
    case 'secondary':
      return void runSecondary(order, order.me);
    case 'supervisor':
      // This keeps the thread alive. The offer that it was started for has waited long enough meanwhile.
      parentPort!.on('message', () => undefined);
      return void new Pool(order, 0);
  }
}

if (arrive()) {
  process.setSourceMapsEnabled(true);
  parentPort!.once('message', obey);
} else {
  // Before the program's JavaScript is loaded, which may print or throw.
  hostProgram((status) => process.exit(status));
  shareStreams();
}
