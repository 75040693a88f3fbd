/** Futures are promises, and streams are async iterables. */
import { Future, observe, State, whenSettled } from '../actors/future.ts';
import { Stream } from '../actors/stream.ts';
import { type Converter, mismatch } from './converter.ts';
import { orNull } from './values.ts';

export function futureType(item: Converter): Converter {
  return {
    get name() {
      return `Fut[${item.name}]`;
    },
    parts: [item],
    enter(value, where) {
      if (typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then !== 'function')
        mismatch(where, 'a promise', value);
      const future = new Future();
      // JavaScript has flattened a promise of a promise, so the inner layer is made again.
      const inner = (result: unknown): unknown => (item.name.startsWith('Fut[') ? Promise.resolve(result) : result);
      Promise.resolve(value)
        .then((result) => future.fulfil(item.enter(inner(result), where)))
        .catch((error) => future.fail(error));
      return future;
    },
    leave: orNull(
      (value) =>
        new Promise((resolve, reject) => {
          const future = value as Future;
          whenSettled(future, () => {
            try {
              if (future.state === State.Failed) reject(observe(future));
              else resolve(item.leave(future.value));
            } catch (error) {
              reject(error);
            }
          });
        }),
    ),
  };
}

export function streamType(item: Converter): Converter {
  return {
    get name() {
      return `Stream[${item.name}]`;
    },
    parts: [item],
    enter(value, where) {
      const iterable = value as Partial<AsyncIterable<unknown>> | null | undefined;
      if (typeof iterable?.[Symbol.asyncIterator] !== 'function') mismatch(where, 'an async iterable', value);
      return pull((iterable as AsyncIterable<unknown>)[Symbol.asyncIterator](), (each) => item.enter(each, where));
    },
    leave: orNull((value) => reader((value as Stream)[Symbol.asyncIterator](), item)),
  };
}

/** A stream that asks the iterator for an item only when a reader waits for one. */
function pull(iterator: AsyncIterator<unknown, unknown>, enter: (item: unknown) => unknown): Stream {
  let isAsking = false;
  const ask = async (): Promise<void> => {
    const { done, value } = await iterator.next();
    isAsking = false;
    if (done) position.end();
    else position = position.append(enter(value));
  };
  let position = new Stream(null, {
    demand() {
      if (!isAsking) {
        isAsking = true;
        ask().catch((error) => position.fail(error));
      }
      return null;
    },
  });
  return position;
}

/** It is its own iterator, like a generator, so that it does not hold on to the items that it has given. */
function reader(iterator: AsyncIterator<unknown>, item: Converter): AsyncIterableIterator<unknown> {
  return {
    async next() {
      const result = await iterator.next();
      return result.done ? result : { done: false, value: item.leave(result.value) };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
