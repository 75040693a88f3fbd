/**
 * A subordinate value has no owner in its type. Its owner is the object on whose behalf the code runs: `this`, or for a
 * function or a subordinate object, the owner of the caller. So what leads to one must not pass between owners.
 */
import { traitsOf } from '../members.ts';
import { isActor, isContainer, Mode, modesOf } from '../modes.ts';
import { childrenOf, type Expr, type ExprOf, withoutConversion } from '../tree.ts';
import { partsOf, type Type, unborrowed } from '../type.ts';

/** Whether a value is a part of the current owner. One that is borrowed may be a part of any. */
export function isPart(type: Type): boolean {
  return (modesOf(type) & (Mode.subord | Mode.borrowed)) === Mode.subord;
}

/** Whether an object is the current one, or a part of it. */
export function isInside(target: Expr): boolean {
  return target.kind === 'this' || isPart(target.type);
}

/** Whether a type is or holds a closure that has state, and that takes or gives parts: it can keep them in that state. */
export function tradesParts(type: Type): boolean {
  const bare = unborrowed(type);
  if (bare.kind !== 'function') return !isActor(bare) && partsOf(bare).some(tradesParts);
  return (modesOf(type) & (Mode.local | Mode.borrowed)) !== 0 && partsOf(bare).some(leadsToParts);
}

export function leadsToParts(type: Type): boolean {
  return isPart(type) || tradesParts(type);
}

/** Whether generic code can reach the parts of a value, since a type argument of its class or of a trait stands for them. */
export function exposesParts(type: Type): boolean {
  if (type.kind === 'borrowed' || type.kind === 'union' || isContainer(type)) return partsOf(type).some(exposesParts);
  const views = [type, ...traitsOf(type)];
  return !isActor(type) && views.some((view) => view.kind === 'object' && view.args.some(leadsToParts));
}

/** Whether a closure can reach no parts but those that its caller gives it, so that any owner may call it. */
export function isNeutral({ captures, body }: ExprOf<'closure'>): boolean {
  const reachesParts = (expr: Expr): boolean => {
    const children = childrenOf(expr);
    const usesThis = children.some((child) => withoutConversion(child).kind === 'this');
    if (usesThis && (expr.kind === 'match' || [expr, ...children].some(({ type }) => leadsToParts(type)))) return true;
    return expr.kind === 'this' ? isPart(expr.type) : children.some(reachesParts);
  };
  return !captures.some(({ type }) => leadsToParts(type)) && !reachesParts(body);
}

/** Whether an argument is a closure through which its receiver could trade parts with the current owner. */
export function givesAway(arg: Expr): boolean {
  const bare = withoutConversion(arg);
  return bare.kind === 'closure' ? tradesParts(arg.type) && !isNeutral(bare) : tradesParts(bare.type);
}

/** A new case is given the type of its data, which need not show that one of its type arguments is subordinate. */
export function hidesPartsOfCase({ value, type }: ExprOf<'convert'>): boolean {
  return value.kind === 'new' && value.nominal.syntax.kind === 'case' && isPart(value.type) && !isPart(type);
}

/** Whether a type is or holds a `local` closure. Those are too common to note their captures, so no search can enter one. */
export function hidesParts(type: Type): boolean {
  if (type.kind === 'function') return (modesOf(type) & Mode.local) !== 0;
  return !isActor(type) && partsOf(type).some(hidesParts);
}
