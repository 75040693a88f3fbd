/**
 * Follows the use of a linear object that a shared case has kept (`cases.ts`). Its fields become accessors that note which
 * actors use them. While it has one owner it may pass from actor to actor. Once it is *contested*, no two may use a field
 * if one of them writes. That holds even if a future orders the two uses, since each actor goes on owning the object.
 */
import type { Mailbox } from '../actors/mailbox.ts';
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';
import { intercept } from './accessors.ts';
import { isReference } from './contents.ts';
import { classNameOf } from './types.ts';
import { queueAllMessages, runningActor } from './unfinished.ts';

interface Uses {
  writer: Mailbox | null | undefined;
  readonly users: Set<Mailbox | null>;
}

export interface Watch {
  /** Says why there may be a second reference. */
  readonly reason: string;
  isContested: boolean;
  /** Whether its fields may lead to something that can change and has no watch. To read such a field counts as a write. */
  guardsInner: boolean;
  onUse?: (name: string, writes: boolean) => void;
}

const contests = /* @__PURE__ */ shared('contests', () => ({ watches: null as WeakMap<object, Watch> | null }));

export const watchOf = (object: object): Watch | undefined => contests.watches?.get(object);

/** Starts to follow an object, unless that has been done. */
export function watch(object: object, reason: string): Watch {
  const known = watchOf(object);
  if (known) return known;
  if (contests.watches === null) queueAllMessages();
  const made: Watch = { reason, isContested: false, guardsInner: false };
  (contests.watches ??= new WeakMap()).set(object, made);
  const fields = new Map<string, Uses>();
  intercept(object, (name, writes, held) => {
    made.onUse?.(name, writes);
    let uses = fields.get(name);
    if (!uses) fields.set(name, (uses = { writer: undefined, users: new Set() }));
    const leadsOn = made.guardsInner && isReference(held) && !('$mailbox' in held);
    noteUse(object, made, uses, writes || leadsOn);
  });
  return made;
}

function noteUse(object: object, { isContested, reason }: Watch, uses: Uses, writes: boolean): void {
  const { users, writer } = uses;
  const actor = runningActor();
  const followsOther = writer !== undefined && writer !== actor;
  if (followsOther || (writes && users.size > Number(users.has(actor)))) {
    const name = classNameOf(object);
    if (isContested) throw new Fault('DataRace', `two actors use this ${name ? `\`${name}\`` : 'array'}, ${reason}`);
    users.clear();
    uses.writer = undefined;
  }
  users.add(actor);
  if (writes) uses.writer = actor;
}
