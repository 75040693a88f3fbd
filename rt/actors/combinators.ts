/** Futures that are made of several others. */
import { badArgument } from '../faults.ts';
import { Dependent } from './demands.ts';
import { addWaiter, Future, observe, State, type Waiter, whenSettled } from './future.ts';

/** A computation that yields each pending future that it needs, and goes on once that is settled. */
export type Gathering<T> = Generator<Future, T, void>;

/** The value of a future that is settled. */
export function outcomeOf<T>(future: Future<T>): T {
  if (future.state === State.Failed) throw observe(future);
  return future.value as T;
}

/** Drives a `Gathering`. */
class Gatherer<T> extends Dependent implements Waiter {
  nextWaiter: Waiter | null = null;
  private current: Future | null = null;

  constructor(
    private readonly steps: Gathering<T>,
    readonly reply: Future<T>,
    private readonly sources: readonly Future[] | undefined,
  ) {
    super();
  }

  protected awaited(): Future | null {
    return this.current;
  }

  override needs(): readonly Future[] {
    return this.sources ? pendingOf(this.sources) : super.needs();
  }

  wake(): void {
    let step: IteratorResult<Future, T>;
    try {
      step = this.steps.next();
    } catch (error) {
      return this.reply.fail(error);
    }
    if (step.done) return this.reply.fulfil(step.value);
    this.current = step.value;
    this.reply.owner = step.value.owner;
    addWaiter(step.value, this);
    this.passDemandsTo(step.value);
  }
}

const pendingOf = (futures: readonly Future[]): Future[] => futures.filter(({ state }) => state === State.Pending);

/** @param sources If the result may be settled by any of these, rather than only after the one that is awaited. */
export function gather<T>(steps: Gathering<T>, sources?: readonly Future[]): Future<T> {
  const reply = new Future<T>();
  const gatherer = (reply.supplier = new Gatherer(steps, reply, sources));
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
  const reply = gather(valuesOf(sources), sources);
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
  reply.supplier = { demand: () => null, needs: () => sources };
  for (const source of sources) {
    whenSettled(source, () =>
      source.state === State.Failed ? reply.fail(observe(source)) : reply.fulfil(source.value as T),
    );
  }
  return reply;
}
