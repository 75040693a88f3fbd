/** Lines of UTF-8 text and runs of bytes, out of bytes that arrive in chunks. */
import { Future } from '../actors/future.ts';
import { filledBytes } from '../bytes/sequences.ts';
import { badArgument } from '../faults.ts';
import type { Int } from '../values/integers.ts';

const NEWLINE = 10;

/** Gives the next bytes, or none at the end. */
export type Source = () => Promise<Buffer>;

export class Reader {
  private chunk: Buffer = Buffer.alloc(0);
  private at = 0;
  /** Several actors may read the standard input. Their requests are served whole, and in order. */
  private queue: Promise<unknown> = Promise.resolve();
  private queued = 0;

  constructor(private readonly source: Source) {}

  /** Forgets the bytes that were read ahead, and tells how many they were. */
  discard(): number {
    const count = this.chunk.length - this.at;
    this.at = this.chunk.length;
    return count;
  }

  isAtEnd(): Future<boolean> {
    return this.queued === 0 && this.at < this.chunk.length
      ? fulfilled(false)
      : this.inTurn(async () => !(await this.hasMore()));
  }

  /** With its newline, if it has one. It is empty only at the end. */
  line(): Future<string> {
    const end = this.queued === 0 ? this.chunk.indexOf(NEWLINE, this.at) + 1 : 0;
    return end > 0
      ? fulfilled(this.chunk.toString('utf8', this.at, (this.at = end)))
      : this.inTurn(() => this.take(true));
  }

  rest(): Future<string> {
    return this.inTurn(() => this.take(false));
  }

  /** Fewer than `count` only at the end. They are a copy, since a chunk may still belong to a stream. */
  bytes(count: Int): Future<Uint8Array> {
    if (count < 0) badArgument(`cannot read ${count} bytes`);
    return this.queued === 0 && count <= this.chunk.length - this.at
      ? fulfilled(new Uint8Array(this.chunk.subarray(this.at, (this.at += count as number))))
      : this.inTurn(() => this.takeBytes(Number(count)));
  }

  private async takeBytes(count: number): Promise<Uint8Array> {
    const pieces: Buffer[] = [];
    let length = 0;
    while (length < count && (await this.hasMore())) {
      const piece = this.chunk.subarray(this.at, this.at + count - length);
      pieces.push(piece);
      this.at += piece.length;
      length += piece.length;
    }
    const bytes = filledBytes(length, 0);
    for (const piece of pieces.reverse()) bytes.set(piece, (length -= piece.length));
    return bytes;
  }

  private async take(isOneLine: boolean): Promise<string> {
    const pieces: Buffer[] = [];
    for (let end = 0; end === 0 && (await this.hasMore());) {
      if (isOneLine) end = this.chunk.indexOf(NEWLINE, this.at) + 1;
      pieces.push(this.chunk.subarray(this.at, (this.at = end || this.chunk.length)));
    }
    return Buffer.concat(pieces).toString();
  }

  private async hasMore(): Promise<boolean> {
    if (this.at === this.chunk.length) [this.chunk, this.at] = [await this.source(), 0];
    return this.chunk.length > 0;
  }

  private inTurn<T>(request: () => Promise<T>): Future<T> {
    this.queued += 1;
    const result = this.queue.then(request).finally(() => (this.queued -= 1));
    this.queue = result.catch(() => undefined);
    return Future.from(result);
  }
}

export function fulfilled<T>(value: T): Future<T> {
  const future = new Future<T>();
  future.fulfil(value);
  return future;
}
