/** The host of a thread that runs a program's actors: its output, its exit and its faults. */
import { fstatSync } from 'node:fs';
import { isFatal } from '../faults.ts';
import { exit, flush, host, perror, setHost } from '../index.ts';
import { BROKEN_PIPE, divert, handlesErrors, hasReaderGone, makeBlocking, writeAll } from '../system/output.ts';
import { describe, showEncoreFrames, useStreamsForConsole } from './reporting.ts';

/** The descriptors that have failed. Handlers that run during the exit may still print. */
const failed = new Set<number>();
let isPipeBroken = false;

function giveUpOn(descriptor: number, error: Error): never {
  failed.add(descriptor);
  if (!hasReaderGone(error) && descriptor === 1) writeAll(2, `fault: cannot write the output: ${error.message}\n`);
  return host.exit(hasReaderGone(error) ? BROKEN_PIPE : 1);
}

function write(descriptor: number, text: string): void {
  const error = failed.has(descriptor) ? undefined : writeAll(descriptor, text);
  if (error) giveUpOn(descriptor, error);
}

function isTerminal(descriptor: number): boolean {
  try {
    // Node's `realpath` reads the array that a plain `fstat` fills, and stops following links if it finds a pipe there.
    return fstatSync(descriptor, { bigint: true }).isCharacterDevice();
  } catch {
    return false;
  }
}

export function failWith(error: unknown): never {
  // JavaScript has been told of the closed pipe, and has only passed the error on.
  if (isPipeBroken) return exit(BROKEN_PIPE);
  perror(describe(error));
  return exit(1);
}

/** A fault that no code waits for is to JavaScript what a rejected promise is, and goes to the same handlers. */
function unhandled(error: unknown): void {
  if (isFatal(error)) failWith(error);
  try {
    if (process.listenerCount('unhandledRejection') === 0) {
      const emit = process.emit.bind(process) as (name: string, ...args: unknown[]) => boolean;
      if (!emit('uncaughtException', error, 'unhandledRejection')) failWith(error);
      return;
    }
    const promise = Promise.reject(error);
    promise.catch(() => undefined);
    process.emit('unhandledRejection', error, promise);
  } catch (thrown) {
    failWith(thrown);
  }
}

export function hostProgram(leave: (status: number) => never, isProgram = true): void {
  setHost({
    write: (text) => write(1, text),
    writeError: (text) => write(2, text),
    isInteractive: !isProgram || isTerminal(1),
    exit: leave,
    unhandled,
    isProgram,
  });
  showEncoreFrames();
  process.on('uncaughtException', (error) => {
    if (process.listenerCount('uncaughtException') === 1) failWith(error);
  });
}

/** Has these methods write what Encore has printed before they do anything else. */
function flushBefore(owner: object, names: readonly string[]): void {
  for (const name of names) {
    const apply = (method: () => unknown, self: unknown, args: unknown[]): unknown => {
      flush();
      return Reflect.apply(method, self, args);
    };
    Reflect.set(owner, name, new Proxy(Reflect.get(owner, name) as () => unknown, { apply }));
  }
}

/** Makes what Encore prints, and what JavaScript and children write, one ordered stream of bytes. */
export function shareStreams(): void {
  for (const stream of [process.stdout, process.stderr]) {
    const { fd } = stream;
    if (typeof fd !== 'number') continue;
    if (stream.isTTY) {
      // It waits anyway, and on Windows it has its own way to write.
      flushBefore(stream, ['write']);
      continue;
    }
    makeBlocking(stream);
    divert(stream, (bytes) => {
      flush();
      const error = failed.has(fd) ? undefined : writeAll(fd, bytes);
      if (error && !handlesErrors(stream)) giveUpOn(fd, error);
      isPipeBroken ||= hasReaderGone(error);
      return error;
    });
  }
  // Writing before every call of JavaScript would cost a loop that prints a system call for each line. So that is left
  // to the calls by which another process can write, or this one can end without an `exit` event.
  const children = process.getBuiltinModule('node:child_process');
  flushBefore(children, ['spawnSync', 'execSync', 'execFileSync']);
  flushBefore(children.ChildProcess.prototype, ['spawn']);
  flushBefore(process, ['kill', 'abort']);
  // Deno has no way to change what has been imported by name.
  if (!process.versions.deno) process.getBuiltinModule('node:module').syncBuiltinESMExports();
  // The `console` of Bun and of Deno writes to the descriptors itself.
  if (process.versions.bun || process.versions.deno) useStreamsForConsole();
}
