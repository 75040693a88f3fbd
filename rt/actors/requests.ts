/** What compiled code yields when it cannot go on by itself. `site` is its place in the source. */
import type { Future } from './future.ts';
import { Request, request, type Steps } from './fiber.ts';
import type { Stream } from './stream.ts';

function asking(kind: Request, future: Future | null, site: string): Request {
  request.future = future;
  request.site = site;
  return kind;
}

export const waitForValue = (source: Future, site: string): Request => asking(Request.Value, source, site);
export const waitForEnd = (stream: Stream, site: string): Request => asking(Request.IsEnd, stream, site);
export const waitForRest = (stream: Stream, site: string): Request => asking(Request.Rest, stream, site);
export const awaitFuture = (future: Future, site: string): Request => asking(Request.Await, future, site);
/** Where the result has no future of its own to be forwarded to, this is a `get`. */
export const forward = (future: Future, site: string): Request => asking(Request.Forward, future, site);
/** A `forward` of the future of the message just sent. */
export const delegate = (future: Future, site: string): Request => asking(Request.Delegate, future, site);
export const suspend = (site: string): Request => asking(Request.Suspend, null, site);
export const pause = (site: string): Request => asking(Request.Pause, null, site);

/** Calls code that may block. With a `reply`, its outcome goes there, and the caller gets that future. */
export function enter(steps: Steps, site: string, reply: Future | null = null): Request {
  request.steps = steps;
  return asking(Request.Enter, reply, site);
}

/** Adds an item to the running method's stream, and tells whether the method should pause. */
export function emit(item: unknown): boolean {
  const fiber = request.strand!;
  fiber.stream = fiber.stream!.append(item);
  return --fiber.credit <= 0;
}

/** Gives its first argument. The second is there for its effect: it empties the variable that the first came from. */
export function handOver<T>(value: T): T {
  return value;
}
