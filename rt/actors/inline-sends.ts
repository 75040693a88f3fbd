/**
 * A one-way message to an idle actor is delivered by a call, if its method is inlinable: it has no loop, never waits, and does
 * no IO. That is one of the orders that causality allows, and it depends on neither the clock nor the run queue.
 */
import { normaliseError } from '../faults.ts';
import { shared } from '../shared.ts';
import { type Actor, tell } from './messages.ts';
import { enqueue, scheduler, Status } from './scheduler.ts';

const enum Limit {
  /** How many deliveries one message may lead to. This bounds both the stack and the wait of other actors. */
  Chain = 64,
}

const chain = /* @__PURE__ */ shared('chain', () => ({ depth: 0, left: 0 }));

const queuesAll = (): boolean => scheduler.queuesAll || scheduler.tracer !== null;

/** Tells whether the sender may call the method. If so, it has to `finishTurn` afterwards. */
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

function raise(error: unknown): never {
  throw error;
}

/** The fault is raised when the message would have had its turn. A full stack is the sender's doing, and so its fault. */
export function failTurn(actor: Actor, error: unknown): void {
  if (normaliseError(error) !== error) throw error;
  tell(actor, raise, error);
}

/** For an actor that has only one more message to send: an answer to it need not wait in the mailbox. */
export function lastMessage({ $mailbox: mailbox }: Actor): void {
  if (mailbox.first === null && !queuesAll()) mailbox.status = Status.Free;
}
