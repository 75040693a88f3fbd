/**
 * A case that is not linear can be matched again, so a linear value that a clause gives away is still in its field. That
 * is harmless until both its new owner and some other clause have it: then it is contested (`contests.ts`). A clause that
 * only has a value takes constant time. To give one away, or to have one after that, takes a search through it.
 * As with loans, a new hold only goes on a stack, which is moved into tables when something is given or holds end out of order.
 */
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';
import { afterWrite, fieldsOf, peek } from './accessors.ts';
import { isPassive, isPending, isReference, search } from './contents.ts';
import { type Watch, watch, watchOf } from './contests.ts';
import { classNameOf } from './types.ts';
import { walks } from './walks.ts';

/** What is known of one object of a shared case. */
interface Keeper {
  readonly holds: Set<Hold>;
  /** How many values have been given out of it. */
  gifts: number;
  /** For a value in it, what `gifts` was when the value was last contested. */
  contested?: WeakMap<object, number>;
}

/** A running clause has a value that is in a field of a case, or is a part of one. */
interface Hold {
  readonly holder: object;
  readonly value: object;
  /** Whether its type says that it is linear. A `linear t` may stand for a type that can be shared. */
  readonly isCertain: boolean;
  /** The hold that the same clause took before this one. */
  readonly earlier: Hold | null;
  /** The next on the stack. */
  next: Hold | null;
}

/** How a value has been given away. */
interface Gift {
  readonly keepers: ReadonlySet<Keeper>;
  readonly site: string;
  /** Whether all that has been given is a `read` view, through which no field leads to what can change. */
  readonly isView: boolean;
}

const cases = /* @__PURE__ */ shared('cases', () => ({
  top: null as Hold | null,
  height: 0,
  hasGiven: false,
  keepers: new WeakMap<object, Keeper>(),
  holds: new WeakMap<object, Hold[]>(),
  gifts: new WeakMap<object, Gift>(),
  /** The arrays, cases and futures that have been given away and then contested, and so pass that on to new contents. */
  contested: new WeakSet<object>(),
}));

/** The tables hold values weakly, so this bounds what the stack keeps alive of clauses that wait for ever. */
const MAX_HEIGHT = 1024;

/** A pattern can take such an object apart, and so reach what it holds without reading a field again. */
export const isLinearCase = (object: object): boolean => '$isLinear' in object && '$tag' in object;

/** Starts a clause or a guard that uses a value, and gives the chain of holds with this one added. */
export function holdField(
  earlier: Hold | null,
  holder: object | null,
  value: unknown,
  isCertain: boolean,
): Hold | null {
  if (holder === null || !isReference(value)) return earlier;
  if (cases.height === MAX_HEIGHT) moveToTables();
  const keeper = cases.hasGiven ? cases.keepers.get(holder) : undefined;
  if (keeper && keeper.gifts > (keeper.contested?.get(value) ?? 0)) {
    (keeper.contested ??= new WeakMap()).set(value, keeper.gifts);
    contest(value);
  }
  cases.height += 1;
  return (cases.top = { holder, value, isCertain, earlier, next: cases.top });
}

export function releaseFields(chain: Hold | null): void {
  for (let hold = chain; hold !== null; hold = hold.earlier) {
    if (hold === cases.top) {
      cases.top = hold.next;
      cases.height -= 1;
    } else removeFromTables(hold);
  }
}

/** A walk by content has each value of a case, but for an object that it takes by its identity alone. */
function holdBriefly(holder: object): void {
  if (!cases.keepers.has(holder)) return;
  const isOpaque = (value: unknown): boolean =>
    isReference(value) && isPassive(value) && !['$tag', 'compare', 'get_hash'].some((name) => name in value);
  for (const value of peek((): unknown[] => Object.values(holder)))
    if (!isOpaque(value)) releaseFields(holdField(null, holder, value, false));
}

/** A pattern is about to read a `var` field of a linear case that is inside a shared one, without having the whole. */
export function lookInto(holder: object, inner: object): void {
  if (cases.hasGiven && cases.keepers.get(holder)?.gifts && cases.gifts.has(inner)) markContested(inner);
}

function keeperOf(holder: object): Keeper {
  let keeper = cases.keepers.get(holder);
  if (!keeper) cases.keepers.set(holder, (keeper = { holds: new Set(), gifts: 0 }));
  return keeper;
}

function moveToTables(): void {
  for (let hold = cases.top; hold !== null; hold = cases.top) {
    cases.top = hold.next;
    hold.next = null;
    keeperOf(hold.holder).holds.add(hold);
    if (!cases.holds.get(hold.value)?.push(hold)) cases.holds.set(hold.value, [hold]);
  }
  cases.height = 0;
}

