/** What the sanitizer knows of each object. It is kept beside the objects, so that their shapes stay as they are. */
import type { Actor as ActorObject } from '../actors/mailbox.ts';
import { type Actor, actorOf, current, type Event } from './actors.ts';

export type ClassMode = 'actor' | 'read' | 'local' | 'subord' | 'linear' | 'unsafe';

export interface Access {
  readonly actor: Actor;
  readonly event: Event;
  readonly place: string;
}

/** A field, or an item of an array. */
export class Cell {
  write: Access | undefined = undefined;
  /** Those since the write, at most one for an actor. */
  reads: Access[] | undefined = undefined;
  /** The object that was last stored here, and the count of moves at that time. */
  value: unknown = undefined;
  since = 0;
  storedAt = '';
  /** Of a `read` object: the first read by an actor other than its maker. */
  foreignRead: Access | undefined = undefined;
  frozenAt: string | undefined = undefined;
}

export class Shadow {
  cells: Map<string | number, Cell> | undefined = undefined;
  /** While it is on its way to another actor, `owner` is the one that has given it away. */
  isInTransit = false;
  /** Unsafe code can reach it, so it has no one owner, and only the order of accesses is checked. */
  isUnprotected = false;
  /** It has several owning references by right, one for each side of a `*`. */
  isSplit = false;
  /** A case that can be matched again holds it, whoever else does. */
  isKept = false;
  frozenAt: string | undefined = undefined;
  /** The count of moves when it last got a new owning reference. */
  moved = 0;
  movedAt = '';

  /** @param place Where the owner got it or gave it away. */
  constructor(
    readonly mode: ClassMode | 'array',
    public owner: Actor,
    public place: string,
  ) {}

  /** It arrives at its new owner. JavaScript may go on to use it from any task. */
  arrive(owner: Actor, place: string): void {
    this.isInTransit = false;
    this.isUnprotected ||= owner.isOpaque;
    this.owner = owner;
    this.place = place;
  }

  cell(key: string | number): Cell {
    let cell = (this.cells ??= new Map<string | number, Cell>()).get(key);
    if (!cell) this.cells.set(key, (cell = new Cell()));
    return cell;
  }
}

export const classModes = /* @__PURE__ */ new WeakMap<object, ClassMode>();
/** The classes of actors in the classic syntax, whose closures may take their fields anywhere. */
export const classicActors = /* @__PURE__ */ new WeakSet<object>();
export const shadows = /* @__PURE__ */ new WeakMap<object, Shadow>();

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** It is `undefined` for the objects of JavaScript, of the runtime, and of code that is not instrumented. */
export function modeOf(object: object): ClassMode | 'array' | undefined {
  return Array.isArray(object) ? 'array' : classModes.get(object.constructor);
}

/** An object that has not been seen before, such as a copy from another thread, belongs to whoever uses it first. */
export function shadowOf(object: object, place: string): Shadow {
  let shadow = shadows.get(object);
  if (shadow) {
    shadow.owner = shadow.owner.heir ?? shadow.owner;
    return shadow;
  }
  const mode = modeOf(object) ?? 'unsafe';
  shadow = new Shadow(mode, mode === 'actor' ? actorOf((object as ActorObject).$mailbox) : current(), place);
  // JavaScript can call an object that it has had made from any actor or task.
  shadow.isUnprotected =
    mode === 'unsafe' ||
    classicActors.has(object.constructor) ||
    (shadow.owner.isOpaque && mode !== 'actor' && mode !== 'read');
  shadows.set(object, shadow);
  return shadow;
}
