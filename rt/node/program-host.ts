/** The host of a thread that runs a program's actors: its output, its exit and its faults. */
import { fstatSync } from 'node:fs';
import { exit, Fault, flush, host, perror, setHost } from '../index.ts';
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
  if (error instanceof Fault && error.kind === 'Abort') failWith(error);
  try {
    if (process.listenerCount('unhandledRejection') === 0) {
      const emit = process.emit.bind(process) as (name: string, ...args: unknown[]) => boolean;
      if (!emit('uncaughtException', error, 'unhandledRejection')) failWith(error);
      return;
    }
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- It is whatever has been thrown.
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

/** Makes what JavaScript writes to the process's streams, and what Encore prints, one ordered stream of bytes. */
export function shareStreams(): void {
  for (const stream of [process.stdout, process.stderr]) {
    const { fd } = stream;
    if (stream.isTTY || typeof fd !== 'number') continue;
    makeBlocking(stream);
    divert(stream, (bytes) => {
      flush();
      const error = failed.has(fd) ? undefined : writeAll(fd, bytes);
      if (error && !handlesErrors(stream)) giveUpOn(fd, error);
      isPipeBroken ||= hasReaderGone(error);
      return error;
    });
  }
  // The `console` of Bun and of Deno writes to the descriptors itself.
  if (process.versions.bun || process.versions.deno) useStreamsForConsole();
}
