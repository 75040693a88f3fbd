import { areConjoined, commonTraits, sumOf, traitsOf } from './members.ts';
import { ACTOR, forgetsLinear, isContainer, Mode, type Modes, modesOf, ownModes, STICKY } from './modes.ts';
import type { TypeParam } from './symbols.ts';
import {
  borrowed,
  type CompositeType,
  ERROR,
  isNullable,
  isNumeric,
  isVoid,
  type ObjectType,
  REAL,
  sameType,
  sameTypes,
  type Type,
  UINT,
  unborrowed,
} from './type.ts';

/**
 * Whether a value of one type can stand, unchanged, for one of another.
 * @param mayDrop The modes that the upcast is allowed to forget.
 */
export function isSubtype(sub: Type, sup: Type, mayDrop: Modes = 0): boolean {
  if (isVoid(sub) || sup.kind === 'error' || sub === sup) return true;
  if (sub.kind === 'null') return isNullable(sup);
  if (sub.kind === 'union') return sub.parts.every((part) => isSubtype(part, sup, mayDrop));
  switch (sup.kind) {
    case 'union':
      return sup.parts.some((part) => isSubtype(sub, part, mayDrop));
    case 'param':
      return sameType(sub, sup) || (sup.param.lowerBound !== undefined && isSubtype(sub, sup.param.lowerBound));
    // A borrowed value cannot be kept or sent, so an upcast may forget where it has to stay. Its items can be kept, so
    // theirs may not.
    case 'borrowed':
      if (!isContainer(sup.item)) return isSubtype(unborrowed(sub), sup.item, mayDrop | ~ACTOR);
      return (
        isSubtype(unborrowed(sub), sup.item, mayDrop) && (mayDrop === ~0 || !forgetsLinear(unborrowed(sub), sup.item))
      );
    case 'maybe':
    case 'future':
    case 'stream':
    case 'par':
      return sub.kind === sup.kind && isSubtype(sub.item, sup.item, mayDrop);
    case 'array':
      return sub.kind === 'array' && (sub.item.kind === 'never' || sameType(sub.item, sup.item));
    case 'tuple':
      return (
        sub.kind === 'tuple' &&
        sub.items.length === sup.items.length &&
        sub.items.every((item, index) => isSubtype(item, sup.items[index]!, mayDrop))
      );
    case 'function':
      return (
        sub.kind === 'function' &&
        (!sup.typeParams || sub.typeParams === sup.typeParams) &&
        !(sub.modes & ~sup.modes & ~mayDrop) &&
        sub.params.length === sup.params.length &&
        sup.params.every((param, index) => isSubtype(param, sub.params[index]!)) &&
        isSubtype(sub.result, sup.result)
      );
    case 'object':
      if (sub.kind === 'object' && sub.nominal.script && sup.nominal.script)
        return sup.nominal.script.accepts(sub.nominal.script);
      if (sup.nominal.kind === 'trait') return hasTraits(sub, sup, mayDrop);
      if (sub.kind !== 'object' || sub.nominal !== sup.nominal || !argumentsFit(sub, sup)) return false;
      // A contravariant argument may be all that made the object subordinate.
      return sub.args.length === 0 || !(modesOf(sub) & Mode.subord & ~modesOf(sup) & ~mayDrop);
    case 'composite':
      return hasTraits(sub, sup, mayDrop);
    default:
      return sameType(sub, sup);
  }
}

/** Other references keep the old type argument, so a variant one may not forget that it is linear. */
export function argumentFits({ variance }: TypeParam, given: Type, wanted: Type): boolean {
  if (variance === 0) return sameType(given, wanted);
  const [sub, sup] = variance > 0 ? [given, wanted] : [wanted, given];
  return isSubtype(sub, sup) && !forgetsLinear(sub, sup);
}

function argumentsFit(sub: ObjectType, sup: ObjectType): boolean {
  return sup.nominal.typeParams.every((param, index) => argumentFits(param, sub.args[index]!, sup.args[index]!));
}

