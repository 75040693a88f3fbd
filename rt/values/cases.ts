/**
 * A case that is not linear can be matched again, so a linear value that a clause gives away is still in its field. That
 * is harmless until the value is *contested*: both its new owner and some other clause have it. From when it is given, its
 * fields are accessors that note which actors use it. Once it is contested, no two may use it if one of them writes.
 */
import type { Mailbox } from '../actors/mailbox.ts';
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';
import { intercept, peek } from './accessors.ts';
import { classNameOf } from './types.ts';
import { queueAllMessages, runningActor } from './unfinished.ts';

interface Holding {
  /** How many running clauses have the value. */
  clauses: number;
  givenAt: string | undefined;
  /** Whether all that has been given is a `read` view, through which no field leads to what can change. */
  isOnlyViewed: boolean;
  isContested: boolean;
  writer: Mailbox | null | undefined;
  readonly users: Set<Mailbox | null>;
}

const cases = /* @__PURE__ */ shared('cases', () => ({ holdings: new WeakMap<object, Holding>(), hasGiven: false }));

/** A value's objects, as far as a pattern can take it apart. */
function objectsIn(value: unknown): object[] {
  if (typeof value !== 'object' || value === null || '$mailbox' in value) return [];
  if (Array.isArray(value)) return value.flatMap(objectsIn);
  if (classNameOf(value) === undefined) return [];
  return '$isLinearCase' in value
    ? [value, ...peek((): unknown[] => Object.values(value)).flatMap(objectsIn)]
    : [value];
}

/** The passive objects that an object's fields lead to, at any depth. */
function innerObjects(root: object): object[] {
  const found = new Set([root]);
  for (const object of found)
    for (const inner of peek((): unknown[] => Object.values(object)).flatMap(objectsIn)) found.add(inner);
  return [...found].slice(1);
}

function holdingOf(object: object): Holding {
  let holding = cases.holdings.get(object);
  if (!holding) {
    holding = {
      clauses: 0,
      givenAt: undefined,
      isOnlyViewed: true,
      isContested: false,
      writer: undefined,
      users: new Set(),
    };
    cases.holdings.set(object, holding);
  }
  return holding;
}

/** Starts a clause or a guard that uses these values. */
export function holdFields(values: unknown[]): Holding[] {
  const holdings = objectsIn(values).map(holdingOf);
  for (const holding of holdings) {
    holding.clauses += 1;
    holding.isContested ||= holding.givenAt !== undefined;
  }
  return holdings;
}

export function releaseFields(holdings: readonly Holding[]): void {
  for (const holding of holdings) holding.clauses -= 1;
}

/** Faults if `consume` would take a value out of a case's `var` field that a clause has, or has given away. */
export function checkNotHeld(value: unknown, site: string): void {
  for (const object of objectsIn(value)) {
    const holding = cases.holdings.get(object);
    if (!holding || (holding.clauses === 0 && holding.givenAt === undefined)) continue;
    const why = holding.givenAt === undefined ? 'a clause has it' : `${holding.givenAt} has given it away`;
    throw new Fault('DataRace', `this \`${classNameOf(object)}\` cannot be consumed, since ${why}`, site);
  }
}

/** A clause gives a value away, or shares a view of it. */
export function giveField(value: unknown, isView: boolean, site: string): void {
  for (const object of objectsIn(value)) {
    const holding = cases.holdings.get(object);
    // The variable has been assigned a value that no case has.
    if (!holding) continue;
    if (!cases.hasGiven) queueAllMessages();
    cases.hasGiven = true;
    holding.isContested ||= holding.clauses > 1;
    holding.isOnlyViewed &&= isView;
    if (holding.givenAt !== undefined) continue;
    holding.givenAt = site;
    // The other clause may have an inner object in hand already, and so need not go through this one.
    if (holding.clauses > 1)
      for (const inner of innerObjects(object)) intercept(inner, (_, writes) => noteUse(inner, holding, writes));
    intercept(object, (_, writes, held) => {
      // What a field leads to has no accessors, so to read such a field counts as a write.
      const leadsOn = !holding.isOnlyViewed && Object(held) === held && !('$mailbox' in (held as object));
      noteUse(object, holding, writes || leadsOn);
    });
  }
}

function noteUse(object: object, holding: Holding, writes: boolean): void {
  const { users, writer } = holding;
  const actor = runningActor();
  const followsOther = writer !== undefined && writer !== actor;
  if (followsOther || (writes && users.size > Number(users.has(actor)))) {
    if (holding.isContested) {
      const message = `two actors use this \`${classNameOf(object)}\`, which its case still has after ${holding.givenAt} gave it away`;
      throw new Fault('DataRace', message);
    }
    users.clear();
    holding.writer = undefined;
  }
  users.add(actor);
  if (writes) holding.writer = actor;
}