function removeFromTables(hold: Hold): void {
  moveToTables();
  const holds = cases.holds.get(hold.value)!;
  holds.splice(holds.lastIndexOf(hold), 1);
  keeperOf(hold.holder).holds.delete(hold);
}

/** Marks all that has been given away of a value as contested. Gives the objects to which that is new. */
function contest(value: object): object[] {
  const found = search([value], isLinearCase).filter((each) => cases.gifts.has(each) && !cases.contested.has(each));
  found.forEach(markContested);
  return found;
}

function markContested(object: object): void {
  cases.contested.add(object);
  const known = watchOf(object);
  if (known) known.isContested = true;
}

/** A clause gives a value away, or shares a view of it. */
export function giveField(value: unknown, isView: boolean, site: string): void {
  if (!isReference(value)) return;
  moveToTables();
  const holds = cases.holds.get(value) ?? [];
  const own = holds.at(-1);
  // The items of a tuple are held one by one. Any other value has been assigned to the variable, and no case has it.
  if (!own) return Array.isArray(value) ? value.forEach((item) => giveField(item, isView, site)) : undefined;
  // A value that has been given out of one case may have been put in another, and a clause of either may have it.
  const keepers = new Set(holds.map(({ holder }) => keeperOf(holder)));
  const gift: Gift = { keepers, site, isView };
  cases.hasGiven = true;
  walks.onEnter = holdBriefly;
  for (const keeper of keepers) keeper.gifts += 1;
  if (own.isCertain && isPassive(value)) followObject(value, gift);
  follow(value, gift, false);
  // Another clause may have an inner object in hand already, and so need not go through the outer one.
  for (const rival of heldIn(keepers))
    if (rival !== own)
      for (const inner of search(contest(rival.value), () => true).filter(isPassive))
        watch(inner, reasonFor(gift)).isContested = true;
}

function heldIn(keepers: ReadonlySet<Keeper>): Hold[] {
  moveToTables();
  return [...keepers].flatMap(({ holds }) => [...holds]);
}

/** `consume` takes a value out of a case's `var` field, though a clause may have it, or have given it away. */
export function takeField(holder: object, value: unknown, site: string): void {
  if (!isReference(value)) return;
  moveToTables();
  // A linear case has no keeper, but may itself be in a field of a shared one.
  const outer = cases.holds.get(value)?.at(-1)?.holder ?? holder;
  const keeper = cases.keepers.get(outer);
  if (!keeper || keeper.holds.size + keeper.gifts === 0) return;
  const hold = holdField(null, outer, value, false);
  giveField(value, false, site);
  releaseFields(hold);
}

const reasonFor = ({ site }: Gift): string => `which a case has kept after ${site} gave it away`;

/** Watches the linear objects that a value is or holds, now and later. */
function follow(value: unknown, gift: Gift, isContested: boolean): void {
  const fill = (holder: object, content: unknown): void => follow(content, gift, cases.contested.has(holder));
  for (const each of search([value], isLinearCase)) {
    const isNew = !cases.gifts.has(each);
    if (isLinearCase(each) || (Array.isArray(each) && peek(() => each.every(mayBeLinear)))) {
      cases.gifts.set(each, gift);
      watch(each, reasonFor(gift));
      if (isNew) for (const name of fieldsOf(each)) afterWrite(each, name, (content) => fill(each, content));
    } else if (isPending(each)) {
      cases.gifts.set(each, gift);
      if (isNew) afterWrite(each, 'value', () => fill(each, each));
    } else if ('$isLinear' in each) followObject(each, gift);
    if (isContested && cases.gifts.has(each)) markContested(each);
  }
}

function mayBeLinear(item: unknown): boolean {
  return isReference(item)
    ? '$isLinear' in item || classNameOf(item) === undefined
    : item === null || item === undefined;
}

function followObject(object: object, gift: Gift): void {
  if (isLinearCase(object)) return;
  const isView = gift.isView && (cases.gifts.get(object)?.isView ?? true);
  cases.gifts.set(object, { ...gift, isView });
  const made = watch(object, reasonFor(gift));
  made.guardsInner = !isView;
  made.onUse = isView ? viewCheck(object, gift) : undefined;
}

/** While no clause has an object of which only views have been given out, whoever reads it does so through a view. */
function viewCheck(object: object, { keepers, site }: Gift): Watch['onUse'] {
  const changed = new Set<string>();
  return (name, writes) => {
    if (writes) changed.add(name);
    else if (changed.has(name) && heldIn(keepers).length === 0)
      throw new Fault(
        'DataRace',
        `this \`${classNameOf(object)}\` has changed since ${site} made a \`read\` view of it`,
      );
  };
}
