/** The thread on which tests run, one after another for as long as they end well. */
import { parentPort } from 'node:worker_threads';
import {
  endProgram,
  flush,
  Mailbox,
  type MainClass,
  setHost,
  shuffleTurns,
  startProgram,
  withholdInput,
} from '../../../rt/index.ts';
import { collectStreams, describe, showEncoreFrames } from '../../../rt/node/reporting.ts';
import { arrive } from '../../../rt/node/spawn.ts';
import { addresses } from '../../../rt/values/show.ts';
import { type End, GIVE_UP, type Job, type Notice } from './protocol.ts';

const MAX_OUTPUT = 16 * 2 ** 20;
const FIRST_ADDRESS = addresses.last;

const printed = { stdout: '', stderr: '' };
let isRunning = false;

function notify(notice: Notice): void {
  parentPort!.postMessage(notice);
}

function report(end: End): void {
  if (!isRunning) return;
  isRunning = false;
  flush();
  notify({ end, ...printed });
  printed.stdout = printed.stderr = '';
}

function endWith(end: End): never {
  report(end);
  process.exit();
}

function failureOf(error: unknown): End {
  const { name = 'Error', actual, expected } = Object(error) as Record<string, unknown>;
  const hasValues = name === 'NotEqual' && typeof actual === 'string' && typeof expected === 'string';
  return {
    kind: 'failed',
    name: String(name),
    report: describe(error),
    values: hasValues ? { actual, expected } : undefined,
  };
}

function fail(error: unknown): never {
  endWith(failureOf(error));
}

/** For when the event loop is empty. Gives nothing if the actors have been given more to do. */
function endOfTest(): End | undefined {
  const ending = endProgram();
  if (ending.kind === 'failed') return failureOf(ending.error);
  if (ending.kind === 'deadlock') return { kind: 'failed', name: 'deadlock', report: ending.report };
  return ending.kind === 'finished' ? ending : undefined;
}

/** The Encore calls that are running, or if there are none, the waits. */
function whereabouts(): string {
  const frames = describe(new Error()).replace(/^.*\n/, '');
  if (frames) return frames;
  const ending = endProgram();
  if (ending.kind !== 'deadlock') return '';
  // It is no deadlock, as a timer or IO is still pending.
  return ending.report.replace(/^(deadlock| {2}hint):.*\n| for a future that nothing is left to fulfil/gm, '');
}

function collect(stream: keyof typeof printed, text: string): void {
  printed[stream] += text;
  if (printed[stream].length > MAX_OUTPUT && isRunning)
    endWith({ kind: 'stopped', reason: 'it printed more than 16 MiB', whereabouts: whereabouts() });
}

/** A test's function runs as the one message of an actor of its own, so that it may wait as `main` may. */
function actorFor(main: InstanceType<MainClass>['main']): MainClass {
  return class Test {
    readonly $mailbox = new Mailbox();
    readonly main = main;
  };
}

async function start({ url, exported, path, seed }: Job): Promise<void> {
  isRunning = true;
  const module = (await import(url)) as Record<string, never>;
  notify('started');
  // Objects print and hash as they would on a new thread.
  addresses.last = FIRST_ADDRESS;
  if (seed !== undefined) shuffleTurns(seed);
  startProgram(exported ? actorFor(module[exported.find((name) => name in module)!]) : module.Main!, [path]);
}

/** The port keeps the thread alive only while it has a listener, so a test is over when the event loop is empty. */
function awaitJob(): void {
  parentPort!.once('message', (job: Job) => void start(job).catch(fail));
}

arrive();
setHost({
  write: (text) => collect('stdout', text),
  writeError: (text) => collect('stderr', text),
  isTextOnly: true,
  isInteractive: false,
  exit: (status) => process.exit(status),
  unhandled: fail,
  isProgram: true,
});
collectStreams();
withholdInput('a test has none');
showEncoreFrames();
Reflect.set(globalThis, Symbol.for(GIVE_UP), (reason: string) =>
  report({ kind: 'stopped', reason, whereabouts: whereabouts() }),
);
process.on('uncaughtException', fail);
process.on('beforeExit', () => {
  const end = endOfTest();
  if (!end) return void setImmediate(() => undefined);
  if (end.kind !== 'finished') endWith(end);
  report(end);
  awaitJob();
});
// Deno ends a worker whose event loop is empty without `beforeExit`, so there an exit that nobody asked for stands for it.
let isExitAsked = !process.versions.deno;
if (!isExitAsked) {
  const exit = process.exit.bind(process);
  process.exit = (status) => {
    isExitAsked = true;
    return exit(status);
  };
}
process.on('exit', (status) =>
  report(isExitAsked ? { kind: 'exited', status } : (endOfTest() ?? { kind: 'finished' })),
);
awaitJob();
