/**
 * The actors that several threads know. Each has a slot in the core, and one object on each thread that knows it: the
 * actor itself, or a proxy whose mailbox is away. Moving turns the one into the other, so `==` keeps its meaning.
 */
import { type Actor, Mailbox, type MailboxEntry, Status } from '../actors/mailbox.ts';
import { Core, type ThreadsCore } from '../core/threads.ts';
import { Fault } from '../faults.ts';

/** This thread's record of an actor that has a slot. */
export class Link {
  /** Set while the actor is on this thread, which then keeps it alive for the others. */
  actor: Actor | null = null;
  proxy: WeakRef<Actor> | null = null;
  /** How many entries have come from other threads since `marker`, the last one marked for backpressure. */
  sinceMarker = 0;
  marker: MailboxEntry | null = null;
  /** The thread that has sent the last marked entries, and how many of them in a row. */
  lastSender = -1;
  senderStreak = 0;
  /** How many sweeps have found it idle since its last turn, and how many may before it goes to the first thread. */
  idleSweeps = 0;
  maxIdleSweeps = 1;

  constructor(readonly slot: number) {}
}

export class Directory {
  readonly links = new Map<number, Link>();
  /** Set whenever this thread starts to keep an actor alive for others. */
  hasNewLinks = false;
  /** The `idleSweeps` of a new link. */
  initialIdleSweeps = 0;
  private readonly collected: FinalizationRegistry<Link>;
  /** Deliveries to one actor are reported together, since each report takes its slot from the sender's cache. */
  private recipient: Link | null = null;
  private unreported = 0;

  /** @param sendRelease Sends the last reference to an actor to that actor's thread. */
  constructor(
    private readonly core: ThreadsCore,
    private readonly me: number,
    sendRelease: (slot: number) => void,
  ) {
    this.collected = new FinalizationRegistry((link) => {
      if (this.links.get(link.slot) === link) this.links.delete(link.slot);
      if (!core.releaseUnlessLast(Core.World, link.slot)) sendRelease(link.slot);
    });
  }

  /** Counts a reference that is about to be sent, and gives the actor a slot if it has none. */
  retain(actor: Actor): Link {
    let link = actor.$mailbox.link as Link | null;
    if (link === null) {
      const slot = this.core.newSlot(Core.World, this.me);
      if (slot === 0) throw new Fault('BadArgument', 'too many actors are known to several threads at once');
      link = actor.$mailbox.link = new Link(slot);
      link.actor = actor;
      link.idleSweeps = this.initialIdleSweeps;
      this.hasNewLinks = true;
      this.links.set(slot, link);
    }
    this.core.retain(Core.World, link.slot);
    return link;
  }

  /** Drops a counted reference other than that of this thread's proxy. */
  release(link: Link): void {
    this.core.release(Core.World, link.slot);
    this.freeIfUnused(link);
  }

  private freeIfUnused(link: Link): void {
    if (link.actor === null || !this.core.freeIfUnused(Core.World, this.me, link.slot)) return;
    this.links.delete(link.slot);
    link.actor.$mailbox.link = null;
  }

  /**
   * The actor or proxy for a reference that has arrived. A new proxy takes over the reference's count; otherwise that
   * is dropped.
   */
  resolve(slot: number, prototype: object): Actor {
    const known = this.links.get(slot);
    const actor = known?.actor ?? known?.proxy!.deref();
    if (actor) {
      this.release(known!);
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

  /** Turns an actor that has moved away into a proxy. The caller must have retained a reference for that proxy. */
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
    link.idleSweeps = link.senderStreak = 0;
    this.hasNewLinks = true;
    this.release(link);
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
    this.core.releaseRoute(Core.World, link.slot, this.unreported);
    this.recipient = null;
    this.unreported = 0;
    this.freeIfUnused(link);
  }
}
