/** For a host whose actors outlive a deadlock or an interruption, as those of the REPL do. */
import { type Fiber, releaseAllProducers, Request, request } from './fiber.ts';
import { failReply, Future, State, unobserved, type Waiter } from './future.ts';
import type { Mailbox } from './mailbox.ts';
import { describeDeadlock, waitingFibers, waitOf } from './program.ts';
import { abandonTurn } from './scheduler.ts';

/** The errors of the failed futures that nothing has asked for. Each is given once. */
export function takeUnobserved(): unknown[] {
  const errors = [...unobserved].map(({ value }) => value);
  unobserved.clear();
  return errors;
}

/** Has the `get` or `await` of a waiting fiber throw. The future itself is left as it is. */
function failWait(fiber: Fiber, error: unknown): void {
  const future = fiber.awaited!;
  let before: Waiter | null = null;
  for (let waiter = future.waiters; waiter !== null && waiter !== fiber; waiter = waiter.nextWaiter) before = waiter;
  if (before) before.nextWaiter = fiber.nextWaiter;
  else future.waiters = fiber.nextWaiter;
  fiber.nextWaiter = null;
  fiber.awaited = Object.assign(new Future(), { state: State.Failed, value: error });
  fiber.wake();
}

export function failWaitsOf(mailbox: Mailbox, error: unknown): void {
  for (const fiber of waitingFibers()) if (fiber.mailbox === mailbox) failWait(fiber, error);
}

/**
 * If an actor waits for what can never come, fails that wait and those that cause it, and gives a report.
 * @param isIdle Whether no actor has work and no IO is pending. Otherwise only a cycle of `get`s is sure to be stuck.
 */
export function breakDeadlock(mailbox: Mailbox, name: string, isIdle: boolean, error: unknown): string | undefined {
  if (isIdle && releaseAllProducers()) return undefined;
  const fibers = waitingFibers();
  const blocked = new Map(fibers.filter(({ asked }) => asked !== Request.Await).map((fiber) => [fiber.mailbox, fiber]));
  const chain = new Set<Fiber>();
  let fiber = blocked.get(mailbox) ?? fibers.findLast((each) => each.mailbox === mailbox);
  while (fiber && !chain.has(fiber)) {
    chain.add(fiber);
    // A future that others will settle may name an owner that has passed the work on.
    const { owner, supplier } = fiber.awaited!;
    fiber = owner && (isIdle || !supplier) ? blocked.get(owner) : undefined;
  }
  if (chain.size === 0 || (!fiber && !isIdle)) return undefined;
  const report = describeDeadlock([...chain].map(waitOf), new Map([[mailbox, name]]));
  // Outside a cycle, the others wait for something that a later message may still bring.
  for (const each of fiber ? chain : [...chain].slice(0, 1)) failWait(each, error);
  return report;
}

/** For when the engine has thrown away the stack in the middle of a turn. The turn fails, and its actor lives on. */
export function failAbandonedTurn(error: unknown): void {
  const { strand: fiber } = request;
  request.strand = request.future = request.steps = null;
  const stopped = abandonTurn();
  if (fiber) {
    for (
      let call: Pick<Fiber, 'reply' | 'caller'> | null = fiber;
      call;
      call = call.caller && { reply: call.caller.reply, caller: call.caller.outer }
    ) {
      if (call.reply) failReply(call.reply, error);
    }
    fiber.stream?.fail(error);
  }
  // Only the lost stack knew a plain message's reply. So fail each awaited future that a stopped actor owns, and that
  // none of its fibers or entries will settle.
  const fibers = waitingFibers();
  const claimed = new Set<object | null>(fibers.map(({ reply }) => reply));
  for (const mailbox of stopped) for (let entry = mailbox.first; entry; entry = entry.next) claimed.add(entry.reply);
  for (const future of fibers.map(({ awaited }) => awaited!)) {
    if (future.owner && stopped.includes(future.owner) && !future.supplier && !claimed.has(future)) future.fail(error);
  }
}
