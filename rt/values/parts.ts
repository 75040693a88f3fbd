/**
 * Keeps an actor from using subordinate objects that have left it. Some code leaves a reference to a part of a linear
 * object in the current actor (`lib/types/capabilities/ties.ts`). The fields of such an owner become accessors, since an
 * actor that uses one has the owner. Once the owner has changed actors, the fields of its parts become accessors too, which
 * refuse every actor but the one that has it.
 */
import type { Actor, Mailbox } from '../actors/mailbox.ts';
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';
import { fieldsOf, intercept, peek } from './accessors.ts';
import { isPassive, search } from './contents.ts';
import { classNameOf, hasType } from './types.ts';
import { queueAllMessages, runningActor } from './unfinished.ts';

/** `null` is code outside all actors, and `undefined` an actor that has yet to start. */
type Holder = Mailbox | null | undefined;

/** What `lib/lower/parts.ts` adds to a class. */
interface Described {
  readonly constructor?: {
    readonly name: string;
    readonly $types?: readonly string[];
    readonly $offered?: readonly string[];
  };
  readonly $mailbox?: Mailbox;
  /** An owner has parts of its own, so a search for another's ends there. */
  $role?(): 'part' | 'owner';
  /** Present if a field may hold a `local` closure, which does not tell what it captures. */
  $hidesParts?(): true;
  /** Present on an exception that can be split. */
  $noteSplit?(): true;
  /** The fields on the two sides of each `*`, if a method may have linked them. */
  $sides?(): (readonly [string[], string[]])[];
}

interface Tie {
  readonly site: string;
  /** The actor that has each field. They differ only after a split. */
  readonly holders: Map<string, Holder>;
  /** The actors that may have kept a reference to the owner itself, so that their use of it proves nothing. */
  readonly keepers: Set<Holder>;
}

interface Guard {
  holder: Holder;
  reason: string;
  /** Both sides of a split lead to the object, so it does not move with either. */
  isCommon: boolean;
}

const parts = /* @__PURE__ */ shared('parts', () => ({
  ties: null as WeakMap<object, Tie> | null,
  guards: new WeakMap<object, Guard>(),
  /** The exceptions that have been split, each with the ids of the traits of the side that can be thrown. */
  halved: new WeakMap<object, readonly string[]>(),
  /** Whether some loaded code ties parts without knowing their owner. */
  hasLooseTies: false,
}));

const nameOf = (object: object): string => `\`${classNameOf(object)}\``;

/** @param onLater Is given the parts that come out of futures and streams afterwards. */
function partsIn(owner: object, names: readonly string[], onLater: (found: Described[]) => void): Described[] {
  const only = (found: Described[]): Described[] =>
    found.filter((each) => each === owner || (isPassive(each) && each.$role?.() === 'part'));
  const values = peek(() => names.map((name): unknown => Reflect.get(owner, name)));
  const enters = (each: Described): boolean => each.$role?.() !== 'owner';
  return only(search(values, enters, (found) => onLater(only(found))));
}

/** Lets only one actor use an object. If none is given, it is the next that does. */
function guard(object: object, holder: Holder, reason: string, isCommon = false): void {
  const known = parts.guards.get(object);
  const made: Guard = { holder, reason, isCommon };
  if (known?.isCommon && !isCommon) return;
  if (known) return void Object.assign(known, made);
  parts.guards.set(object, made);
  intercept(object, () => {
    if (made.isCommon && made.holder === undefined) made.holder = runningActor();
    if (made.holder !== runningActor()) throw new Fault('DataRace', `this ${nameOf(object)} ${made.reason}`);
  });
}

function move(owner: Described, tie: Tie, names: readonly string[], holder: Holder): void {
  const moved = names.filter((name) => tie.holders.get(name) !== holder);
  if (moved.length === 0) return;
  const reason = `has gone to another actor with its ${nameOf(owner)}, after ${tie.site} left a reference to it behind`;
  const guardAll = (found: Described[]): void =>
    found.forEach((part) => guard(part, tie.holders.get(moved[0]!), reason));
  const own = partsIn(owner, moved, guardAll);
  if ([owner, ...own].some((each) => each.$hidesParts))
    throw new Fault('DataRace', `this ${nameOf(owner)} cannot leave the actor that ${tie.site} has tied it to`);
  for (const name of moved) tie.holders.set(name, holder);
  guardAll(own);
}

