/** How the wish for a future reaches the futures that it is made from. */
import { demand, type Future, State, type Supplier } from './future.ts';
import type { Mailbox } from './mailbox.ts';

/** An actor is blocked until `root` is settled. After that the demand means nothing. */
export interface Demand {
  readonly blocked: Mailbox;
  readonly root: Future;
}

const NONE: readonly Demand[] = [];

/** A supplier that waits for one other future at a time, and passes each demand on to that once. */
export abstract class Dependent implements Supplier {
  private isDemanded = false;
  private demands = NONE;

  protected abstract awaited(): Future | null;

  demand(blocked: Mailbox | null, root?: Future): Future | null {
    const isKnown =
      blocked === null ? this.isDemanded : this.demands.some((each) => each.blocked === blocked && each.root === root);
    if (isKnown) return null;
    this.isDemanded = true;
    // Only an actor that has made a local continuation has anything to run early, and that pins it.
    if (blocked !== null && root && blocked.pins > 0) this.demands = [...this.liveDemands(), { blocked, root }];
    return this.awaited();
  }

  needs(): readonly Future[] {
    const awaited = this.awaited();
    return awaited ? [awaited] : [];
  }

  protected liveDemands(): Demand[] {
    return this.demands.filter(({ root }) => root.state === State.Pending);
  }

  /** For when it has turned to another future. */
  passDemandsTo(future: Future): void {
    if (!this.isDemanded || future.supplier === null) return;
    demand(future, null);
    for (const { blocked, root } of this.liveDemands()) demand(future, blocked, root);
  }
}
