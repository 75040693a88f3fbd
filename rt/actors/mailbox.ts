/** Mailboxes and their entries. Copies of the runtime use each other's, so format 1 fixes their property names. */

export interface Actor {
  readonly $mailbox: Mailbox;
}

/** What waits in a mailbox: a message, or a method that is ready to go on. */
export interface MailboxEntry {
  next: MailboxEntry | null;
  /** The future for its result, if one was asked for. */
  reply: object | null;
  run(mailbox: Mailbox): void;
}

export const enum Status {
  Free,
  Running,
  Blocked,
  /** The actor is on another thread, or is offered to one. */
  Away,
}

/** An object of its own, rather than a base class, so that the scheduler sees one shape whatever the actor's class is. */
export class Mailbox {
  first: MailboxEntry | null = null;
  last: MailboxEntry | null = null;
  /** The mailbox's neighbours in the run queue, which holds exactly the free mailboxes that have entries. */
  before: Mailbox | null = null;
  after: Mailbox | null = null;
  status = Status.Free;
  /** How many things outside the actor's fields and entries use its state, and so keep it on this thread. */
  pins = 0;
  /** The actor's `Link` (rt/threads/directory.ts), if other threads know it. */
  link: object | null = null;
}

/** A value of `pins` that never counts down to zero. */
export const PINNED_FOREVER = 0x20000000;
