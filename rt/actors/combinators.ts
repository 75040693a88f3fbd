/** Futures that are made of several others. */
import { badArgument } from '../faults.ts';
import { addWaiter, demand, Future, observe, State, type Supplier, type Waiter, whenSettled } from './future.ts';
import type { Mailbox } from './mailbox.ts';

/** A computation that yields each pending future that it needs, and goes on once that is settled. */
export type Gathering<T> = Generator<Future, T, void>;

/** The value of a future that is settled. */
export function outcomeOf<T>(future: Future<T>): T {
  if (future.state === State.Failed) throw observe(future);
  return future.value as T;
}

/**
 * Drives a `Gathering`. It passes a blocked actor's demand on to the awaited future, so that the actor's own
 * continuations can run: see `Continuation`.
 */
class Gatherer<T> implements Waiter, Supplier {
  nextWaiter: Waiter | null = null;
  private awaited: Future | null = null;
  private demandedBy: Mailbox | null | undefined = undefined;

  constructor(
    private readonly steps: Gathering<T>,
    private readonly reply: Future<T>,
  ) {}

  wake(): void {
    let step: IteratorResult<Future, T>;
    try {
      step = this.steps.next();
    } catch (error) {
      return this.reply.fail(error);
    }
    if (step.done) return this.reply.fulfil(step.value);
    this.awaited = step.value;
    this.reply.owner = step.value.owner;
    addWaiter(step.value, this);
    if (this.demandedBy !== undefined) demand(step.value, this.demandedBy);
  }

  demand(blocked: Mailbox | null): Future | null {
    if (this.demandedBy === blocked) return null;
    this.demandedBy = blocked ?? this.demandedBy ?? null;
    return this.awaited;
  }
}

export function gather<T>(steps: Gathering<T>): Future<T> {
  const reply = new Future<T>();
  const gatherer = (reply.supplier = new Gatherer(steps, reply));
  gatherer.wake();
  return reply;
}

function checkFutures<T>(futures: readonly (Future<T> | null)[] | null, caller: string): Future<T>[] {
  if (futures === null || futures.includes(null)) badArgument(`\`${caller}\` is given null in place of a future`);
  return futures.slice() as Future<T>[];
}

function* valuesOf<T>(futures: readonly Future<T>[]): Gathering<T[]> {
  for (const future of futures) if (future.state === State.Pending) yield future;
  return futures.map(outcomeOf);
}

/** The result fails as soon as any source does. The failures of all the sources count as handled. */
export function allFutures<T>(futures: readonly Future<T>[]): Future<T[]> {
  const sources = checkFutures(futures, 'all');
  const reply = gather(valuesOf(sources));
  for (const source of sources) {
    if (source.hasValue) continue;
    whenSettled(source, () => {
      if (source.state === State.Failed) reply.fail(observe(source));
    });
  }
  return reply;
}

/** The result is that of the first source to settle. The failures of the others count as handled. */
export function raceFutures<T>(futures: readonly Future<T>[]): Future<T> {
  const sources = checkFutures(futures, 'race');
  if (sources.length === 0) badArgument('`race` needs at least one future');
  const reply = new Future<T>();
  for (const source of sources) {
    whenSettled(source, () =>
      source.state === State.Failed ? reply.fail(observe(source)) : reply.fulfil(source.value as T),
    );
  }
  return reply;
}
