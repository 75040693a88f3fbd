/**
 * The fast paths by which compiled code calls a method instead of queueing a message: a one-way message to an idle
 * actor (`startTurn`), a `get` of a message (`tryInlineAsk`), and a message that ends a turn (`tryTailSend`).
 */
import { shared } from '../shared.ts';
import { type Actor, Status } from './mailbox.ts';
import { enqueue, scheduler } from './scheduler.ts';

const enum Limit {
  /** How many deliveries one message may lead to. This bounds both the stack and the wait of other actors. */
  Chain = 64,
}

const chain = /* @__PURE__ */ shared('chain', () => ({ depth: 0, left: 0 }));

const queuesAll = (): boolean => scheduler.queuesAll || scheduler.tracer !== null;

/**
 * For a one-way message to an inlinable method: one that has no loop, never waits, and does no IO. If the actor is
 * idle, the sender may call the method, and then has to `finishTurn`. That is one of the orders that causality allows,
 * and it depends on neither the clock nor the run queue.
 */
export function startTurn({ $mailbox: mailbox }: Actor): boolean {
  if (mailbox.status !== Status.Free || mailbox.first !== null || queuesAll()) return false;
  if (chain.depth === 0) chain.left = Limit.Chain;
  else if (--chain.left <= 0) return false;
  chain.depth += 1;
  mailbox.status = Status.Running;
  return true;
}

export function finishTurn({ $mailbox: mailbox }: Actor): void {
  chain.depth -= 1;
  if (mailbox.status !== Status.Running) return;
  mailbox.status = Status.Free;
  if (mailbox.first !== null) enqueue(mailbox);
}

/** For an actor that has only one more message to send: an answer to it need not wait in the mailbox. */
export function lastMessage({ $mailbox: mailbox }: Actor): void {
  if (mailbox.first === null && !queuesAll()) mailbox.status = Status.Free;
}

/**
 * For `get(actor ! method())` where the method cannot block. If the actor is idle, the next two turns would be its method
 * and then the rest of the caller's, so the caller may as well call the method itself, and then `endInlineAsk`. The schedule is
 * the same either way.
 */
export function tryInlineAsk({ $mailbox: mailbox }: Actor): boolean {
  const state = scheduler.state;
  if (
    mailbox.status !== Status.Free ||
    mailbox.first !== null ||
    state.visited !== null ||
    state.fuel < 2 ||
    --state.untilClock <= 0
  )
    return false;
  state.fuel -= 2;
  state.visited = mailbox;
  mailbox.status = Status.Running;
  return true;
}

/** Ends a `tryInlineAsk`, if there is one, and gives its argument. */
export function endInlineAsk<T>(result: T): T {
  const mailbox = scheduler.state.visited;
  if (mailbox === null) return result;
  scheduler.state.visited = scheduler.state.favoured = null;
  if (mailbox.status !== Status.Running) return result;
  mailbox.status = Status.Free;
  if (mailbox.first !== null) enqueue(mailbox);
  return result;
}

/**
 * For a message that is the last thing that a turn does, to a method that cannot block. If no other actor has work, that
 * method's turn would be the next, so the sender may as well call it. The clock bounds how deep such calls go.
 */
export function tryTailSend({ $mailbox: mailbox }: Actor): boolean {
  const state = scheduler.state;
  const sender = state.current!;
  if (
    state.relays === 0 ||
    state.first !== null ||
    mailbox.status !== Status.Free ||
    sender.first !== null ||
    state.visited !== null
  )
    return false;
  state.relays -= 1;
  state.current = mailbox;
  sender.status = Status.Free;
  mailbox.status = Status.Running;
  return true;
}
