/**
 * A failure counts as observed if any copy of its future is. So only one of them reports it, and that one is kept
 * alive until each of the others has been observed or collected.
 */
import { type Future, observe, observers, settle, State } from '../actors/future.ts';

interface Loan {
  readonly thread: number;
  readonly id: number;
}

export class Failures {
  /** How many copies on this thread have yet to be observed or collected. */
  outstanding = 0;
  private readonly lent = new Map<number, { readonly future: Future; copies: number }>();
  private readonly borrowed = new WeakMap<Future, Loan>();
  /** For a copy of a future of this thread, that future. */
  private readonly originals = new WeakMap<Future, Future>();
  private readonly collected = new FinalizationRegistry<Loan>((loan) => this.end(loan, false));

  constructor(private readonly tell: (thread: number, id: number, isObserved: boolean) => void) {
    observers.tell = (future) => {
      const original = this.originals.get(future);
      if (original) return void observe(original);
      const loan = this.borrowed.get(future);
      if (!loan || !this.borrowed.delete(future)) return;
      this.collected.unregister(loan);
      this.end(loan, true);
    };
  }

  private end({ thread, id }: Loan, isObserved: boolean): void {
    this.outstanding -= 1;
    this.tell(thread, id, isObserved);
  }

  lend(id: number, future: Future, copies: number): void {
    if (copies > 0) this.lent.set(id, { future, copies });
  }

  borrow(id: number, thread: number, future: Future): void {
    const loan = { thread, id };
    this.outstanding += 1;
    this.borrowed.set(future, loan);
    this.collected.register(future, loan, loan);
  }

  readonly failCopy = (original: Future, copy: Future): void => {
    this.originals.set(copy, this.originals.get(original) ?? original);
    settle(copy, State.Failed, original.value);
  };

  onReturn(id: number, isObserved: boolean): void {
    const loan = this.lent.get(id);
    if (!loan) return;
    if (isObserved || --loan.copies === 0) this.lent.delete(id);
    if (isObserved) observe(loan.future);
  }
}
