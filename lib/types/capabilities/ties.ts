/**
 * Some code ties a subordinate value to the current actor: it leaves it where the actor can reach it after the owner's
 * method has returned. That does no harm unless the owner is linear, and so may move to another actor. Functions and
 * subordinate objects work for any owner, so they are marked, and a linear object that calls them has its parts followed
 * at run time (`analyse/parts.ts`).
 */
import type { Span } from '../../diagnostics/source.ts';
import { hasMethod } from '../declarations/classes.ts';
import { CONFINED, isLinear, Mode, modesOf, openParams } from '../modes.ts';
import { does } from '../operations.ts';
import { allTypeParams, type Callable, type Nominal, type TypeParam } from '../symbols.ts';
import {
  boundVariables,
  childrenOf,
  type Expr,
  type ExprOf,
  type Pattern,
  subpatterns,
  walk,
  withoutConversion,
} from '../tree.ts';
import { bind, closureTypeParams, ERROR, membersOf, partsOf, substitute, type Type, unborrowed } from '../type.ts';
import { isAdopted, objectUpcasts } from './hiding.ts';
import {
  exposesParts,
  givesAway,
  hidesPartsOfCase,
  isInside,
  isNeutral,
  isPart,
  leadsToParts,
  tradesParts,
} from './parts.ts';

/** Marks the callables that tie a part, each of which may make its callers do so. */
export function markTies(callables: readonly Callable[]): void {
  // Most programs have no subordinate values at all.
  const suspects = callables.filter(({ body }) => body && mentionsParts(body));
  for (let isChanged = true; isChanged;) {
    isChanged = false;
    for (const callable of suspects) {
      if (callable.tiesAt) continue;
      callable.tiesAt = tiesIn(callable.body!)[0];
      isChanged ||= callable.tiesAt !== undefined;
    }
  }
}

/** The calls and closures that tie a part of an owner which need not be the current one. */
export function looseTiesIn(body: Expr): Expr[] {
  const found: Expr[] = [];
  walk(body, (expr) => void (isLooseTie(expr) && found.push(expr)));
  return found;
}

export function isLooseTie(expr: Expr): boolean {
  if (mixesOwners(expr)) return true;
  if (expr.kind === 'match') return takesLentPart(expr);
  if (expr.kind === 'method') return expr.callee.tiesAt !== undefined && tiesLoan(expr);
  return expr.kind === 'closure' && isForAnyOwner(expr) && tiesIn(expr.body).length > 0;
}

/**
 * Generic code does not know that its values are parts. So if it is lent an object of another owner, it may keep that
 * object's parts, or trade them for those of any other operand. A closure may have been made by generic code. And a generic
 * method may keep a part of its caller as its object's own.
 */
function mixesOwners(expr: Expr): boolean {
  if (expr.kind !== 'call' && expr.kind !== 'method' && expr.kind !== 'new' && expr.kind !== 'invoke') return false;
  const isOfGenericType = expr.kind === 'method' && !!expr.callee.owner?.typeParams.length;
  if (expr.kind !== 'invoke' && expr.typeArgs.length === 0 && !isOfGenericType) return false;
  const isForeign = (operand: Expr): boolean =>
    mayHoldParts(operand) && !isInside(operand) && exposesParts(operand.type);
  const args = expr.args.map(withoutConversion);
  if (args.some(isForeign)) return true;
  if (expr.kind !== 'method' || isInside(expr.target)) return false;
  return (
    (args.some(mayHoldParts) && isForeign(expr.target)) ||
    allTypeParams(expr.callee).some((param, index) => isAdopted(param) && leadsToParts(expr.typeArgs[index] ?? ERROR))
  );
}

function mayHoldParts({ kind, type }: Expr): boolean {
  return kind === 'this' || (modesOf(type) & (CONFINED | Mode.linear | Mode.borrowed)) !== 0;
}

