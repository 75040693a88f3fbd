/** Futures are promises, and streams are async iterables. */
import { Future, observe, State, whenSettled } from '../actors/future.ts';
import { Reader, type Stream } from '../actors/stream.ts';
import { type Converter, mismatch } from './converter.ts';
import { exposed } from './errors.ts';
import { IteratorSupplier } from './iterators.ts';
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
              if (future.state === State.Failed) reject(exposed(observe(future)));
              else resolve(item.leave(future.value));
            } catch (error) {
              reject(error);
            }
          });
        }),
    ),
  };
}

/** @param isSole Whether Encore keeps no hold on a stream that it gives out. */
export function streamType(item: Converter, isSole = false): Converter {
  return {
    get name() {
      return `Stream[${item.name}]`;
    },
    parts: [item],
    enter(value, where) {
      const iterable = value as Partial<AsyncIterable<unknown>> | null | undefined;
      if (typeof iterable?.[Symbol.asyncIterator] !== 'function') mismatch(where, 'an async iterable', value);
      const iterator = (iterable as AsyncIterable<unknown>)[Symbol.asyncIterator]();
      return new IteratorSupplier(iterator, (each) => item.enter(each, where)).position;
    },
    leave: orNull((value) => reader(new Reader(value as Stream, isSole), item)),
  };
}

/** It is its own iterator, like a generator, so that it does not hold on to the items that it has given. */
function reader(iterator: Reader<unknown>, item: Converter): AsyncIterableIterator<unknown> {
  return {
    async next() {
      const result = await iterator.next().catch((error: unknown) => Promise.reject(exposed(error)));
      return result.done ? result : { done: false, value: item.leave(result.value) };
    },
    return: (value) => iterator.return(value),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
