/** How a stream method keeps pace with its readers. It is apart from `Fiber`, so that only a bundle with streams has it. */
import { type Fiber, paused, WINDOW } from './fiber.ts';
import type { Supplier } from './future.ts';
import { block, unblock, watchRounds } from './scheduler.ts';

/** What a stream method knows of its readers. */
const enum Interest {
  Wanted,
  /** A reader has said that it wants no more, and none has asked for more since. */
  Abandoned,
  /** The method has stopped because it was abandoned. Its actor is free, and the program may end. */
  Parked,
  /** Nothing can read the stream any more, so the method is to return from its `yield`. */
  Closed,
  /** It has, and is running its `defer`s and `finally`s. */
  Unwinding,
}

export class Producer implements Supplier {
  private interest = Interest.Wanted;

  constructor(private readonly fiber: Fiber) {}

  demand(): null {
    const { fiber, interest } = this;
    if (interest >= Interest.Closed) return null;
    if (interest !== Interest.Wanted) fiber.credit = WINDOW;
    if (interest === Interest.Parked) fiber.rejoin();
    this.interest = Interest.Wanted;
    fiber.resumeProducing(WINDOW);
    return null;
  }

  abandon(): [] {
    if (this.interest === Interest.Wanted) this.interest = Interest.Abandoned;
    this.fiber.credit = 0;
    this.fiber.resumeProducing(0);
    return [];
  }

  close(): [] {
    if (this.interest >= Interest.Closed) return [];
    if (this.interest === Interest.Parked) this.fiber.rejoin();
    this.interest = Interest.Closed;
    return this.abandon();
  }

  /** Stops the method, which has used up its credit. */
  pause(): void {
    const { fiber, interest } = this;
    if (interest >= Interest.Closed) unblock(fiber.mailbox, fiber);
    else if (interest === Interest.Abandoned) {
      this.interest = Interest.Parked;
      fiber.mailbox.pins += 1;
    } else {
      block(fiber.mailbox);
      paused.add(fiber);
      watchRounds(releaseProducers);
    }
  }

  /** After a pause, tells whether the method is now to return from its `yield`. */
  startsUnwinding(): boolean {
    if (this.interest !== Interest.Closed) return false;
    this.interest = Interest.Unwinding;
    return true;
  }
}

/**
 * A pause must not change what a program does. So a producer whose actor has other messages waiting goes on, and while
 * other actors stay busy every producer creeps forward.
 */
function releaseProducers(isIdle: boolean): void {
  for (const fiber of [...paused]) {
    if (fiber.mailbox.first !== null) fiber.resumeProducing(WINDOW);
    else if (!isIdle) fiber.resumeProducing(1);
  }
}