/** A generic case of a borrowed value gives its parts to the code that matches it, which may work for another owner. */
function takesLentPart({ subject, clauses }: ExprOf<'match'>): boolean {
  const isHidden = (type: Type): boolean =>
    (modesOf(subject.type) & Mode.subord) !== 0 && openParams(type).some(({ openedAt }) => openedAt);
  const takes = (pattern: Pattern): boolean =>
    pattern.kind === 'case'
      ? boundVariables(pattern).some(({ type }) => isPart(type) || isHidden(type))
      : subpatterns(pattern).some(takes);
  return (modesOf(subject.type) & Mode.borrowed) !== 0 && clauses.some(({ pattern }) => takes(pattern));
}

/** Whether the part that a method ties may be its receiver, when that is only borrowed. A trait's `this` counts as a part. */
function tiesLoan({ target: { type }, callee: { owner } }: ExprOf<'method'>): boolean {
  const isUnknown = owner?.kind === 'trait' && (owner.declaredMode || Mode.read) === Mode.read;
  return type.kind === 'borrowed' && (isPart(type.item) || isUnknown);
}

function isForAnyOwner(closure: ExprOf<'closure'>): boolean {
  return partsOf(unborrowed(closure.type)).some(leadsToParts) && isNeutral(closure);
}

/** The generic code behind a parameter may keep a value where only the actor is known to own it. */
function argumentTie(params: readonly TypeParam[], args: readonly Type[], span: Span): Span | undefined {
  for (const [index, param] of params.entries()) {
    const { mode, hiddenAt, bound } = param;
    const arg = args[index];
    if (arg && isAdopted(param) && modesOf(arg) & (Mode.local | Mode.open)) return span;
    // Where `local` is hidden too, the argument is refused whoever its owner is.
    if (arg && leadsToParts(arg) && hiddenAt.subord && !hiddenAt.local) return hiddenAt.subord;
    if (arg && mode === Mode.local && tradesParts(arg)) return span;
    if (arg && bound && adopts(arg, substitute(bound, bind(params, args)))) return span;
  }
  return undefined;
}

/** Whether an upcast passes a local object, which others may refer to, off as a part. */
function adopts(sub: Type, sup: Type): boolean {
  if (sub.kind === 'borrowed' || sup.kind === 'borrowed') return false;
  const gains = (from: Type, to: Type): boolean =>
    isPart(to) && membersOf(from).some((member) => modesOf(member) & Mode.local && !isPart(member));
  const joinsUnion = (from: Type, to: Type): boolean =>
    to.kind === 'union'
      ? from.kind !== 'union' && gains(from, to)
      : from.kind === to.kind && partsOf(from).some((part, index) => joinsUnion(part, partsOf(to)[index] ?? part));
  return [...objectUpcasts(sub, sup)].some(([from, to]) => gains(from, to)) || joinsUnion(sub, sup);
}

/** The methods that tie among those that a class gets from traits which were checked without knowing its mode. */
function providedTies({ inclusions, methods }: Nominal): Map<Callable, Span> {
  const found = new Map<Callable, Span>();
  for (const { type, span } of inclusions) {
    const byArgument = argumentTie(type.nominal.typeParams, type.args, span);
    const knowsMode = isLinear(type) && type.nominal.declaredMode;
    for (const method of type.nominal.methods.values()) {
      const cause = byArgument ?? (knowsMode ? undefined : method.tiesAt);
      if (cause && !methods.has(method.name)) found.set(method, cause);
    }
  }
  return found;
}

export function inheritedTies(nominal: Nominal): ReadonlyMap<Callable, Span> {
  return nominal.modes & Mode.linear ? providedTies(nominal) : new Map();
}

/** A call through a trait does not tell whose method runs. But parts never change owners, so their maker answers for it. */
function virtualTie(nominal: Nominal): Span | undefined {
  const isVirtual = (name: string): boolean => nominal.inclusions.some((each) => hasMethod(each, name));
  const own = [...nominal.methods.values()].find(({ name, tiesAt }) => tiesAt && isVirtual(name));
  return own?.tiesAt ?? [...providedTies(nominal).values()][0];
}

/** The places where a body ties a part, be they in it or in the code that it calls. */
export function tiesIn(body: Expr): Span[] {
  const found: Span[] = [];
  walk(body, (expr) => {
    const cause = causeOf(expr);
    if (cause) found.push(cause);
    return true;
  });
  return found;
}

