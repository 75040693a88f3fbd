/** A JavaScript iterator as the supplier of a stream. */
import { later } from '../actors/event-loop.ts';
import type { Supplier } from '../actors/future.ts';
import { scheduler } from '../actors/scheduler.ts';
import { Stream } from '../actors/stream.ts';
import { Fault } from '../faults.ts';
import { host } from '../host.ts';

type Source = AsyncIterator<unknown, unknown>;

/** How many of the scheduler's slices an iterator that has been left stays open, if the actors never come to rest. */
const PATIENCE = 25;

/** Closes the iterators of streams that are dropped halfway, with no loop to say so. */
const dropped = /* @__PURE__ */ new FinalizationRegistry(closeIterator);

function closeIterator(iterator: Source): void {
  Promise.resolve()
    .then(() => iterator.return?.())
    .catch((error) => host.unhandled(error));
}

/** It asks the iterator for an item only when a reader waits for one. */
export class IteratorSupplier implements Supplier {
  position: Stream = new Stream(null, this);
  private hasStarted = false;
  private isAsking = false;
  private isAbandoned = false;
  private readers = 0;

  /** @param iterator `null` once it has ended, or has been closed. */
  constructor(
    private iterator: Source | null,
    private readonly enter: (item: unknown) => unknown,
  ) {}

  demand(): null {
    this.isAbandoned = false;
    if (this.iterator === null)
      this.position.fail(new Fault('BadArgument', "this stream's iterator was closed when a reader left it early"));
    else if (!this.isAsking) this.ask(this.iterator).catch((error) => this.fail(error));
    return null;
  }

  countReaders(change: number): [] {
    this.readers += change;
    return [];
  }

  /** A reader may go on where a loop has stopped, so the iterator stays open until the actors have had their turns. */
  abandon(): [] {
    if (!this.isAbandoned) this.closeAtRest(PATIENCE);
    this.isAbandoned = true;
    return [];
  }

  private closeAtRest(patience: number): void {
    later(() => {
      if (!this.isAbandoned) return;
      if (scheduler.state.isAwake && patience > 0) this.closeAtRest(patience - 1);
      else if (this.readers > 0) this.isAbandoned = false;
      else this.release(true);
    });
  }

  private async ask(iterator: Source): Promise<void> {
    if (!this.hasStarted) dropped.register(this, iterator, this);
    this.hasStarted = this.isAsking = true;
    const { done, value } = await iterator.next();
    this.isAsking = false;
    // Closing an iterator may answer a `next` with `done`, although there were more items.
    if (this.iterator === null) return;
    if (done) {
      this.release(false);
      return this.position.end();
    }
    try {
      this.position = this.position.append(this.enter(value));
    } catch (error) {
      this.release(true);
      this.position.fail(error);
    }
  }

  private fail(error: unknown): void {
    if (this.iterator === null) return;
    this.release(false);
    this.position.fail(error);
  }

  /** @param isEarly Whether the iterator has neither ended nor thrown, which is when `for await` would close it. */
  private release(isEarly: boolean): void {
    const { iterator } = this;
    this.iterator = null;
    dropped.unregister(this);
    if (iterator !== null && isEarly) closeIterator(iterator);
  }
}
