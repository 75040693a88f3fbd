/**
 * Futures that only stand for another on the same thread: a second copy, or a reply that has been forwarded. Another
 * thread is given that other future instead, so that it hears of the outcome from the thread which makes it.
 */
import { Pipe } from '../actors/forwarding.ts';
import { addWaiter, type Future, State } from '../actors/future.ts';
import { isWanted } from '../actors/readers.ts';
import { Stream } from '../actors/stream.ts';
import type { Failures } from './failures.ts';

class StreamPipe extends Pipe {
  get isDemanding(): boolean {
    return isWanted(this.reply!);
  }

  override wake(): void {
    const copy = this.reply as Stream;
    copy.rest = (this.source as Stream).rest;
    if (this.source.state === State.Ended) copy.end();
    else super.wake();
  }

  abandon(): readonly Future[] {
    return [this.source];
  }

  close(): readonly Future[] {
    return [this.source];
  }

  countReaders(): readonly Future[] {
    return [this.source];
  }
}

/** From now on the two futures are one to the report of failures: observing either will do. */
function makeAlias(pipe: Pipe, failures: Failures): void {
  pipe.isWanted = false;
  pipe.failCopy = failures.failCopy;
}

export function follow(source: Future, copy: Future, failures: Failures): void {
  const pipe = new (copy instanceof Stream ? StreamPipe : Pipe)(source, copy);
  makeAlias(pipe, failures);
  if (source.state !== State.Pending) return pipe.wake();
  copy.owner = source.owner;
  copy.supplier = pipe;
  addWaiter(source, pipe);
}

/** The future that one stands for. Given `failures`, it is about to be sent in its place. */
export function originalOf(future: Future, failures?: Failures): Future {
  if (!(future.supplier instanceof Pipe)) return future;
  // Replies may be forwarded in a circle.
  const passed = new Set<Future>();
  while (future.supplier instanceof Pipe && !passed.has(future)) {
    passed.add(future);
    if (failures) makeAlias(future.supplier, failures);
    future = future.supplier.source;
  }
  return future;
}
