/** Mailbox entries that run in the `AsyncLocalStorage` context that they were made in. */
import type { AsyncResource } from 'node:async_hooks';
import { capture, detached } from './async-context.ts';
import type { Mailbox, MailboxEntry } from './mailbox.ts';
import { scheduler } from './scheduler.ts';

interface BoundEntry extends MailboxEntry {
  context?: AsyncResource;
}

/**
 * Has an entry run in the current context. The entry gets a `run` of its own, since the loop that calls it may be that
 * of another copy of the runtime, which knows nothing of contexts.
 */
export function bindContext(entry: BoundEntry): void {
  entry.context = capture();
  entry.run = runBound;
}

function runBound(this: BoundEntry, mailbox: Mailbox): void {
  const { state } = scheduler;
  const { fuel } = state;
  // With no fuel there are no inline asks, through which a store that the callee enters would reach its caller.
  state.fuel = 0;
  this.context!.runInAsyncScope(() => (Object.getPrototypeOf(this) as MailboxEntry).run.call(this, mailbox));
  state.fuel = fuel;
}

/** For work that has no turn of its own. */
export function inContext(context: AsyncResource | undefined, task: () => void): void {
  if (context) context.runInAsyncScope(task);
  else detached(task);
}