function hasTraits(sub: Type, sup: ObjectType | CompositeType, mayDrop: Modes): boolean {
  const modes = modesOf(sub);
  if (modes & Mode.borrowed || modes & STICKY & ~modesOf(sup) & ~mayDrop) return false;
  const traits = traitsOf(sub);
  const included = (wanted: ObjectType): boolean =>
    traits.some(
      (trait) =>
        trait.nominal === wanted.nominal &&
        argumentsFit(trait, wanted) &&
        !(ownModes(trait) & ~ownModes(wanted) & ~mayDrop) &&
        !(ownModes(wanted) & ~modes & ~ownModes(trait) & ~mayDrop),
    );
  return traitsOf(sup).every(included) && keepsConjunctions(sub, sup);
}

/** Whether all the traits that one type joins by `*` are joined so in the other. */
export function keepsConjunctions(sub: Type, sup: Type): boolean {
  if (sup.kind !== 'composite') return true;
  const traits = traitsOf(sup).map(({ nominal }) => nominal);
  return traits.every((a) => traits.every((b) => !areConjoined(sup, a, b) || areConjoined(sub, a, b)));
}

/** Whether a number of one type is converted where the other is expected. A `real` never is. */
export function converts(from: Type, to: Type): boolean {
  return isNumeric(from) && isNumeric(to) && (from.kind !== 'real' || to.kind === 'real');
}

export function widerNumber(a: Type, b: Type): Type {
  if (a.kind === 'real' || b.kind === 'real') return REAL;
  return a.kind === 'uint' || b.kind === 'uint' ? UINT : a;
}

/**
 * The narrowest type for two values, if they have one. Two classes meet in the traits that they share. Arrays and
 * numbers meet too, though only literals can be brought to the result; `coerce` reports the others.
 */
export function join(a: Type, b: Type): Type | undefined {
  if (a.kind === 'error' || b.kind === 'error') return ERROR;
  if (isSubtype(a, b)) return b;
  if (isSubtype(b, a)) return a;
  if (isNumeric(a) && isNumeric(b)) return widerNumber(a, b);
  if (a.kind === 'borrowed' || b.kind === 'borrowed') {
    const item = join(unborrowed(a), unborrowed(b));
    return item && borrowed(item);
  }
  if ('item' in a && 'item' in b && a.kind === b.kind) {
    const item = join(a.item, b.item);
    return item && { ...a, item };
  }
  if (a.kind === 'tuple' && b.kind === 'tuple' && a.items.length === b.items.length) {
    const items = a.items.flatMap((item, index) => join(item, b.items[index]!) ?? []);
    return items.length === a.items.length ? { kind: 'tuple', items } : undefined;
  }
  if (a.kind === 'function' && b.kind === 'function' && sameTypes(a.params, b.params)) {
    const result = join(a.result, b.result);
    return result && { ...a, result, modes: a.modes | b.modes };
  }
  return joinArguments(a, b) ?? sharedTraits(a, b);
}

function joinArguments(a: Type, b: Type): Type | undefined {
  if (a.kind !== 'object' || b.kind !== 'object' || a.nominal !== b.nominal) return undefined;
  const args = a.args.map(
    (arg, index) => (a.nominal.typeParams[index]!.variance > 0 && join(arg, b.args[index]!)) || arg,
  );
  const joined = { ...a, args };
  return isSubtype(a, joined) && isSubtype(b, joined) ? joined : undefined;
}

function sharedTraits(a: Type, b: Type): Type | undefined {
  let parts = commonTraits([a, b]);
  const dropped = (modesOf(a) | modesOf(b)) & STICKY & ~modesOf({ kind: 'composite', operator: '+', parts });
  if (dropped) parts = parts.map((trait) => ({ ...trait, given: ownModes(trait) | dropped }));
  const shared = sumOf(parts);
  return shared && isSubtype(a, shared) && isSubtype(b, shared) ? shared : undefined;
}
