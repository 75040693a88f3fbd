/**
 * Who is running, and which of two accesses happens before the other.
 *
 * The order is Lamport's, kept as a graph rather than as vector clocks, whose size would grow with the number of tasks.
 * An event is a stretch of one actor's work. It follows that actor's previous event and at most one other. The graph is
 * searched only when two actors have touched the same place.
 */
import type { Mailbox } from '../actors/mailbox.ts';
import { running } from '../actors/scheduler.ts';

/** An event's number. Later events have larger ones. */
export type Event = number;

const NONE: Event = 0;
/** In place of the event that another follows: it follows all that have happened on this thread. */
export const EVERYTHING: Event = -1;

/** Older events are forgotten, and so count as ordered. */
const HISTORY = 262_144;
/** A search that visits this many events gives up, and the accesses count as ordered. */
const MAX_VISITS = 4096;

const previous: Event[] = [];
const sources: Event[] = [];
const authors: number[] = [];
let latest: Event = NONE;
let actorCount = 0;

export class Actor {
  readonly id = ++actorCount;
  private event: Event = NONE;
  /** By actor, an event of it that is known to come before this actor's present. */
  private known: Map<number, Event> | undefined;
  isTask = true;
  /** Whether it is a shared closure, which runs in another actor's turn. */
  isDetached = false;
  /** The actor that has taken over what it owns: see `settleDown`. */
  heir: Actor | undefined = undefined;

  /** @param isOpaque Whether what starts its code is unknown, so that all it does has to count as ordered. */
  constructor(
    public name: string,
    public isOpaque: boolean,
  ) {}

  follow(source: Event): Event {
    const slot = latest++ % HISTORY;
    previous[slot] = this.event;
    sources[slot] = this.isOpaque ? EVERYTHING : source;
    authors[slot] = this.id;
    return (this.event = latest);
  }

  now(): Event {
    return this.event === NONE || this.isOpaque ? this.follow(NONE) : this.event;
  }

  /** Ends the present event, and gives it for another actor to follow. */
  publish(): Event {
    const event = this.now();
    this.follow(NONE);
    return event;
  }

  comesAfter(other: Actor, event: Event): boolean {
    if (other === this || this.isOpaque || latest - event >= HISTORY) return true;
    if ((this.known?.get(other.id) ?? NONE) >= event) return true;
    const visited = new Set([this.now()]);
    for (const each of visited) {
      if (each < event) continue;
      const slot = (each - 1) % HISTORY;
      if (authors[slot] === other.id || sources[slot] === EVERYTHING || visited.size > MAX_VISITS) {
        (this.known ??= new Map()).set(other.id, each > event && visited.size <= MAX_VISITS ? each : event);
        return true;
      }
      visited.add(sources[slot]!).add(previous[slot]!);
    }
    return false;
  }
}

/** Stands for JavaScript that calls Encore code outside any actor's turn. */
export const OUTSIDE = /* @__PURE__ */ new Actor('JavaScript', true);

const actors = /* @__PURE__ */ new WeakMap<Mailbox, Actor>();
/** A closure that runs inside a mailbox's turn, but not for that mailbox's actor. */
let guest: { readonly actor: Actor; readonly mailbox: Mailbox | null } | undefined;

export function actorOf(mailbox: Mailbox): Actor {
  let actor = actors.get(mailbox);
  if (!actor) actors.set(mailbox, (actor = new Actor('a task', true)));
  return actor;
}

/** Has the rest of a task's work count as that of another actor. */
export function workFor(mailbox: Mailbox, actor: Actor): void {
  actors.set(mailbox, actor);
}

export function current(): Actor {
  const mailbox = running();
  if (guest?.mailbox === mailbox) return guest.actor.heir ?? guest.actor;
  return mailbox === null ? OUTSIDE : actorOf(mailbox);
}

/**
 * Gives the actor in whose turns a local closure that is made now will run. For a shared closure that is the actor that
 * happens to run it, so from here on the two count as one.
 */
export function settleDown(): Actor {
  const [actor, mailbox] = [current(), running()];
  if (!actor.isDetached) return actor;
  actor.heir = mailbox === null ? OUTSIDE : actorOf(mailbox);
  actor.heir.follow(actor.publish());
  return actor.heir;
}

export function runAs<T>(actor: Actor, action: () => T): T {
  const outer = guest;
  guest = { actor, mailbox: running() };
  try {
    return action();
  } finally {
    guest = outer;
  }
}
