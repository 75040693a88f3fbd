import type { ModeWord } from '../syntax/tree.ts';
import type { TypeParam } from './symbols.ts';
import { type ObjectType, partsOf, type Type } from './type.ts';

/** A set of modes, as bits. */
export type Modes = number;

export const Mode = {
  active: 1,
  shared: 2,
  local: 4,
  read: 8,
  linear: 16,
  subord: 32,
  unsafe: 64,
  sharable: 128,
  borrowed: 256,
  /** The mode of a type parameter that declares none, and so may stand for a local type. */
  open: 512,
} as const;

export const ACTOR: Modes = Mode.active | Mode.shared;
/** The modes of values that must stay in one actor. */
export const CONFINED: Modes = Mode.local | Mode.subord;
/** Modes that a value hands on to a tuple, array or closure that holds it. */
export const CONTAGIOUS: Modes = CONFINED | Mode.linear | Mode.borrowed | Mode.open;
/** Modes that an upcast must keep. `linear` may be dropped, since the upcast consumes the only reference. */
export const STICKY: Modes = CONFINED | ACTOR | Mode.unsafe;

export function modeNames(modes: Modes): ModeWord[] {
  return (Object.keys(Mode) as (keyof typeof Mode)[])
    .filter((name) => name !== 'open')
    .filter((name) => modes & Mode[name]);
}

/** The modes of a class or trait, before those of its type arguments. */
export function ownModes({ nominal, given }: ObjectType): Modes {
  return given || nominal.modes;
}

export function modesOf(type: Type): Modes {
  switch (type.kind) {
    case 'object': {
      const own = ownModes(type);
      if (own & ACTOR) return own;
      return type.args.reduce(
        (modes, arg, index) =>
          type.nominal.typeParams[index]?.mode === Mode.unsafe
            ? modes
            : modes | (modesOf(arg) & (CONFINED | Mode.open)),
        own,
      );
    }
    case 'composite':
    case 'union':
      return type.parts.reduce((modes, part) => modes | modesOf(part), 0);
    case 'function':
      return type.modes;
    case 'borrowed':
      return (modesOf(type.item) & ~Mode.linear) | Mode.borrowed;
    case 'param':
      return modesOfParam(type.param);
    case 'array':
    case 'maybe':
    case 'future':
    case 'stream':
    case 'par':
    case 'tuple':
      return partsOf(type).reduce((modes, part) => modes | (modesOf(part) & CONTAGIOUS), 0);
    case 'int':
    case 'uint':
    case 'real':
    case 'bool':
    case 'char':
    case 'unit':
    case 'range':
    case 'never':
    case 'null':
    case 'error':
    case 'c':
      return 0;
  }
}

/**
 * A bound's type arguments may make it local, and with it the argument. They may mention the parameter itself
 * (`t : Ord[t]`), so they are not looked into: a parameter that has such a bound and no mode is open.
 */
function modesOfParam({ mode, bound }: TypeParam): Modes {
  const shallow = (type: Type): Modes => {
    if (type.kind === 'composite') return type.parts.reduce((modes, part) => modes | shallow(part), 0);
    if (type.kind !== 'object') return 0;
    const own = ownModes(type);
    return mode || own & ACTOR || type.args.length === 0 ? own : own | Mode.open;
  };
  return mode | (bound ? shallow(bound) : 0) || Mode.open;
}

export function isLinear(type: Type): boolean {
  return (modesOf(type) & Mode.linear) !== 0;
}

/** Whether the language itself takes values of the type apart. */
export function isContainer(type: Type): boolean {
  return type.kind === 'tuple' || ('item' in type && type.kind !== 'borrowed');
}

/** Whether an upcast hides that a value, or some part of it, is linear. */
export function forgetsLinear(from: Type, to: Type): boolean {
  if (!isLinear(from) || to.kind === 'borrowed' || to.kind === 'error') return false;
  if (!isLinear(to)) return true;
  const parts = partsOf(to);
  return (
    from.kind === to.kind &&
    isContainer(from) &&
    partsOf(from).some((part, index) => forgetsLinear(part, parts[index] ?? part))
  );
}

export function isActor(type: Type): boolean {
  return (modesOf(type) & ACTOR) !== 0;
}

/** The type parameters that make a type `open`. */
export function openParams(type: Type): TypeParam[] {
  if (!(modesOf(type) & Mode.open)) return [];
  if (type.kind !== 'param') return partsOf(type).flatMap(openParams);
  return [type.param, ...(type.param.lowerBound ? openParams(type.param.lowerBound) : [])];
}
