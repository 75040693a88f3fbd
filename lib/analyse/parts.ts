/** Finds the code that has to follow subordinate objects between actors at run time (`rt/values/parts.ts`). */
import type { Span } from '../diagnostics/source.ts';
import { linkedSides } from '../types/capabilities/sides.ts';
import { inheritedTies, looseTiesIn, mentionsParts, tiesIn } from '../types/capabilities/ties.ts';
import { areConjoined } from '../types/members.ts';
import { isActor, isLinear, Mode, modesOf } from '../types/modes.ts';
import { type Callable, callablesOf, type CheckedModule, type Field, type Nominal } from '../types/symbols.ts';
import { childrenOf, type Expr, someExpr } from '../types/tree.ts';
import { partsOf, selfType, type Type } from '../types/type.ts';

/** What a method of a linear object may leave behind: a part, the whole, or whatever the code that it lends parts to does. */
export interface Tie {
  readonly kind: 'part' | 'whole' | 'lent';
  readonly span: Span;
}

export interface Ties {
  readonly methods: ReadonlyMap<Callable, Tie>;
  /** For each class, the fields on the two sides of each `*`, if a method may link sides. */
  readonly sides: ReadonlyMap<Nominal, readonly (readonly Field[])[][]>;
  /** The callables that have to do with subordinate values at all. */
  readonly withParts: ReadonlySet<Callable>;
  /** Whether the module ties parts whose owner it does not know. */
  readonly hasLoose: boolean;
}

export function findTies(checked: CheckedModule): Ties {
  const methods = new Map<Callable, Tie>();
  const callables = callablesOf(checked).filter(({ body }) => body && mentionsParts(body));
  for (const callable of callables) {
    const tie = tieOf(callable);
    if (tie) methods.set(callable, tie);
  }
  const sides = new Map(checked.nominals.map((nominal) => [nominal, linkedSides(nominal)]));
  return {
    methods,
    sides,
    withParts: new Set(callables),
    hasLoose: callables.some(({ body }) => looseTiesIn(body!).length > 0),
  };
}

export function tieOf({ owner, body, syntax }: Callable): Tie | undefined {
  if (!owner || !(owner.modes & Mode.linear) || !body || !mentionsParts(body)) return undefined;
  const [span] = tiesIn(body);
  // A trait without a mode takes its `this` for a part.
  const tiesThis = (expr: Expr): boolean =>
    expr.kind === 'method' && !!expr.isSuper && !!expr.callee.tiesAt && !expr.callee.owner!.declaredMode;
  if (someExpr(body, tiesThis)) return { kind: 'whole', span: span ?? syntax.name.span };
  if (span) return { kind: 'part', span };
  const lends = (expr: Expr): boolean =>
    ['call', 'method', 'invoke', 'new', 'borrow'].includes(expr.kind) &&
    childrenOf(expr).some(({ type }) => modesOf(type) & Mode.subord);
  return someExpr(body, lends) ? { kind: 'lent', span: syntax.name.span } : undefined;
}

/** Whether a copy on another thread would escape checks that a class has for all its objects. */
export function isFollowed(nominal: Nominal): boolean {
  return inheritedTies(nominal).size > 0 || linkedSides(nominal).length > 0 || isSplittableException(nominal);
}

export function isSplittableException(nominal: Nominal): boolean {
  const traits = nominal.inclusions.map(({ type }) => type.nominal);
  return (
    (nominal.modes & Mode.linear) !== 0 &&
    traits.some(({ builtin }) => builtin === 'Exception') &&
    traits.some((a) => traits.some((b) => areConjoined(selfType(nominal), a, b)))
  );
}

/** Whether a linear value may be, or hold, an object that has parts. */
export function mayOwnParts(type: Type, entered = new Set<Nominal>()): boolean {
  if (!isLinear(type) || isActor(type)) return false;
  if (type.kind === 'param' || type.kind === 'composite' || type.kind === 'function') return true;
  if (partsOf(type).some((part) => mayOwnParts(part, entered))) return true;
  if (type.kind !== 'object' || entered.has(type.nominal)) return false;
  return type.nominal.kind === 'trait' || holdsParts(type.nominal, entered);
}

export function holdsParts(nominal: Nominal, entered = new Set<Nominal>()): boolean {
  entered.add(nominal);
  return [...nominal.fields.values()].some(
    ({ type }) => modesOf(type) & (Mode.subord | Mode.local) || mayOwnParts(type, entered),
  );
}
