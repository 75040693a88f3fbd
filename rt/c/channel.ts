/**
 * A pipe, socket or terminal, which can be used without waiting although Node has neither `fcntl` nor `poll`.
 * `O_NONBLOCK` belongs to an open file that other processes may share, such as the shell, so it is never left set.
 */
import type { PathLike } from 'node:fs';
import { codeOf, fail } from './errors.ts';
import { fs, nodeOf, pathOfDescriptor, retry, sleep } from './platform.ts';

export type ChannelKind = 'pipe' | 'socket' | 'terminal';

const NEWLINE = 10;
/** What a pipe holds on Linux. */
const CAPACITY = 1 << 16;

interface Handle {
  setBlocking(isBlocking: boolean): void;
}

/** Gives nothing where the call would have had to wait. */
function unlessBlocked(move: () => number): number | undefined {
  try {
    return move();
  } catch (error) {
    if (codeOf(error) === 'EAGAIN' || codeOf(error) === 'EINTR') return undefined;
    // This is how Windows reports the end of a pipe.
    if (codeOf(error) === 'EOF') return 0;
    throw error;
  }
}

/** The only way to set `O_NONBLOCK` on a descriptor is libuv's handle for it. */
function handleOfInput(kind: ChannelKind): Handle {
  const node = nodeOf()!;
  if (node.platform === 'win32' || node.versions.bun || node.versions.deno) fail('ENOTSUP');
  const stream =
    kind === 'terminal'
      ? new (node.getBuiltinModule('node:tty').ReadStream)(0)
      : new (node.getBuiltinModule('node:net').Socket)({ fd: 0, readable: false, writable: true });
  return (stream.unref() as { _handle?: Handle })._handle ?? fail('ENOTSUP');
}

export class Channel {
  /** What had to be read to learn that there is input. It is empty for the end of the input. */
  private ahead: Uint8Array | undefined;
  /** The same pipe or terminal, opened again with `O_NONBLOCK`; `null` if that cannot be done. */
  private reopened: number | null | undefined;
  private handle: Handle | undefined;

  /**
   * @param access `O_RDONLY`, `O_WRONLY` or `O_RDWR`, as Node numbers them.
   * @param isAwaitingWriter A named pipe that has had no writer yet reads as ended, but has not been hung up.
   */
  constructor(
    readonly kind: ChannelKind,
    private readonly descriptor: number,
    private readonly path: PathLike | undefined,
    private readonly access: number,
    private isAwaitingWriter = false,
  ) {}

  read(bytes: Uint8Array, mayWait: boolean): number {
    const { ahead } = this;
    if (!ahead) {
      sleep(0);
      const count = mayWait ? retry(() => this.readFrom(this.descriptor, bytes)) : this.readAtOnce(bytes);
      return count ?? fail('EAGAIN');
    }
    const count = Math.min(ahead.length, bytes.length);
    bytes.set(ahead.subarray(0, count));
    this.ahead = count < ahead.length ? ahead.subarray(count) : undefined;
    return count < bytes.length && this.mayContinue(ahead)
      ? count + (this.readAtOnce(bytes.subarray(count)) ?? 0)
      : count;
  }

  write(bytes: Uint8Array, mayWait: boolean): number {
    const writeTo = (descriptor: number, from = 0): number | undefined =>
      unlessBlocked(() => fs().writeSync(descriptor, bytes, from));
    if (!mayWait) return this.withoutWaiting(writeTo) ?? fail('EAGAIN');
    for (let done = 0; done < bytes.length;) done += retry(() => writeTo(this.descriptor, done))!;
    return bytes.length;
  }

  /** It takes only one byte, so that the rest is left for whichever process reads next. */
  state(): 'empty' | 'readable' | 'ended' {
    if (!this.ahead) this.readAhead(1);
    if (!this.ahead) return 'empty';
    if (this.ahead.length > 0 || this.kind === 'terminal') return 'readable';
    // Only a terminal reports its end just once. A named pipe may get another writer.
    this.ahead = undefined;
    return this.isAwaitingWriter ? 'empty' : 'ended';
  }

  /** The number of bytes that can be read at once. */
  available(): number {
    if (this.state() === 'readable' && this.mayContinue(this.ahead!)) this.readAhead(CAPACITY - this.ahead!.length);
    return this.ahead?.length ?? 0;
  }

  close(): void {
    if (typeof this.reopened === 'number') fs().closeSync(this.reopened);
  }

  /** One read of a terminal gives at most one line. */
  private mayContinue(bytes: Uint8Array): boolean {
    return bytes.length > 0 && !(this.kind === 'terminal' && bytes.at(-1) === NEWLINE);
  }

  private readAhead(room: number): void {
    const kept = this.ahead ?? [];
    const bytes = new Uint8Array(kept.length + room);
    bytes.set(kept);
    const count = this.readAtOnce(bytes.subarray(kept.length));
    if (count !== undefined) this.ahead = bytes.subarray(0, kept.length + count);
  }

  private readFrom(descriptor: number, bytes: Uint8Array): number | undefined {
    const count = unlessBlocked(() => fs().readSync(descriptor, bytes, 0, bytes.length, null));
    if (count !== 0) this.isAwaitingWriter = false;
    return count;
  }

  private readAtOnce(bytes: Uint8Array): number | undefined {
    return this.withoutWaiting((descriptor) => this.readFrom(descriptor, bytes));
  }

  private withoutWaiting<T>(move: (descriptor: number) => T): T {
    if (this.reopened === undefined) this.reopened = this.reopen();
    if (this.reopened !== null) return move(this.reopened);
    if (this.descriptor !== 0) fail('ENOTSUP');
    try {
      this.handle ??= handleOfInput(this.kind);
    } catch (error) {
      // The event loop is watching the descriptor, so it has made it non-blocking and needs it to stay so.
      if (codeOf(error) === 'EEXIST') return move(0);
      fail('ENOTSUP');
    }
    this.handle.setBlocking(false);
    try {
      return move(0);
    } finally {
      this.handle.setBlocking(true);
    }
  }

  private reopen(): number | null {
    const path = pathOfDescriptor(this.descriptor) ?? this.path;
    const { O_NONBLOCK, O_NOCTTY } = fs().constants;
    if (path === undefined || !O_NONBLOCK || this.kind === 'socket') return null;
    try {
      return fs().openSync(path, this.access | O_NONBLOCK | O_NOCTTY);
    } catch (error) {
      // Only a pipe without a reader refuses a writer in this way.
      return codeOf(error) === 'ENXIO' && this.access === fs().constants.O_WRONLY ? fail('EPIPE') : null;
    }
  }
}
