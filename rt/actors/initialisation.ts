/**
 * While an actor's `init` waits, a message that may read a field which `init` has yet to set is held, and so are the
 * messages behind it. Any other runs. So does a held one that `init` is waiting for, unless it is certain to read such a
 * field; if it then does, that is a fault.
 */
import { Fault } from '../faults.ts';
import { type Fiber, request, stalled } from './fiber.ts';
import type { Future } from './future.ts';
import { type Actor, type Mailbox, type MailboxEntry, Status } from './mailbox.ts';
import { type Message, spread } from './messages.ts';
import { block, enqueue, pushFront, running } from './scheduler.ts';

/** What a field holds until it is set. No code gets to read it. */
const UNSET = /* @__PURE__ */ Symbol('unset');

/** An `init` that has gone on this often while a message is held may be polling for what that message does. */
const PATIENCE = 1000;

/** Which methods are kept from an unset field: all that may read it, or only those that are certain to. */
const enum Readers {
  Possible,
  Certain,
}

interface Field {
  readonly name: string;
  readonly zero: unknown;
  /** By `Readers`. */
  readonly readers: readonly (readonly unknown[])[];
  /** Whether it is unset, and an accessor that stops whoever reads it. */
  isTrapped: boolean;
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
  /** What `init` was waiting for when the held messages were last looked through. */
  private awaited: Future | null = null;
  private resumptions = 0;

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
    if (!this.fields.some((field) => this.isUnset(field))) {
      const held = [...this.held].map(({ message }) => message);
      for (const entry of [...this.overtaking, ...held, ...this.arrivals.keys()].reverse()) pushFront(mailbox, entry);
      return;
    }
    this.reconsider();
    const entry = this.choose();
    if (entry === this.init && this.held.size > 0) this.resumptions += 1;
    pushFront(mailbox, this);
    if (entry) return entry.run(mailbox);
    block(mailbox);
    this.isIdle = true;
    stalled.add(this);
  }

  private isUnset({ name, isTrapped }: Field): boolean {
    return isTrapped || this.actor[name] === UNSET;
  }

  /** Lets through what `init` has come to need since it was held. */
  private reconsider(): void {
    if (this.resumptions >= PATIENCE) {
      this.resumptions = 0;
      this.relieve();
    }
    if (this.awaited === this.init.awaited) return;
    this.awaited = this.init.awaited;
    for (const each of this.held) if (this.isNeeded(each)) this.overtake(each, Readers.Certain);
  }

  private isNeeded({ message: { reply } }: Held): boolean {
    return Boolean(reply?.waiters) && isNeededBy(this.init, reply);
  }

  private mayRun({ message }: Held, barred: Readers): boolean {
    const method = message.handler === spread ? message.a : message.handler;
    return !this.fields.some((field) => this.isUnset(field) && field.readers[barred]!.includes(method));
  }

  private choose(): MailboxEntry | undefined {
    for (;;) {
      if (this.overtaking.length > 0) return this.overtaking.shift();
      const [oldest] = this.held;
      if (oldest && this.mayRun(oldest, Readers.Possible) && this.held.delete(oldest)) return oldest.message;
      const [arrival] = this.arrivals;
      if (!arrival) return undefined;
      const [entry, sender] = arrival;
      this.arrivals.delete(entry);
      // Any other entry goes on with code that has been let through, or that `init` has made.
      if ((entry as Message).target !== this.actor) return entry;
      const latest = { message: entry as Message, sender };
      this.held.add(latest);
      if (this.isNeeded(latest)) this.overtake(latest, Readers.Certain);
    }
  }

  /** Lets a message go first, after the earlier ones of its sender. Tells whether all of them may run. */
  private overtake(last: Held, barred: Readers): boolean {
    if (!this.mayRun(last, barred)) return false;
    const all = [...this.held];
    const earlier = all.slice(0, all.indexOf(last)).filter(({ sender }) => sender !== null && sender === last.sender);
    if (!earlier.every((each) => this.mayRun(each, barred))) return false;
    for (const each of [...earlier, last]) {
      if (!this.mayRun(each, Readers.Possible)) for (const field of this.fields) this.trap(field);
      this.held.delete(each);
      this.overtaking.push(each.message);
    }
    return true;
  }

  /** An accessor slows every field of its object, so a field gets one only when code that may read it is let in. */
  private trap(field: Field): void {
    const { actor } = this;
    const { name } = field;
    if (field.isTrapped || actor[name] !== UNSET) return;
    const earlier = Object.getOwnPropertyDescriptor(actor, name)!;
    field.isTrapped = true;
    Object.defineProperty(actor, name, {
      get(): never {
        throw new Fault(
          'DataRace',
          `\`${name.replace(/\$$/, '')}\` is read while \`init\` waits, and has yet to set it`,
        );
      },
      set(value: unknown) {
        field.isTrapped = false;
        Object.defineProperty(actor, name, earlier);
        actor[name] = value;
      },
    });
  }

  /** The replies that are held up, until `init` goes on or `relieve` is called. */
  replies(): Future[] {
    return [...this.held].flatMap(({ message }) => message.reply ?? []);
  }

  /**
   * For when `init` would otherwise wait for ever, in a way that `isNeededBy` cannot see. What it waits for has come
   * after it began to, so the latest message is tried first, but one that cannot fault before any that can. Tells
   * whether there was one that may run.
   */
  relieve(): boolean {
    const latestFirst = [...this.held].reverse();
    const letsOneIn = (barred: Readers): boolean => latestFirst.some((each) => this.overtake(each, barred));
    if (!letsOneIn(Readers.Possible) && !letsOneIn(Readers.Certain)) return false;
    this.rouse();
    return true;
  }

  canRelieve(): boolean {
    return [...this.held].some((each) => this.mayRun(each, Readers.Certain));
  }

  /** For the end of `init`, which may have failed or returned early. It gives its argument. */
  lift<T>(request?: T): T | undefined {
    for (const field of this.fields) if (this.isUnset(field)) this.actor[field.name] = field.zero;
    return request;
  }
}

/** @param readers For each field that `init` sets after it may have waited, the methods that read it, by `Readers`. */
export function guardInit(actor: Actor & Record<string, unknown>, readers: Record<string, string[][]>): InitGuard {
  const fields = Object.entries(readers).map(([name, lists]) => ({
    name,
    zero: actor[name],
    readers: lists.map((methods) => methods.flatMap((method) => actor[method] ?? [])),
    isTrapped: false,
  }));
  for (const { name } of fields) actor[name] = UNSET;
  return new InitGuard(actor, fields, request.strand!);
}
