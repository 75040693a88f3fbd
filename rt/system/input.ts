/** The standard input. On the main thread it is shared with JavaScript; a worker's `process.stdin` is not the real one. */
import type { Readable } from 'node:stream';
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';
import { readChunk } from './files.ts';
import { nodeProcess } from './node.ts';
import { Reader, type Source } from './reader.ts';

const NAME = 'the standard input';
const EVENTS = ['readable', 'end', 'close', 'error'];

/** One that reads a file has no `ref`. */
type Input = Readable & { ref?(): void; unref?(): void };

/**
 * Reads ahead only by looking: the bytes stay in the stream until Encore has used them, so JavaScript that starts to
 * read gets all the rest. The stream keeps the program from ending only while someone is waiting for it.
 * @param giveBack Has the reader forget the bytes that it has not used, and tells how many they are.
 */
function chunksOf(stream: Input, giveBack: () => number): Source {
  let lent = 0;
  let wake: (() => void) | undefined;
  const onEvent = (): void => wake?.();
  const isReadByOthers = (): boolean => stream.listenerCount('data') + stream.listenerCount('readable') > 0;
  const consume = (unused: number): void => {
    if (lent > unused) stream.read(lent - unused);
    lent = 0;
  };
  stream.on('newListener', (event, listener) => {
    if (listener === onEvent || (event !== 'data' && event !== 'readable')) return;
    if (lent > 0) consume(giveBack());
    stream.ref?.();
  });
  return async () => {
    consume(0);
    stream.ref?.();
    let chunk: Buffer | string | null;
    while ((chunk = stream.read() as Buffer | string | null) === null && !stream.readableEnded && !stream.destroyed) {
      for (const event of EVENTS) stream.on(event, onEvent);
      await new Promise<void>((resolve) => (wake = resolve));
      for (const event of EVENTS) stream.off(event, onEvent);
    }
    if (stream.errored) throw new Fault('InputOutput', `cannot read ${NAME}: ${stream.errored.message}`);
    if (!isReadByOthers()) {
      stream.unref?.();
      // A stream that has been given an encoding counts in characters, and the reader in bytes.
      if (chunk !== null && typeof chunk !== 'string') {
        stream.unshift(chunk);
        lent = chunk.length;
      }
    }
    return typeof chunk === 'string' ? Buffer.from(chunk, stream.readableEncoding!) : (chunk ?? Buffer.alloc(0));
  };
}

/** A plain read of a pipe or a terminal could not be interrupted, and `exit` would have to wait for it. */
function openInput(giveBack: () => number): Source {
  const node = nodeProcess(`reading ${NAME}`);
  const tty = node.getBuiltinModule('node:tty');
  // A plain `fstat` of a pipe would keep Node's `realpath` from following links.
  const stats = node.getBuiltinModule('node:fs').fstatSync(0, { bigint: true });
  const mayWait = tty.isatty(0) || stats.isFIFO() || stats.isSocket();
  if (node.getBuiltinModule('node:worker_threads').isMainThread && (mayWait || stats.isFile()))
    return chunksOf(node.stdin, giveBack);
  if (!mayWait) return () => readChunk(0, null, NAME);
  const { Socket } = node.getBuiltinModule('node:net');
  const stream = tty.isatty(0) ? new tty.ReadStream(0) : new Socket({ fd: 0, readable: true, writable: false });
  return chunksOf(
    stream.on('error', () => undefined),
    giveBack,
  );
}

/** For a host that reads the standard input itself. */
export function withholdInput(reason: string): void {
  shared('input', () => new Reader(() => Promise.reject(new Fault('InputOutput', `cannot read ${NAME}: ${reason}`))));
}

export function standardInput(): Reader {
  return shared('input', () => new Reader(openInput(() => standardInput().discard())));
}
