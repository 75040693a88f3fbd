import type { Fiber } from './fiber.ts';
import { addWaiter, demand, Future, observe, settle, State, type Supplier, type Waiter } from './future.ts';
import type { Mailbox } from './mailbox.ts';
import { Producer } from './producers.ts';
import { close, startReading, stopReading } from './readers.ts';

/** One position in a stream: the future of its item, and with that the next position. Reading it changes nothing. */
export class Stream<T = unknown> extends Future<T> implements AsyncIterable<T> {
  rest: Stream<T> | null = null;

  constructor(owner: Mailbox | null = null, supplier: Supplier | null = null) {
    super(owner);
    this.supplier = supplier;
  }

  /** Has the fiber of a stream method yield its items here. */
  produceBy(fiber: Fiber): void {
    fiber.stream = this;
    this.supplier = fiber.producer = new Producer(fiber);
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
export class Reader<T> implements AsyncIterator<T> {
  private previous: Promise<unknown> = Promise.resolve();
  private position: Stream<T> | null;
  /** What answers the `next` that is waiting for an item. */
  private waiter: (Waiter & { isDemanding: boolean; resolve(result: IteratorResult<T>): void }) | null = null;

  /** @param isSole Whether nothing else can read the stream, so that leaving it ends its producer. */
  constructor(
    start: Stream<T>,
    private readonly isSole = false,
  ) {
    this.position = start;
    startReading([start]);
  }

  next(): Promise<IteratorResult<T>> {
    const read = (): Promise<IteratorResult<T>> =>
      new Promise((resolve, reject) => {
        const { position } = this;
        if (position === null) return resolve({ done: true, value: undefined });
        const wake = (): void => {
          if (this.position === null) return;
          this.waiter = null;
          if (position.state === State.Failed) return reject(observe(position));
          this.position = position.rest ?? position;
          resolve({ done: position.state === State.Ended, value: position.value } as IteratorResult<T>);
        };
        if (position.state !== State.Pending) return wake();
        this.waiter = { nextWaiter: null, isDemanding: true, wake, resolve };
        addWaiter(position, this.waiter);
        demand(position, null);
      });
    const result = this.previous.then(read, read);
    this.previous = result;
    return result;
  }

  /** It does not wait for the producer, which is ahead of its reader, and may be waiting for what never comes. */
  return(value?: unknown): Promise<IteratorResult<T>> {
    const { position, waiter } = this;
    this.position = this.waiter = null;
    if (waiter !== null) {
      waiter.isDemanding = false;
      waiter.resolve({ done: true, value: undefined });
    }
    if (position !== null) {
      stopReading([position]);
      if (this.isSole) close([position]);
    }
    return Promise.resolve({ done: true, value });
  }
}
