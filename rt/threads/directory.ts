/**
 * The actors that several threads know. Each has a slot in the core, and one object on each thread that knows it: the
 * actor itself, or a proxy whose mailbox is away. Moving turns the one into the other, so `==` keeps its meaning.
 */
import type { Actor } from '../actors/messages.ts';
import { type MailboxEntry, Mailbox, Status } from '../actors/scheduler.ts';
import { Core, type ThreadsCore } from '../core/threads.ts';
import { Fault } from '../faults.ts';

export class Link {
  /** Set while the actor is on this thread, which then keeps it alive for the others. */
  actor: Actor | null = null;
  proxy: WeakRef<Actor> | null = null;
  /** How many entries have come from other threads, and a recent one of them. */
  heard = 0;
  marker: MailboxEntry | null = null;
  /** The thread that has sent the last marked entries, and how many of them in a row. */
  caller = -1;
  calls = 0;
  /** How many sweeps have found it idle since its last turn, and how many may before it goes to the first thread. */
  idleSweeps = 0;
  patience = 1;

  constructor(readonly slot: number) {}
}

export class Directory {
  readonly links = new Map<number, Link>();
  /** Set whenever this thread starts to keep an actor for others. */
  hasNewLinks = false;
  startingIdleness = 0;
  private readonly collected: FinalizationRegistry<Link>;
  /** Deliveries to one actor are reported together, since each report takes its slot from the sender's cache. */
  private recipient: Link | null = null;
  private unreported = 0;

  /** @param release Sends the last hold on an actor to its thread. */
  constructor(
    private readonly core: ThreadsCore,
    private readonly me: number,
    release: (slot: number) => void,
  ) {
    this.collected = new FinalizationRegistry((link) => {
      if (this.links.get(link.slot) === link) this.links.delete(link.slot);
      if (!core.letGoUnlessLast(Core.World, link.slot)) release(link.slot);
    });
  }

  /** For a reference that is to be sent. */
  hold(actor: Actor): Link {
    let link = actor.$mailbox.link as Link | null;
    if (link === null) {
      const slot = this.core.newSlot(Core.World, this.me);
      if (slot === 0) throw new Fault('BadArgument', 'too many actors are known to several threads at once');
      link = actor.$mailbox.link = new Link(slot);
      link.actor = actor;
      link.idleSweeps = this.startingIdleness;
      this.hasNewLinks = true;
      this.links.set(slot, link);
    }
    this.core.hold(Core.World, link.slot);
    return link;
  }

  /** Gives up a hold other than that of this thread's proxy. */
  letGo(link: Link): void {
    this.core.letGo(Core.World, link.slot);
    this.freeIfUnused(link);
  }

  private freeIfUnused(link: Link): void {
    if (link.actor === null || !this.core.freeIfUnused(Core.World, this.me, link.slot)) return;
    this.links.delete(link.slot);
    link.actor.$mailbox.link = null;
  }

  /** For a reference that has come, with its hold. */
  resolve(slot: number, prototype: object): Actor {
    const known = this.links.get(slot);
    const actor = known?.actor ?? known?.proxy!.deref();
    if (actor) {
      this.letGo(known!);
      return actor;
    }
    const $mailbox = new Mailbox();
    const proxy = Object.assign(Object.create(prototype) as object, { $mailbox });
    const link = ($mailbox.link = new Link(slot));
    $mailbox.status = Status.Away;
    this.links.set(slot, link);
    this.watch(link, proxy);
    return proxy;
  }

  private watch(link: Link, proxy: Actor): void {
    link.proxy = new WeakRef(proxy);
    this.collected.register(proxy, link, link);
  }

  /** The actor has gone to another thread. A hold must have been taken for the proxy that stays. */
  depart(actor: Actor): void {
    const link = actor.$mailbox.link as Link;
    link.actor = link.marker = null;
    this.watch(link, actor);
    for (const [name, value] of Object.entries(actor))
      if (name !== '$mailbox' && Object(value) === value) Reflect.set(actor, name, null);
  }

  arrive(actor: Actor): void {
    const link = actor.$mailbox.link as Link;
    this.collected.unregister(link);
    link.actor = actor;
    link.proxy = null;
    link.idleSweeps = link.calls = 0;
    this.hasNewLinks = true;
    this.letGo(link);
  }

  /** The actor of this thread to which a message is addressed. */
  recipientAt(slot: number): Link {
    if (this.recipient?.slot === slot) return this.recipient;
    this.reportDeliveries();
    return (this.recipient = this.links.get(slot)!);
  }

  countDelivery(): void {
    this.unreported += 1;
  }

  reportDeliveries(): void {
    const link = this.recipient;
    if (link === null) return;
    this.core.delivered(Core.World, link.slot, this.unreported);
    this.recipient = null;
    this.unreported = 0;
    this.freeIfUnused(link);
  }
}
