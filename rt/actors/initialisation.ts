/**
 * While an actor's `init` waits, a message that would read a field which `init` has yet to set is held, and so are the
 * messages behind it, unless `init` is waiting for one of those. Any other runs.
 */
import { type Fiber, request, stalled } from './fiber.ts';
import type { Future } from './future.ts';
import { type Actor, type Mailbox, type MailboxEntry, Status } from './mailbox.ts';
import { type Message, spread } from './messages.ts';
import { block, enqueue, pushFront, running } from './scheduler.ts';

/** What a field holds until it is set. No code gets to read it. */
const UNSET = /* @__PURE__ */ Symbol('unset');

interface Field {
  readonly name: string;
  readonly zero: unknown;
  readonly readers: readonly unknown[];
}

interface Held {
  readonly message: Message;
  /** Unknown for one from another thread or from JavaScript, or one that came before `init` began. */
  readonly sender: Mailbox | null;
}

/** Whether a fiber waits for a future, or for something on this thread that does. */
function isNeededBy(fiber: Fiber, future: Future | null): boolean {
  const reached = new Set([future]);
  for (const each of reached) {
    for (let waiter = each?.waiters; waiter; waiter = waiter.nextWaiter) {
      if (waiter === fiber) return true;
      const { reply = null, caller } = waiter as Partial<Fiber>;
      reached.add(reply);
      for (let call = caller; call; call = call.outer) reached.add(call.reply);
    }
  }
  return false;
}

/** It stays the last entry of the mailbox, takes over each that is posted, and runs those that may run. */
export class InitGuard implements MailboxEntry {
  readonly reply = null;
  private readonly arrivals = new Map<MailboxEntry, Mailbox | null>();
  private readonly held = new Set<Held>();
  private readonly overtaking: Message[] = [];
  /** Whether it has blocked the actor, for lack of an entry that may run. */
  private isIdle = false;

  constructor(
    private readonly actor: Actor & Record<string, unknown>,
    private readonly fields: readonly Field[],
    readonly init: Fiber,
  ) {
    const mailbox = actor.$mailbox;
    for (let entry = mailbox.first; entry !== null; entry = entry.next) this.arrivals.set(entry, null);
    for (const entry of this.arrivals.keys()) entry.next = null;
    mailbox.first = mailbox.last = this;
  }

  get next(): MailboxEntry | null {
    return null;
  }

  /** This is how it hears of an entry, whichever copy of the runtime posts that, at no cost to other actors. */
  set next(entry: MailboxEntry | null) {
    if (entry === null) return;
    this.arrivals.set(entry, running());
    this.actor.$mailbox.last = this;
    this.rouse();
  }

  rouse(): void {
    if (!this.isIdle) return;
    this.isIdle = false;
    this.actor.$mailbox.status = Status.Free;
    enqueue(this.actor.$mailbox);
  }

  run(mailbox: Mailbox): void {
    stalled.delete(this);
    if (this.fields.every(({ name }) => this.actor[name] !== UNSET)) {
      const held = [...this.held].map(({ message }) => message);
      for (const entry of [...this.overtaking, ...held, ...this.arrivals.keys()].reverse()) pushFront(mailbox, entry);
      return;
    }
    const entry = this.choose();
    pushFront(mailbox, this);
    if (entry) return entry.run(mailbox);
    block(mailbox);
    this.isIdle = true;
    stalled.add(this);
  }

  private mayRun({ message }: Held): boolean {
    const method = message.handler === spread ? message.a : message.handler;
    return !this.fields.some(({ name, readers }) => this.actor[name] === UNSET && readers.includes(method));
  }

  private choose(): MailboxEntry | undefined {
    for (;;) {
      if (this.overtaking.length > 0) return this.overtaking.shift();
      const [oldest] = this.held;
      if (oldest && this.mayRun(oldest) && this.held.delete(oldest)) return oldest.message;
      const [arrival] = this.arrivals;
      if (!arrival) return undefined;
      const [entry, sender] = arrival;
      this.arrivals.delete(entry);
      // Any other entry goes on with code that has been let through, or that `init` has made.
      if ((entry as Message).target !== this.actor) return entry;
      const latest = { message: entry as Message, sender };
      this.held.add(latest);
      if (oldest && isNeededBy(this.init, latest.message.reply)) this.overtake(latest);
    }
  }

  /** Lets a message go first, after the earlier ones of its sender. Tells whether all of them may run. */
  private overtake(last: Held): boolean {
    if (!this.mayRun(last)) return false;
    const all = [...this.held];
    const earlier = all.slice(0, all.indexOf(last)).filter(({ sender }) => sender !== null && sender === last.sender);
    if (!earlier.every((each) => this.mayRun(each))) return false;
    for (const each of [...earlier, last]) if (this.held.delete(each)) this.overtaking.push(each.message);
    return true;
  }

  /** The replies that are held up, until `init` goes on or `relieve` is called. */
  replies(): Future[] {
    return [...this.held].flatMap(({ message }) => message.reply ?? []);
  }

  /**
   * For when `init` would otherwise wait for ever, in a way that `isNeededBy` cannot see. What it waits for has come
   * after it began to, so the latest message is tried first. Tells whether there was one that may run.
   */
  relieve(): boolean {
    if (![...this.held].reverse().some((each) => this.overtake(each))) return false;
    this.rouse();
    return true;
  }

  canRelieve(): boolean {
    return [...this.held].some((each) => this.mayRun(each));
  }

  /** For the end of `init`, which may have failed or returned early. */
  lift(): void {
    for (const { name, zero } of this.fields) if (this.actor[name] === UNSET) this.actor[name] = zero;
  }
}

/** @param readers For each field that `init` sets after it may have waited, the methods that may read it. */
export function guardInit(actor: Actor & Record<string, unknown>, readers: Record<string, string[]>): InitGuard {
  const fields = Object.entries(readers).map(([name, methods]) => ({
    name,
    zero: actor[name],
    readers: methods.flatMap((method) => actor[method] ?? []),
  }));
  for (const { name } of fields) actor[name] = UNSET;
  return new InitGuard(actor, fields, request.strand!);
}
