/**
 * The placement policy of `--scatter`, for testing: every actor and task that can move does, whether or not that is
 * worth it.
 */
import { type Mailbox, type MailboxEntry, PINNED_FOREVER } from '../actors/mailbox.ts';
import { scheduler } from '../actors/scheduler.ts';
import { numbersFrom } from '../actors/shuffle.ts';
import { canMove, type Migrator, MoveResult } from './balance.ts';

/** A restless actor moves before one turn in so many. */
const REST = 16;

export class Scatterer {
  readonly placed = new WeakSet<Mailbox>();
  private readonly below: (limit: number) => number;
  private last: number;

  constructor(
    private readonly migrator: Migrator,
    private readonly isRestless: boolean,
  ) {
    this.last = migrator.me;
    this.below = numbersFrom(migrator.me);
  }

  readonly steer = (mailbox: Mailbox, entry: MailboxEntry): void => {
    const isDue = !this.placed.has(mailbox) || (this.isRestless && this.below(REST) === 0);
    if (isDue && this.moves(mailbox, entry)) return;
    const { state } = scheduler;
    const { fuel, relays } = state;
    // With no fuel and no tail sends, no method is called inline, which would keep its actor from being placed.
    state.fuel = state.relays = 0;
    entry.run(mailbox);
    state.fuel = fuel;
    state.relays = relays;
  };

  private moves(mailbox: Mailbox, entry: MailboxEntry): boolean {
    const { migrator } = this;
    const { first, last } = mailbox;
    this.placed.add(mailbox);
    entry.next = first;
    mailbox.first = entry;
    mailbox.last ??= entry;
    if (canMove(mailbox) && (this.last = (this.last + 1) % migrator.threads) !== migrator.me) {
      migrator.begin();
      const moved = migrator.move(mailbox, this.last, Infinity);
      migrator.publishMoves();
      if (moved === MoveResult.Yes) return true;
      if (moved === MoveResult.Never) mailbox.pins = PINNED_FOREVER;
    }
    entry.next = null;
    mailbox.first = first;
    mailbox.last = last;
    return false;
  }
}
