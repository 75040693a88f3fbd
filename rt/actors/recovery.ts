/** For a host whose actors outlive a deadlock or an interruption, as those of the REPL do. */
import { failReply, Future, State, unobserved, type Waiter } from './future.ts';
import { describeDeadlock, waitingStrands, waitOf } from './program.ts';
import { abandonTurn, type Mailbox } from './scheduler.ts';
import { releaseAllProducers, Request, request, type Strand } from './fiber.ts';

/** The errors of the failed futures that nothing has asked for. Each is given once. */
export function takeUnobserved(): unknown[] {
  const errors = [...unobserved].map(({ value }) => value);
  unobserved.clear();
  return errors;
}

/** Has the `get` or `await` of a waiting strand throw. The future itself is left as it is. */
function failWait(strand: Strand, error: unknown): void {
  const future = strand.awaited!;
  let before: Waiter | null = null;
  for (let waiter = future.waiters; waiter !== null && waiter !== strand; waiter = waiter.nextWaiter) before = waiter;
  if (before) before.nextWaiter = strand.nextWaiter;
  else future.waiters = strand.nextWaiter;
  strand.nextWaiter = null;
  strand.awaited = Object.assign(new Future(), { state: State.Failed, value: error });
  strand.wake();
}

export function failWaitsOf(mailbox: Mailbox, error: unknown): void {
  for (const strand of waitingStrands()) if (strand.mailbox === mailbox) failWait(strand, error);
}

/**
 * If an actor waits for what can never come, fails that wait and those that cause it, and gives a report.
 * @param isIdle Whether no actor has work and no IO is pending. Otherwise only a cycle of `get`s is sure to be stuck.
 */
export function breakDeadlock(mailbox: Mailbox, name: string, isIdle: boolean, error: unknown): string | undefined {
  if (isIdle && releaseAllProducers()) return undefined;
  const strands = waitingStrands();
  const blocked = new Map(
    strands.filter(({ asked }) => asked !== Request.Await).map((strand) => [strand.mailbox, strand]),
  );
  const chain = new Set<Strand>();
  let strand = blocked.get(mailbox) ?? strands.findLast((each) => each.mailbox === mailbox);
  while (strand && !chain.has(strand)) {
    chain.add(strand);
    // A future that others will settle may name an owner that has passed the work on.
    const { owner, supplier } = strand.awaited!;
    strand = owner && (isIdle || !supplier) ? blocked.get(owner) : undefined;
  }
  if (chain.size === 0 || (!strand && !isIdle)) return undefined;
  const report = describeDeadlock([...chain].map(waitOf), new Map([[mailbox, name]]));
  // Outside a cycle, the others wait for something that a later message may still bring.
  for (const each of strand ? chain : [...chain].slice(0, 1)) failWait(each, error);
  return report;
}

/** For when the engine has thrown away the stack in the middle of a turn. The turn fails, and its actor lives on. */
export function failAbandonedTurn(error: unknown): void {
  const { strand } = request;
  request.strand = request.future = request.steps = null;
  const stopped = abandonTurn();
  if (strand) {
    for (
      let call: Pick<Strand, 'reply' | 'caller'> | null = strand;
      call;
      call = call.caller && { reply: call.caller.reply, caller: call.caller.outer }
    ) {
      if (call.reply) failReply(call.reply, error);
    }
    strand.stream?.fail(error);
  }
  // Nothing but the lost stack knew a plain message's future. It is the awaited one that its actor has no other claim on.
  const strands = waitingStrands();
  const claimed = new Set<object | null>(strands.map(({ reply }) => reply));
  for (const mailbox of stopped)
    for (let letter = mailbox.first; letter; letter = letter.next) claimed.add(letter.reply);
  for (const future of strands.map(({ awaited }) => awaited!)) {
    if (future.owner && stopped.includes(future.owner) && !future.supplier && !claimed.has(future)) future.fail(error);
  }
}
