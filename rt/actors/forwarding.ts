/** `forward`: one future takes the outcome of another. */
import { shared } from '../shared.ts';
import { Dependent } from './demands.ts';
import { addWaiter, demand, failReply, fulfilReply, type Future, observe, State, type Waiter } from './future.ts';

/** Set by rt/threads, which has to hear of a reply that has been forwarded. */
export const forwarding = /* @__PURE__ */ shared('forwarding', () => ({
  onPipe: null as ((reply: Future) => void) | null,
}));

function passOn(source: Future, reply: Future | null): void {
  if (source.state === State.Failed) failReply(reply, observe(source));
  else fulfilReply(reply, source.value);
}

export class Pipe extends Dependent implements Waiter {
  nextWaiter: Waiter | null = null;
  /** These two are set if the reply counts as a copy of the source: see rt/threads/aliases.ts. */
  declare isWanted?: boolean;
  declare failCopy?: (source: Future, copy: Future) => void;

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
    if (this.failCopy && this.source.state === State.Failed) this.failCopy(this.source, this.reply!);
    else passOn(this.source, this.reply);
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
  if (reply === null) return;
  if (earlier instanceof Dependent) earlier.passDemandsTo(reply);
  forwarding.onPipe?.(reply);
}