function causeOf(expr: Expr): Span | undefined {
  const { span, type } = expr;
  const operands = childrenOf(expr);
  if (mixesOwners(expr)) return span;
  if (does(expr, 'spawns')) return operands.some((operand) => leadsToParts(operand.type)) ? span : undefined;
  if (expr.kind === 'call' || expr.kind === 'method') {
    const isOwn = expr.kind === 'call' || isInside(expr.target);
    if (!isOwn && (tradesParts(type) || expr.args.some(givesAway))) return span;
    const passesParts = isOwn && [expr, ...operands].some((each) => leadsToParts(each.type) || isOwnLoan(each));
    const isOwnersOwn = expr.callee.owner !== undefined && (expr.callee.owner.modes & Mode.linear) !== 0;
    return (
      argumentTie(allTypeParams(expr.callee), expr.typeArgs, span) ??
      (passesParts && !isOwnersOwn ? expr.callee.tiesAt : undefined)
    );
  }
  if (expr.kind === 'new') {
    const { nominal, typeArgs, args } = expr;
    if (!isPart(type)) return args.some(givesAway) ? span : argumentTie(nominal.typeParams, typeArgs, span);
    return argumentTie(nominal.typeParams, typeArgs, span) ?? nominal.init?.tiesAt ?? virtualTie(nominal);
  }
  if (expr.kind === 'field') return !isInside(expr.target) && tradesParts(type) ? span : undefined;
  const hidesTrader = (held: Type): boolean =>
    tradesParts(held) && !leadsToParts(type) && type.kind !== 'borrowed' && type.kind !== 'unit';
  const hides = (held: Pick<Expr, 'type'>): boolean => hidesTrader(held.type) || openParams(held.type).some(isAdopted);
  if (expr.kind === 'closure') return expr.captures.some(hides) ? span : undefined;
  if (expr.kind === 'convert' && (hides(expr.value) || hidesPartsOfCase(expr))) return span;
  if (expr.kind === 'match')
    return takesLentPart(expr) || expr.clauses.some(({ pattern }) => patternAdopts(pattern, expr.subject.type))
      ? span
      : undefined;
  if (expr.kind === 'convert' && !isUnshared(expr.value) && adopts(expr.value.type, type)) return span;
  if (expr.kind !== 'convert' && expr.kind !== 'invoke') return undefined;
  return argumentTie(closureTypeParams(operands[0]!.type), expr.closureTypeArgs ?? [], span);
}

function isOwnLoan(expr: Expr): boolean {
  return isPart(withoutConversion(expr).type);
}

/** A new object that was given nothing local cannot have told anyone of itself. */
function isUnshared(expr: Expr): boolean {
  return expr.kind === 'new' && expr.args.every(({ type }) => !(modesOf(type) & (Mode.local | Mode.borrowed)));
}

function patternAdopts(pattern: Pattern, matched: Type): boolean {
  if (pattern.kind === 'bind') return adopts(matched, pattern.variable.type);
  if (pattern.kind === 'test')
    return adopts(matched, pattern.test.target) || patternAdopts(pattern.item, pattern.test.target);
  if (pattern.kind === 'either') return pattern.alternatives.some((each) => patternAdopts(each, matched));
  if (pattern.kind === 'extractor') return patternAdopts(pattern.result, pattern.call.type);
  const types = pattern.kind === 'case' ? pattern.itemTypes : partsOf(unborrowed(matched));
  if (pattern.kind === 'case' && !isPart(matched) && types.some(tradesParts)) return true;
  return subpatterns(pattern).some((item, index) => types[index] && patternAdopts(item, types[index]));
}

export function mentionsParts(expr: Expr): boolean {
  const mentions = (type: Type): boolean => (modesOf(type) & Mode.subord) !== 0 || partsOf(type).some(mentions);
  const callsTie =
    expr.kind === 'method' && expr.target.type.kind === 'borrowed' && expr.callee.owner?.kind === 'trait';
  return callsTie || mixesOwners(expr) || mentions(expr.type) || childrenOf(expr).some(mentionsParts);
}
