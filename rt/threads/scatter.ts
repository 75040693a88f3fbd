/** For testing: every actor and task that can move does, whether or not that is worth it. */
import { FOR_GOOD, type MailboxEntry, type Mailbox, scheduler } from '../actors/scheduler.ts';
import { numbersFrom } from '../actors/shuffle.ts';
import { canMove, Moved, type Mover } from './balance.ts';

/** A restless actor moves before one turn in so many. */
const REST = 16;

export class Scatterer {
  readonly placed = new WeakSet<Mailbox>();
  private readonly below: (limit: number) => number;
  private last: number;

  constructor(
    private readonly mover: Mover,
    private readonly isRestless: boolean,
  ) {
    this.last = mover.me;
    this.below = numbersFrom(mover.me);
  }

  readonly steer = (mailbox: Mailbox, entry: MailboxEntry): void => {
    const isDue = !this.placed.has(mailbox) || (this.isRestless && this.below(REST) === 0);
    if (isDue && this.moves(mailbox, entry)) return;
    const { state } = scheduler;
    const { fuel, relays } = state;
    // Without these no method is called directly, which would keep its actor from being placed.
    state.fuel = state.relays = 0;
    entry.run(mailbox);
    state.fuel = fuel;
    state.relays = relays;
  };

  private moves(mailbox: Mailbox, entry: MailboxEntry): boolean {
    const { mover } = this;
    const { first, last } = mailbox;
    this.placed.add(mailbox);
    entry.next = first;
    mailbox.first = entry;
    mailbox.last ??= entry;
    if (canMove(mailbox) && (this.last = (this.last + 1) % mover.threads) !== mover.me) {
      mover.begin();
      const moved = mover.move(mailbox, this.last, Infinity);
      mover.announce();
      if (moved === Moved.Yes) return true;
      if (moved === Moved.Never) mailbox.pins = FOR_GOOD;
    }
    entry.next = null;
    mailbox.first = first;
    mailbox.last = last;
    return false;
  }
}