/** Starts a method of a linear object that may leave a part, or the whole, behind in the running actor. */
export function tieParts(owner: object, isWhole: boolean, site: string): void {
  const tie = parts.ties?.get(owner) ?? startTie(owner, site);
  if (!isWhole) return;
  if (!canSplit(owner)) for (const name of tie.holders.keys()) claim(owner, tie, name);
  tie.keepers.add(runningActor());
}

function startTie(owner: object, site: string): Tie {
  if (parts.ties === null) queueAllMessages();
  const holders = new Map<string, Holder>(fieldsOf(owner).map((name) => [name, runningActor()]));
  const tie: Tie = { site, holders, keepers: new Set() };
  (parts.ties ??= new WeakMap()).set(owner, tie);
  intercept(owner, (name) => claim(owner, tie, name));
  return tie;
}

function claim(owner: object, tie: Tie, name: string): void {
  const actor = runningActor();
  if (tie.holders.get(name) === actor) return;
  if (tie.keepers.has(actor))
    throw new Fault(
      'DataRace',
      `this ${nameOf(owner)} has gone to another actor, after ${tie.site} left a reference to it behind`,
    );
  move(owner, tie, canSplit(owner) ? [name] : [...tie.holders.keys()], actor);
}

function canSplit({ constructor }: Described): boolean {
  return constructor?.$offered?.length === 0;
}

export function expectLooseTies(): void {
  parts.hasLooseTies = true;
}

/** Starts a method of a linear object that hands a part to other code. */
export function lendParts(owner: object, site: string): void {
  if (parts.hasLooseTies) tieParts(owner, false, site);
}

function moveOwners(value: unknown, holder: Holder): void {
  const leadsOn = (each: Described): boolean => each.$role?.() === 'owner';
  for (const owner of search([value], leadsOn)) {
    const tie = parts.ties!.get(owner);
    // It may be only one side that moves, and its fields tell which.
    if (tie && !canSplit(owner)) move(owner, tie, [...tie.holders.keys()], holder);
  }
}

/** Gives a linear value that is about to go to an actor, or to a new actor or task. */
export function sendParts<T>(value: T, target?: Actor | null): T {
  if (parts.ties !== null) moveOwners(value, target?.$mailbox);
  return value;
}

/** Gives a linear value that has come out of a future or a stream. */
export function receiveParts<T>(value: T): T {
  if (parts.ties !== null) moveOwners(value, runningActor());
  return value;
}

/**
 * What both sides of an object lead to as it is split stays with the first actor that uses it.
 * @param thrown The ids of the traits of the side that is an `Exception`, if there is one.
 */
export function splitParts(whole: Described | null, thrown: readonly string[], site: string): void {
  if (whole?.$noteSplit && thrown.length > 0) parts.halved.set(whole, thrown);
  const reason = `is in use by another actor, since both sides of the split at ${site} lead to it`;
  for (const sides of whole?.$sides?.() ?? []) {
    const reached = [new WeakSet<object>(), new WeakSet<object>()];
    sides.forEach((names, at) => {
      const add = (found: Described[]): void => {
        for (const part of found) {
          reached[at]!.add(part);
          const common = part === whole || part.$hidesParts ? whole : reached[1 - at]!.has(part) && part;
          if (!common) continue;
          queueAllMessages();
          guard(common, undefined, reason, true);
        }
      };
      add(partsIn(whole!, names, add));
    });
  }
}

/** The test of a `catch`. Of an object that has been split, it sees only the side that has been thrown. */
export function catchesAs(exception: object, id: string): boolean {
  return parts.halved.get(exception)?.includes(id) ?? hasType(exception, id);
}
