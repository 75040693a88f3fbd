/** Starts a program among other JavaScript, and judges how a program has ended. */
import { endProgram, type MainClass, startProgram } from './actors/program.ts';
import { running } from './actors/scheduler.ts';
import { exit, flush, host, perror, setHost } from './host.ts';
import { heap } from './node/heap.ts';
import { startWatchdog } from './watchdog.ts';

/**
 * Reports failures and deadlocks when the event loop runs empty, or sooner if they are certain.
 * @param describe The report of a failure that is found too late for the host to deal with.
 */
export function watchForEnd(describe: (error: unknown) => string): void {
  // A test's fake timers may replace the global one.
  const defer = setImmediate;
  startWatchdog(() => heap.collect());
  let isIdle = false;
  const goesOn = (): boolean => {
    flush();
    const ending = endProgram();
    if (ending.kind === 'failed') host.unhandled(ending.error);
    if (ending.kind === 'failed' || ending.kind === 'resumed') return Boolean(defer(() => undefined));
    // Another listener may yet bring what the actors wait for, so then the verdict has to wait until the exit.
    if (ending.kind === 'deadlock' && process.listenerCount('beforeExit') === 1) {
      perror(ending.report);
      exit(1);
    }
    isIdle = true;
    defer(() => (isIdle = false)).unref();
    return false;
  };
  // The loop runs empty several times while threads are asked what they have left. Other listeners hear only of the last.
  const emit = process.emit.bind(process) as (name: string, ...args: unknown[]) => boolean;
  Reflect.set(process, 'emit', (name: string, ...args: unknown[]) =>
    name === 'beforeExit' && goesOn() ? false : emit(name, ...args),
  );
  // Bun does not call `emit`, and Deno does so only if there is a listener.
  process.prependListener('beforeExit', () => void (isIdle || goesOn()));
  process.prependListener('exit', () => {
    flush();
    if (!isIdle || running() !== null) return;
    const ending = endProgram();
    if (ending.kind !== 'deadlock' && ending.kind !== 'failed') return;
    perror(ending.kind === 'deadlock' ? ending.report : describe(ending.error));
    process.exitCode = 1;
  });
}

/**
 * For a bundle, or where Node has loaded the program's file.
 * @param name Its only argument, where there is no command line.
 */
export function startMain(Main: MainClass, name: string): void {
  const { process } = globalThis as { process?: NodeJS.Process };
  // A page never ends, so there a failure is an unhandled rejection, as in a library.
  if (!process?.versions?.node) return startProgram(Main, [name]);
  setHost({ ...host, isProgram: true });
  watchForEnd((error) => `${String(error instanceof Error ? error.stack : error)}\n`);
  startProgram(Main, process.argv.length > 1 ? process.argv.slice(1) : [name]);
}
