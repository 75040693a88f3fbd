/** `forward`: one future takes the outcome of another. */
import { Dependent } from './demands.ts';
import { addWaiter, demand, failReply, fulfilReply, type Future, observe, State, type Waiter } from './future.ts';

function passOn(source: Future, reply: Future | null): void {
  if (source.state === State.Failed) failReply(reply, observe(source));
  else fulfilReply(reply, source.value);
}

export class Pipe extends Dependent implements Waiter {
  nextWaiter: Waiter | null = null;

  constructor(
    readonly source: Future,
    readonly reply: Future | null,
  ) {
    super();
  }

  protected awaited(): Future {
    return this.source;
  }

  wake(): void {
    passOn(this.source, this.reply);
  }
}

export function pipe(source: Future, reply: Future | null): void {
  if (source.state !== State.Pending) return passOn(source, reply);
  const link = new Pipe(source, reply);
  const earlier = reply?.supplier;
  addWaiter(source, link);
  if (reply !== null) {
    reply.owner = source.owner;
    reply.supplier = link;
  }
  demand(source, null);
  if (earlier instanceof Dependent && reply !== null) earlier.passDemandsTo(reply);
}
