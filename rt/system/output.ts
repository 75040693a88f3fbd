/**
 * Standard output and error, written at once. Node queues what a pipe does not take straight away, and drops that queue
 * when the process exits.
 */
import type { Writable } from 'node:stream';

/** The status of a process that a closed pipe ended. */
export const BROKEN_PIPE = 141;

/** What Node gives a child for a pipe is a socket, whose reader resets it by leaving data unread. */
export function hasReaderGone(error: NodeJS.ErrnoException | null | undefined): boolean {
  return error?.code === 'EPIPE' || error?.code === 'ECONNRESET';
}

/** Returns when all is written, and gives the error if it cannot be. */
export function writeAll(descriptor: number, data: string | Uint8Array): NodeJS.ErrnoException | undefined {
  const { writeSync } = process.getBuiltinModule('node:fs');
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      // Any process that shares the pipe may have made it non-blocking.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return error as Error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
  return undefined;
}

/** Has one of the process's own streams give its bytes to a function. All else about the stream stays as it is. */
export function divert(stream: Writable, write: (bytes: Uint8Array) => Error | undefined): void {
  stream._writev = undefined;
  stream._write = (chunk: string | Uint8Array, encoding, done) =>
    done(write(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk));
  // Bun's own `write` goes past `_write`.
  if (process.versions.bun) Reflect.set(stream, 'write', Reflect.get(writablePrototype(), 'write'));
}

const writablePrototype = (): Writable => process.getBuiltinModule('node:stream').Writable.prototype;

/** Makes a stream that writes to a pipe wait for its reader, as those to files and terminals do anyway. */
export function makeBlocking(stream: NodeJS.WriteStream & { fd: number }): void {
  const { _handle: handle } = stream as { _handle?: { setBlocking?(isBlocking: boolean): void } };
  if (stream.isTTY) return;
  if (handle?.setBlocking) handle.setBlocking(true);
  else if (process.versions.bun && typeof stream.fd === 'number') divert(stream, (bytes) => writeAll(stream.fd, bytes));
}

/**
 * Whether code has asked to deal with a stream's errors. Node adds listeners of its own: `console` one by `once` for each
 * write, and `pipe`, which every worker's output goes through, one that passes the error on.
 */
export function handlesErrors(stream: Writable): boolean {
  return stream.rawListeners('error').some((listener) => !('listener' in listener) && listener.name !== 'onerror');
}
