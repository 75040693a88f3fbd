/** The thread on which the REPL's code runs. Emitted code imports `variables`, `signals` and `stop` from here. */
import { setImmediate as nextRound } from 'node:timers/promises';
import { parentPort } from 'node:worker_threads';
import {
  ask,
  breakDeadlock,
  endProgram,
  failAbandonedTurn,
  failWaitsOf,
  Fault,
  flush,
  isAtRest,
  Mailbox,
  perror,
  setHost,
  takeUnobserved,
  withholdInput,
} from '../../../rt/index.ts';
import { collectStreams, describe, showEncoreFrames } from '../../../rt/node/reporting.ts';
import { arrive } from '../../../rt/node/spawn.ts';
import type { ClassShape } from '../../driver/session/shapes.ts';
import { Display } from './display.ts';
import { type Job, type Notice, type Order, Slot, Stop, type Stream } from './protocol.ts';

/** More output than this waits for the terminal, so that a loop that prints cannot bury Ctrl-C. */
const MAX_UNWRITTEN = 64;
/** For how many of the scheduler's slices the prompt waits for the work that an input has started. */
const SETTLING_ROUNDS = 50;
/** Code that has no polls may keep actors busy for good. */
const STOPPING_MS = 1000;
const WATCH_MS = 200;

export const variables: Record<string, unknown> = Object.create(null) as Record<string, unknown>;
export const signals = arrive()!.data as Int32Array;

const port = parentPort!;
const prompt = { $mailbox: new Mailbox() };
const classes = new Map<string, ClassShape>();
/** Errors whose cause has been reported already, and that must not be shown again. */
const told = new WeakSet<object>();
let interruption: Fault | undefined;
/** Gives up the job that is running, wherever it is. */
let abandonJob: ((error: unknown) => void) | undefined;
/** The fault that ends the running job, if its cause has been reported already. */
let excuse: unknown;
let isFinishing = false;

function send(notice: Notice): void {
  port.postMessage(notice);
}

function write(stream: Stream, text: string): void {
  for (let count; (count = Atomics.load(signals, Slot.Unwritten)) >= MAX_UNWRITTEN;) {
    // A slow reader is not a reason to think that the thread is stuck.
    if (Atomics.wait(signals, Slot.Unwritten, count, WATCH_MS) === 'timed-out') Atomics.add(signals, Slot.Pulse, 1);
  }
  Atomics.add(signals, Slot.Unwritten, 1);
  send({ kind: 'output', stream, text });
}

/** An `Abort` is the one fault that no `catch` can hold up. */
function silentAbort(message: string): Fault {
  const fault = new Fault('Abort', message);
  told.add(fault);
  return fault;
}

function interrupted(): Fault {
  return (interruption ??= silentAbort('interrupted'));
}

export function stop(): never {
  Atomics.compareExchange(signals, Slot.Stop, Stop.OneTurn, Stop.None);
  throw interrupted();
}

/** The frames of the prompt's own function have only a place. */
function report(error: unknown, heading = ''): void {
  if (typeof error === 'object' && error !== null) told.add(error);
  perror(heading + describe(error).replace(/^(\s+at )(?:Object\.)?prompt\$ \((.*)\)$/gm, '$1$2'));
}

function reportOnce(error: unknown, heading?: string): void {
  if (typeof error !== 'object' || error === null || !told.has(error)) report(error, heading);
}

function reportUnobserved(): void {
  for (const error of takeUnobserved()) reportOnce(error, 'a future has failed, and nothing has asked for it yet\n');
}

