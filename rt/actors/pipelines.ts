/**
 * Streams that are made from other streams. A stage deals with each item as it arrives, but asks its source for more only
 * when a reader waits at its own output. So however long a pipeline is, only the stream methods at its start pause, and
 * they stay one window ahead of the readers at its end.
 */
import { badArgument, normaliseError } from '../faults.ts';
import type { Int } from '../values/integers.ts';
import { contexts } from './async-context.ts';
import { bindContext } from './bound-entries.ts';
import { type Closure, startEagerly } from './closures.ts';
import { outcomeOf } from './combinators.ts';
import { addWaiter, demand, type Future, observe, State, type Supplier, type Waiter } from './future.ts';
import { Mailbox, type MailboxEntry } from './mailbox.ts';
import { abandon, countReaders, dismissStream } from './readers.ts';
import { post } from './scheduler.ts';
import { Stream } from './stream.ts';

/** What a stage does. It yields futures to go on when one of them is settled, or none to let other actors run. */
type Work = Generator<readonly Future[], void, void>;

const ITEMS_PER_TURN = 256;

class Stage implements MailboxEntry, Supplier {
  next: MailboxEntry | null = null;
  readonly reply = null;
  private readonly mailbox = new Mailbox();
  output: Stream = new Stream(this.mailbox, this);
  private readonly work: Work;
  private awaited: readonly Future[] = [];
  /** The pending futures that already have a waiter for this stage, so that a quiet one does not collect more. */
  private readonly heard = new Set<Future>();
  /** Whether a reader is waiting for its next item. */
  isDemanded = false;
  private itemsLeft = 0;
  /** How many loops read its sources through it. */
  private readers = 0;

  /** @param inputs The position reached in each source. Only these are held, so that the items behind them can be freed. */
  constructor(
    readonly inputs: Stream[],
    work: (stage: Stage) => Work,
  ) {
    this.work = work(this);
    if (contexts.isTracked) bindContext(this);
    post(this.mailbox, this);
  }

  run(): void {
    this.itemsLeft = ITEMS_PER_TURN;
    try {
      const step = this.work.next();
      if (!step.done) return this.wait(step.value);
      this.output.end();
    } catch (error) {
      this.inputs.forEach(dismissStream);
      this.output.fail(normaliseError(error));
    }
    this.isDemanded = false;
    countReaders(this.inputs, -this.readers);
    abandon(this.inputs);
    this.inputs.length = 0;
  }

  private wait(futures: readonly Future[]): void {
    if (futures.length === 0) return post(this.mailbox, this);
    this.awaited = futures;
    for (const future of futures) {
      if (!this.heard.has(future)) addWaiter(future, new Listener(this));
      this.heard.add(future);
    }
    if (this.isDemanded) for (const future of futures) demand(future, null);
  }

  hear(future: Future): void {
    this.heard.delete(future);
    if (!this.awaited.includes(future)) return;
    this.awaited = [];
    post(this.mailbox, this);
  }

  demand(): Future | null {
    this.isDemanded = true;
    const [first = null, second] = this.awaited;
    if (second) demand(second, null);
    return first;
  }

  needs(): readonly Future[] {
    return this.awaited;
  }

  abandon(): readonly Stream[] {
    this.isDemanded = false;
    return this.inputs;
  }

  close(): readonly Stream[] {
    return this.abandon();
  }

  countReaders(change: number): readonly Stream[] {
    this.readers += change;
    return this.inputs;
  }

  emit(item: unknown): void {
    this.isDemanded = false;
    this.output = this.output.append(item);
  }

  /** Whether it has to yield `blockers` before it reads from a source. */
  mustWait(source: number): boolean {
    return this.itemsLeft <= 0 || this.inputs[source]!.state === State.Pending;
  }

  blockers(source: number): Future[] {
    const input = this.inputs[source]!;
    return input.state === State.Pending ? [input] : [];
  }

  hasEnded(source: number): boolean {
    const input = this.inputs[source]!;
    if (input.state === State.Failed) throw observe(input);
    return input.state === State.Ended;
  }

  read(source: number): unknown {
    const input = this.inputs[source]!;
    this.inputs[source] = input.rest!;
    this.itemsLeft -= 1;
    return input.value;
  }
}

/** A waiter that, unlike the others, does not by itself mean that the future is wanted. */
class Listener implements Waiter {
  nextWaiter: Waiter | null = null;

  constructor(private readonly stage: Stage) {}

  get isDemanding(): boolean {
    return this.stage.isDemanded;
  }

  wake(future: Future): void {
    this.stage.hear(future);
  }
}

function start(inputs: (Stream | null)[], work: (stage: Stage) => Work): Stream {
  if (inputs.includes(null)) badArgument('this stream is null');
  return new Stage(inputs as Stream[], work).output;
}

function applying(
  closure: Closure | null,
  use: (stage: Stage, result: unknown, item: unknown) => void,
): (stage: Stage) => Work {
  if (closure === null) badArgument('this closure is null');
  return function* (stage) {
    for (;;) {
      if (stage.mustWait(0)) yield stage.blockers(0);
      if (stage.hasEnded(0)) return;
      const item = stage.read(0);
      const call = closure.blocking && startEagerly(closure.blocking(item));
      if (call?.state === State.Pending) yield [call];
      use(stage, call ? outcomeOf(call) : closure(item), item);
    }
  };
}

export function mapStream(source: Stream, closure: Closure): Stream {
  return start(
    [source],
    applying(closure, (stage, result) => stage.emit(result)),
  );
}

export function filterStream(source: Stream, closure: Closure): Stream {
  return start(
    [source],
    applying(closure, (stage, isKept, item) => isKept && stage.emit(item)),
  );
}

export function takeStream(source: Stream, count: Int): Stream {
  if (count < 0) badArgument(`cannot take ${count} items: the count must not be negative`);
  return start([source], function* (stage) {
    for (let taken = 0; taken < count; taken++) {
      if (stage.mustWait(0)) yield stage.blockers(0);
      if (stage.hasEnded(0)) return;
      stage.emit(stage.read(0));
    }
  });
}

export function zipStreams(left: Stream, right: Stream): Stream {
  return start([left, right], function* (stage) {
    while (!stage.hasEnded(0) && !stage.hasEnded(1)) {
      if (stage.mustWait(0) || stage.mustWait(1)) yield [...stage.blockers(0), ...stage.blockers(1)];
      else stage.emit([stage.read(0), stage.read(1)]);
    }
  });
}

export function mergeStreams(left: Stream, right: Stream): Stream {
  return start([left, right], function* (stage) {
    const isReady = (source: number): boolean => !stage.hasEnded(source) && !stage.mustWait(source);
    // The sources alternate, so that neither starves the other.
    for (let source = 0; !stage.hasEnded(0) || !stage.hasEnded(1); source = 1 - source) {
      if (isReady(source)) stage.emit(stage.read(source));
      else if (!isReady(1 - source))
        yield stage.inputs.some((input) => input.hasValue) ? [] : [...stage.blockers(0), ...stage.blockers(1)];
    }
  });
}
