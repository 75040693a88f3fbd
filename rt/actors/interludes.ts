/**
 * Turns that an actor takes while it is blocked: those of its own continuations, where it is blocked on their results.
 * The blocked fiber is set aside meanwhile, so it cannot go on in the middle of one, even if its future is settled.
 */
import type { Demand } from './demands.ts';
import { type Fiber, Request } from './fiber.ts';
import { type Future, State, type Waiter } from './future.ts';
import type { Mailbox, MailboxEntry } from './mailbox.ts';
import { block, pushFront, unblock } from './scheduler.ts';

/** The fiber that an actor has blocked on a future, or the interlude that stands in for it. */
function blockedOn(future: Future, mailbox: Mailbox): Fiber | Interlude | undefined {
  for (let waiter = future.waiters; waiter !== null; waiter = waiter.nextWaiter) {
    const fiber = waiter as Fiber;
    if (fiber.mailbox === mailbox && fiber.asked !== Request.Await) return fiber;
  }
  return undefined;
}

function replaceWaiter(future: Future, old: Waiter, next: Waiter): void {
  next.nextWaiter = old.nextWaiter;
  old.nextWaiter = null;
  if (future.waiters === old) future.waiters = next;
  for (let waiter = future.waiters; waiter !== null; waiter = waiter.nextWaiter)
    if (waiter.nextWaiter === old) waiter.nextWaiter = next;
}

class Interlude implements Waiter, MailboxEntry {
  next: MailboxEntry | null = null;
  nextWaiter: Waiter | null = null;
  readonly reply = null;
  /** Code that finds it in the mailbox, or among the waiters, must take the actor for one in the middle of a `get`. */
  readonly asked = Request.Value;
  private done = 0;

  constructor(
    readonly mailbox: Mailbox,
    private readonly fiber: Fiber,
    private readonly root: Future,
    readonly entries: MailboxEntry[],
  ) {}

  wake(): void {
    // It is in the mailbox, and looks at the future when its turn comes.
  }

  run(mailbox: Mailbox): void {
    const { fiber, root } = this;
    // The REPL may have broken off the wait.
    if (fiber.awaited !== root) return;
    if (root.state !== State.Pending) return fiber.wake();
    const entry = this.entries[this.done++];
    if (entry) {
      pushFront(mailbox, this);
      return entry.run(mailbox);
    }
    replaceWaiter(root, this, fiber);
    block(mailbox);
  }
}

/**
 * Lets an entry run early, if the actor is still blocked as the demand says. The entry also has its place in the mailbox,
 * in case the wait ends first, so it must do nothing when it is run again.
 */
export function admit(entry: MailboxEntry, { blocked, root }: Demand): void {
  const waiter = blockedOn(root, blocked);
  if (!waiter) return;
  if ('entries' in waiter) return void waiter.entries.push(entry);
  const interlude = new Interlude(blocked, waiter, root, [entry]);
  replaceWaiter(root, waiter, interlude);
  unblock(blocked, interlude);
}

/** The future that an actor is blocked on, if that is made from this one. */
export function rootAbove(future: Future, blocked: Mailbox): Future | undefined {
  const made = new Set([future]);
  for (const each of made) {
    if (blockedOn(each, blocked)) return each;
    for (let waiter = each.waiters; waiter !== null; waiter = waiter.nextWaiter) {
      const { reply } = waiter as { reply?: Future | null };
      if (reply && !('steps' in waiter)) made.add(reply);
    }
  }
  return undefined;
}