async function run({ urls, statements }: Job): Promise<void> {
  const abandoned = new Promise<never>((_, reject) => {
    abandonJob = reject;
  });
  const step = <T>(work: PromiseLike<T>): Promise<T> => Promise.race([abandoned, work]);
  const outcome = { isLoaded: false, hasFinished: false, shown: undefined as string | undefined };
  const wasAtRest = isAtRest();
  // An earlier interruption may still be recorded, if it stopped a turn just after that had ended.
  interruption = undefined;
  // Without this, the thread would never notice that it has nothing left to do.
  port.unref();
  try {
    let exported: Record<string, (() => unknown) | undefined> = {};
    for (const url of urls)
      ({ exported } = await step(import(url).then((module: typeof exported) => ({ exported: module }))));
    outcome.isLoaded = true;
    // The compiler does not see that a poll may have set it during the `await`.
    if (interruption) throw interruption as Fault;
    // The value goes in a box, or a promise would wait for one that is a future.
    const [value] = statements
      ? await step(
          ask(prompt, (exported[`${statements.name}$blocking`] ?? exported[statements.name])!).then((result) => [
            result,
          ]),
        )
      : [];
    outcome.hasFinished = true;
    // Messages that the input has sent usually finish at once. Waiting briefly puts their output before the result.
    for (let round = 0; wasAtRest && round < SETTLING_ROUNDS && !isAtRest(); round++) await step(nextRound());
    const shape = statements?.shape;
    if (shape && !interruption)
      outcome.shown = await step(ask(prompt, () => new Display(classes).show(value, shape)) as PromiseLike<string>);
  } catch (error) {
    if (error !== excuse && error !== interruption) report(error);
  }
  abandonJob = excuse = undefined;
  port.ref();
  if (isAtRest()) reportUnobserved();
  flush();
  send({ kind: 'done', outcome });
}

/** The other thread sets the flag that stops running code. This ends a pending wait, and reports when the actors are idle. */
async function interrupt(): Promise<void> {
  const wasBusy = interruption !== undefined || abandonJob !== undefined || !isAtRest();
  const error = interrupted();
  if (isAtRest()) Atomics.compareExchange(signals, Slot.Stop, Stop.OneTurn, Stop.None);
  for (
    const deadline = performance.now() + STOPPING_MS;
    abandonJob || (!isAtRest() && performance.now() < deadline);
    await nextRound()
  ) {
    Atomics.add(signals, Slot.Pulse, 1);
    failWaitsOf(prompt.$mailbox, error);
    if (performance.now() >= deadline) abandonJob?.(error);
  }
  if (interruption !== error) return;
  interruption = undefined;
  if (wasBusy) perror('interrupted\n');
  send({ kind: 'stopped', wasBusy });
}

function checkForDeadlock(isIdle: boolean): void {
  const error = silentAbort('this wait was part of a deadlock');
  const found = breakDeadlock(prompt.$mailbox, 'the prompt', isIdle, error);
  if (!found) return;
  excuse = error;
  perror(found);
}

function whenIdle(): void {
  if (abandonJob) {
    checkForDeadlock(true);
    if (isAtRest()) abandonJob(new Error('a JavaScript module never finishes loading'));
  } else if (isFinishing) {
    reportUnobserved();
    const ending = endProgram();
    if (ending.kind === 'deadlock') perror(ending.report);
    if (ending.kind !== 'resumed') return flush();
  }
  setImmediate(() => undefined);
}

function obey(order: Order): void {
  switch (order.kind) {
    case 'run':
      return void run(order.job);
    case 'describe':
      return order.classes.forEach((shape) => classes.set(shape.id, shape));
    case 'forget':
      return order.properties.forEach((property) => Reflect.deleteProperty(variables, property));
    case 'interrupt':
      return void interrupt();
    case 'recover':
      failAbandonedTurn(interrupted());
      abandonJob?.(interrupted());
      return void interrupt();
    case 'finish':
      isFinishing = true;
      // A variable that holds the start of a stream would keep all that is still to be produced.
      for (const property of Object.keys(variables)) Reflect.deleteProperty(variables, property);
      return void port.unref();
  }
}

setHost({
  write: (text) => write('stdout', text),
  writeError: (text) => write('stderr', text),
  isTextOnly: true,
  isInteractive: true,
  exit: (status) => process.exit(status),
  unhandled(error) {
    // `abort` reports itself before it throws.
    if (error instanceof Fault && error.kind === 'Abort' && !told.has(error)) excuse = error;
    reportOnce(error);
  },
  isProgram: true,
});
withholdInput('the REPL is reading it');
collectStreams();
showEncoreFrames();
process.on('uncaughtException', (error) => reportOnce(error));
process.on('beforeExit', whenIdle);
port.on('message', obey);
setInterval(() => (abandonJob ? checkForDeadlock(false) : isAtRest() && reportUnobserved()), WATCH_MS).unref();
