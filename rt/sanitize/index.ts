/** What instrumented code calls. lib/sanitize/ inserts the calls, and gives each its place as the last argument. */
import {
  created,
  initialise,
  initialised,
  read,
  readAll,
  readCase,
  readItem,
  take,
  takeItem,
  write,
} from './access.ts';
import { copies } from './copies.ts';
import { kept, move, now, split, use } from './moves.ts';
import { classicActors, type ClassMode, classModes, modeOf, shadowOf, shadows } from './shadow.ts';
import { attach, detach, endWait, give, intercept, mapped, sent, spawned } from './synchronise.ts';
import { acquire, closure, constant, release, unprotect } from './transfer.ts';
import { expect } from './types.ts';

type Saved = [isUnprotected: boolean, isSplit: boolean, frozenAt: string | null];

/** The state is sent as a text, since the contents of an array would arrive only after the object's own. */
function save(object: object): string | undefined {
  const shadow = shadows.get(object);
  if (!shadow || !(shadow.isUnprotected || shadow.isSplit || shadow.frozenAt)) return undefined;
  return JSON.stringify([shadow.isUnprotected, shadow.isSplit, shadow.frozenAt ?? null] satisfies Saved);
}

/** A copy has no owner until it is used, even if it takes the place of an earlier copy. */
function restore(object: object, saved: unknown): void {
  shadows.delete(object);
  if (typeof saved !== 'string' || !modeOf(object)) return;
  const [isUnprotected, isSplit, frozenAt] = JSON.parse(saved) as Saved;
  Object.assign(shadowOf(object, 'another thread'), { isUnprotected, isSplit, frozenAt: frozenAt ?? undefined });
}

/** Each instrumented module calls this when it is loaded. */
function start(classes: readonly (readonly [object, ClassMode | 'classicActor'])[]): void {
  for (const [constructor, mode] of classes) {
    classModes.set(constructor, mode === 'classicActor' ? 'actor' : mode);
    if (mode === 'classicActor') classicActors.add(constructor);
  }
  if (copies.hook) return;
  copies.hook = { save, restore };
  intercept();
}

export const sanitizer = {
  acquire,
  attach,
  closure,
  constant,
  created,
  detach,
  endWait,
  expect,
  give,
  initialise,
  initialised,
  mapped,
  move,
  now,
  read,
  readAll,
  readCase,
  readItem,
  release,
  sent,
  spawned,
  kept,
  split,
  start,
  take,
  takeItem,
  unprotect,
  use,
  write,
};
