import { Future, observe, settle, State, type Supplier, whenSettled } from './future.ts';
import type { Mailbox } from './mailbox.ts';

/** One position in a stream: the future of its item, and with that the next position. Reading it changes nothing. */
export class Stream<T = unknown> extends Future<T> implements AsyncIterable<T> {
  rest: Stream<T> | null = null;

  constructor(owner: Mailbox | null = null, supplier: Supplier | null = null) {
    super(owner);
    this.supplier = supplier;
  }

  /** Gives this position its item, and returns the next. */
  append(item: T): Stream<T> {
    const rest = (this.rest = new Stream<T>(this.owner, this.supplier));
    this.fulfil(item);
    return rest;
  }

  end(): void {
    settle(this, State.Ended, undefined);
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    return new Reader(this);
  }
}

/** It holds only the position that it has reached, so the items behind it can be freed. */
class Reader<T> implements AsyncIterator<T> {
  private previous: Promise<unknown> = Promise.resolve();

  constructor(private position: Stream<T>) {}

  next(): Promise<IteratorResult<T>> {
    const read = (): Promise<IteratorResult<T>> =>
      new Promise((resolve, reject) => {
        const { position } = this;
        whenSettled(position, () => {
          if (position.state === State.Failed) return reject(observe(position));
          this.position = position.rest ?? position;
          resolve({ done: position.state === State.Ended, value: position.value } as IteratorResult<T>);
        });
      });
    const result = this.previous.then(read, read);
    this.previous = result;
    return result;
  }
}
