/** How the readers of a stream tell whatever supplies it that they have come, or gone. */
import { addWaiter, demand, dismiss, type Future, State, type Waiter } from './future.ts';
import type { Stream } from './stream.ts';

/** The position that gets the stream's next item, unless the stream is over. */
function tailOf(stream: Future): Stream | undefined {
  let last = stream as Stream;
  while (last.rest !== null) last = last.rest;
  return last.state === State.Pending ? last : undefined;
}

/** Calls `visit` with the tail of each stream, and then of each that it gives. A pipeline may be too long to recurse over. */
function upstream(streams: readonly Future[], visit: (tail: Stream) => readonly Future[] | undefined): void {
  const all = new Set(streams);
  for (const stream of all) {
    const tail = tailOf(stream);
    for (const source of (tail && visit(tail)) ?? []) all.add(source);
  }
}

/** A stream method that has not started has no supplier to tell, so it is told at its first item. */
function atFirstItem(stream: Stream, tell: (streams: readonly Future[]) => void): undefined {
  const waiter: Waiter = { nextWaiter: null, isDemanding: false, wake: (future) => tell([future]) };
  addWaiter(stream, waiter);
  return undefined;
}

export function isWanted(future: Future): boolean {
  for (let waiter = future.waiters; waiter !== null; waiter = waiter.nextWaiter)
    if (waiter.isDemanding ?? waiter.isWanted ?? true) return true;
  return false;
}

/** Tells the stream methods behind these streams that they may stop. A reader that asks for more starts them again. */
export function abandon(streams: readonly Future[]): void {
  const tails: Stream[] = [];
  upstream(streams, (tail) => {
    tails.push(tail);
    return tail.supplier === null ? atFirstItem(tail, abandon) : tail.supplier.abandon?.();
  });
  for (const tail of tails) if (isWanted(tail)) demand(tail, null);
}

/** Ends the stream methods behind streams that nothing else can read. One that cannot be ended is abandoned. */
export function close(streams: readonly Future[]): void {
  upstream(streams, (tail) => {
    if (tail.supplier === null) return atFirstItem(tail, close);
    return tail.supplier.close ? tail.supplier.close() : void abandon([tail]);
  });
}

/** Counts the failure that a stream may end with as handled. */
export function dismissStream(stream: Stream): void {
  let last = stream;
  while (last.rest !== null) last = last.rest;
  dismiss(last, () => last.rest && dismissStream(last.rest));
}

/** Counts loops in or out, so that a JavaScript iterator is not closed under one that is slow to ask for more. */
export function countReaders(streams: readonly Future[], change: number): void {
  // A stream that is reached in two ways counts twice, since each way may end by itself.
  const left = [...streams];
  for (let stream = left.pop(); stream; stream = left.pop())
    left.push(...(tailOf(stream)?.supplier?.countReaders?.(change) ?? []));
}

export function startReading(streams: readonly Future[]): void {
  countReaders(streams, 1);
}

export function stopReading(streams: readonly Future[]): void {
  countReaders(streams, -1);
  abandon(streams);
}
