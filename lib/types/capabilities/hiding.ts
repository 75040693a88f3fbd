/**
 * A type parameter without a mode may stand for a local or a subordinate type. If generic code puts a value that has such a
 * type behind one that lacks either mode, the parameter is marked, and whoever instantiates it answers for that mode.
 */
import type { Span } from '../../diagnostics/source.ts';
import { traitsOf } from '../members.ts';
import { CONFINED, isActor, Mode, type Modes, modesOf, openParams } from '../modes.ts';
import { isSubtype } from '../subtype.ts';
import type { TypeParam } from '../symbols.ts';
import { membersOf, partsOf, type Type, unborrowed } from '../type.ts';

export const HIDEABLE = ['local', 'subord'] as const;

/** For values that go where nothing shows their types, but for the modes `shown`. Gives the parameters whose marks are new. */
export function hide(types: readonly Type[], span: Span, shown: Modes = 0): TypeParam[] {
  return [
    ...types.flatMap(openParams).filter((param) => hideParam(param, span, shown)),
    ...types.flatMap(tradedParams).filter((param) => hideParam(param, span, shown | Mode.local)),
  ];
}

/** For what a closure captures. A local closure that takes or gives a parameter's values shows that it may hold them. */
export function hideInClosure(captured: readonly Type[], closure: Type, span: Span): void {
  const traded = tradedParams(closure);
  const shownOf = (param: TypeParam): Modes => modesOf(closure) | (traded.includes(param) ? Mode.subord : 0);
  for (const param of captured.flatMap(openParams)) hideParam(param, span, shownOf(param));
  for (const param of captured.flatMap(tradedParams)) hideParam(param, span, shownOf(param) | Mode.local);
}

/** The parameters for which a subordinate argument would give a type that `tradesParts`. */
function tradedParams(type: Type): TypeParam[] {
  if (type.kind === 'borrowed' || isActor(type)) return [];
  if (type.kind !== 'function') return partsOf(type).flatMap(tradedParams);
  const kept = type.modes & Mode.local ? partsOf(type).filter((part) => !(modesOf(part) & Mode.borrowed)) : [];
  return kept.flatMap((part) => [...openParams(part), ...tradedParams(part)]);
}

/** Those of `local` and `subord` that generic code keeps in sight, wherever it puts a value of this type. */
export function shownModes({ mode, hiddenAt }: TypeParam): Modes {
  if (mode & (Mode.sharable | Mode.read | Mode.linear)) return 0;
  return HIDEABLE.reduce((shown, each) => (hiddenAt[each] ? shown & ~Mode[each] : shown), mode & CONFINED || CONFINED);
}

/** Whether generic code may pass a local value of this type off as a part, and does nothing worse with it. */
export function isAdopted({ hiddenAt }: TypeParam): boolean {
  return hiddenAt.local !== undefined && hiddenAt.subord === undefined;
}

/** Gives whether a mark is new. */
function hideParam(param: TypeParam, span: Span, shown: Modes): boolean {
  const modes = HIDEABLE.filter((mode) => !(shown & Mode[mode]) && !param.hiddenAt[mode]);
  for (const mode of modes) param.hiddenAt[mode] = span;
  return modes.length > 0;
}

/** For every place where a value of one type comes to be seen as one of its supertypes. */
export function hideByUpcast(sub: Type, sup: Type, span: Span): void {
  for (const [from, to] of objectUpcasts(sub, sup)) {
    const shown = openParams(to);
    for (const param of openParams(from)) if (!shown.includes(param)) hideParam(param, span, modesOf(to));
  }
  if (sup.kind === 'borrowed' || sup.kind === 'unit') return;
  const traded = tradedParams(sub);
  const shown = traded.length > 0 ? [...openParams(sup), ...tradedParams(sup)] : [];
  for (const param of traded) if (!shown.includes(param)) hideParam(param, span, modesOf(sup) | Mode.local);
}

/** The upcasts of single objects that an upcast consists of, apart from those that last only as long as a loan. */
export function* objectUpcasts(sub: Type, sup: Type): Generator<[from: Type, to: Type]> {
  if (sub === sup || sup.kind === 'unit') return;
  const [from, to] = [unborrowed(sub), unborrowed(sup)];
  const isLent = sup.kind === 'borrowed';
  if (from.kind === 'union' || to.kind === 'union') {
    for (const member of membersOf(from)) {
      for (const wanted of membersOf(to).filter((each) => isSubtype(member, each, ~0)))
        yield* objectUpcasts(member, isLent ? { ...sup, item: wanted } : wanted);
    }
  } else if (to.kind === 'object' || to.kind === 'composite' || to.kind === 'param') {
    if (!isLent) yield [from, to];
    yield* argumentUpcasts(from, to);
  } else if (from.kind === to.kind) {
    const given = partsOf(from);
    for (const [index, part] of partsOf(to).entries()) {
      const goesIn = to.kind === 'function' && index < to.params.length;
      if (given[index]) yield* objectUpcasts(goesIn ? part : given[index], goesIn ? given[index] : part);
    }
  }
}

function* argumentUpcasts(from: Type, to: Type): Generator<[from: Type, to: Type]> {
  for (const wanted of to.kind === 'object' ? [to] : partsOf(to)) {
    if (wanted.kind !== 'object' || wanted.nominal.typeParams.every(({ variance }) => variance === 0)) continue;
    const known = [from, ...traitsOf(from)].find((each) => each.kind === 'object' && each.nominal === wanted.nominal);
    for (const [index, { variance }] of wanted.nominal.typeParams.entries()) {
      const [given, arg] = [known && partsOf(known)[index], wanted.args[index]!];
      if (given && variance !== 0) yield* objectUpcasts(variance > 0 ? given : arg, variance > 0 ? arg : given);
    }
  }
}
