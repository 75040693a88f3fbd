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
  /** Present if a field may hold a confined closure, future, stream or `Par`, which no search can enter. */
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
}

const parts = /* @__PURE__ */ shared('parts', () => ({
  ties: null as WeakMap<object, Tie> | null,
  guards: new WeakMap<object, Guard>(),
  /** The exceptions that have been split. */
  halved: new WeakSet<object>(),
  /** Whether some loaded code ties parts without knowing their owner. */
  hasLooseTies: false,
}));

const nameOf = (object: object): string => `\`${classNameOf(object)}\``;

/** The passive objects that some fields lead to. It looks into those that `enters` accepts. */
function search(start: object, names: readonly string[], enters: (object: Described) => boolean): Described[] {
  const found = new Set<object>();
  const add = (value: unknown): unknown => typeof value === 'object' && value !== null && found.add(value);
  const isPassive = (object: Described): boolean => !object.$mailbox && object.constructor?.$types !== undefined;
  peek(() => {
    for (const name of names) add(Reflect.get(start, name));
    for (const each of found) {
      if (Array.isArray(each)) each.forEach(add);
      else if (isPassive(each) && enters(each)) Object.values(each).forEach(add);
    }
  });
  return [...found].filter(isPassive);
}

function partsIn(owner: object, names: readonly string[]): Described[] {
  return search(owner, names, (each) => each.$role?.() !== 'owner').filter(
    (each) => each === owner || each.$role?.() === 'part',
  );
}

/** Lets only one actor use an object. If none is given, it is the next that does. */
function guard(object: object, holder: Holder, reason: string, isClaimable = false): void {
  const known = parts.guards.get(object);
  if (known) return void Object.assign(known, { holder, reason });
  const made: Guard = { holder, reason };
  parts.guards.set(object, made);
  intercept(object, () => {
    if (isClaimable && made.holder === undefined) made.holder = runningActor();
    if (made.holder !== runningActor()) throw new Fault('DataRace', `this ${nameOf(object)} ${made.reason}`);
  });
}

function move(owner: Described, tie: Tie, names: readonly string[], holder: Holder): void {
  const moved = names.filter((name) => tie.holders.get(name) !== holder);
  if (moved.length === 0) return;
  const own = partsIn(owner, moved);
  if ([owner, ...own].some((each) => each.$hidesParts))
    throw new Fault('DataRace', `this ${nameOf(owner)} cannot leave the actor that ${tie.site} has tied it to`);
  for (const name of moved) tie.holders.set(name, holder);
  const reason = `has gone to another actor with its ${nameOf(owner)}, after ${tie.site} left a reference to it behind`;
  for (const part of own) guard(part, holder, reason);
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
  for (const owner of search({ value }, ['value'], leadsOn)) {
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

/** What both sides of an object lead to as it is split stays with the first actor that uses it. */
export function splitParts(whole: Described | null, site: string): void {
  if (whole?.$noteSplit) parts.halved.add(whole);
  for (const [left, right] of whole?.$sides?.() ?? []) {
    const [ours, theirs] = [partsIn(whole!, left), new Set(partsIn(whole!, right))];
    const hasWhole = [...ours, ...theirs].some((each) => each === whole || each.$hidesParts);
    const common = hasWhole ? [whole!] : ours.filter((part) => theirs.has(part));
    if (common.length > 0) queueAllMessages();
    const reason = `is in use by another actor, since both sides of the split at ${site} lead to it`;
    for (const part of common) guard(part, undefined, reason, true);
  }
}

/** The test of a `catch`. */
export function isWholeWithType(exception: object, id: string): boolean {
  return hasType(exception, id) && !parts.halved.has(exception);
}
