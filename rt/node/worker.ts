/** A thread on which a program's actors run: the first, which starts and ends the program, or one of the others. */
import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import {
  endProgram,
  exit,
  flush,
  type MainClass,
  perror,
  print,
  setArguments,
  setHost,
  shuffleTurns,
  startProgram,
  startThread,
  startTracing,
} from '../index.ts';
import type { Namespace } from '../threads/plan.ts';
import { heap } from './heap.ts';
import type { Launch, Report, Spread } from './protocol.ts';
import { describe, MAX_FRAMES, redirect } from './reporting.ts';
import { withholdScripts } from './scripts.ts';
import { traceSink } from './trace-file.ts';

const require = createRequire(import.meta.url);
// Imported as a module, `fs` would load its streams and promises at once.
const { fstatSync, writeSync } = require('node:fs') as typeof import('node:fs');

/** The status of a process that a closed pipe ended. */
const BROKEN_PIPE = 141;

const report = (message: Report): void => parentPort!.postMessage(message);
let isFirst = true;
let flushTrace: (() => void) | undefined;

/** Only the first thread's end is the program's. Any other tells the supervisor, and waits to be stopped. */
function leave(status: number): never {
  flushTrace?.();
  if (isFirst) process.exit(status);
  report({ kind: 'exit', status });
  for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      else {
        if (code !== 'EPIPE' && descriptor === 1) writeAll(2, `fault: cannot write the output: ${message}\n`);
        leave(code === 'EPIPE' ? BROKEN_PIPE : 1);
      }
    }
  }
}

function failWith(report: string): never {
  perror(report);
  return exit(1);
}

function isTerminal(descriptor: number): boolean {
  try {
    return fstatSync(descriptor).isCharacterDevice();
  } catch {
    return false;
  }
}

const host = {
  write: (text: string) => writeAll(1, text),
  writeError: (text: string) => writeAll(2, text),
  isInteractive: isTerminal(1),
  exit: leave,
  unhandled: (error: unknown) => failWith(describe(error)),
  isProgram: true,
};
setHost(host);
redirect('stdout', print);
redirect('stderr', perror);
process.setSourceMapsEnabled(true);
Error.stackTraceLimit = 2 * MAX_FRAMES;
process.on('uncaughtException', (error) => failWith(describe(error)));

/** A program that is one file lists its modules itself. */
async function namespacesOf({ plan }: Spread, url: string): Promise<readonly Namespace[]> {
  const { $modules } = (await import(url)) as { $modules?: readonly Namespace[] };
  return (
    $modules ??
    Promise.all(plan.modules.map(({ specifier }) => import(new URL(specifier, url).href) as Promise<Namespace>))
  );
}

async function runSecondary({ url, args, spread, secondary }: Launch): Promise<void> {
  isFirst = false;
  setHost({ ...host, isProgram: secondary!.isProgram, isInteractive: host.isInteractive || !secondary!.isProgram });
  setArguments(args);
  withholdScripts(spread!.plan);
  startThread({ ...spread!, heap, namespaces: await namespacesOf(spread!, url), secondary });
  report({ kind: 'loaded' });
}

async function runFirst({ url, args, seed, spread }: Launch): Promise<void> {
  const [{ Main }, namespaces] = await Promise.all([
    import(url) as Promise<{ Main: MainClass }>,
    spread && namespacesOf(spread, url),
  ]);
  report({ kind: 'loaded' });
  process.on('beforeExit', () => {
    flush();
    const ending = endProgram();
    if (ending.kind === 'resumed') setImmediate(() => undefined);
    else if (ending.kind !== 'finished') failWith(ending.kind === 'failed' ? describe(ending.error) : ending.report);
  });
  if (seed !== undefined) shuffleTurns(seed);
  if (spread)
    startThread({ ...spread, heap, namespaces: namespaces!, onMemory: (memory) => report({ kind: 'memory', memory }) });
  startProgram(Main, args);
}

parentPort!.once('message', (launch: Launch) => {
  if (launch.trace) {
    const thread = launch.secondary?.me ?? 0;
    const sink = traceSink(launch.trace, thread, perror);
    flushTrace = sink.flush;
    startTracing(sink, thread);
  }
  void (launch.secondary ? runSecondary(launch) : runFirst(launch));
});
