/** What a call runs, and in which actor. */
import { ACTOR, CONFINED, modesOf } from '../types/modes.ts';
import type { Callable, Nominal } from '../types/symbols.ts';
import type { Expr, ExprOf } from '../types/tree.ts';
import { unborrowed } from '../types/type.ts';

/** Whether the objects of a class are actors, so that its `init` and the methods that others call run as messages. */
export function isActorClass({ modes }: Nominal): boolean {
  return (modes & ACTOR) !== 0;
}

/** Whether a call runs whichever implementation its receiver has. */
export function isVirtual({ target, callee }: ExprOf<'method' | 'send'>): boolean {
  const type = unborrowed(target.type);
  return callee.owner!.kind === 'trait' && !(type.kind === 'object' && type.nominal.kind === 'class');
}

/** Whether the closure of a `~~>` or `>>` has to run in the current actor. */
export function staysInActor({ type, args }: ExprOf<'operation'>): boolean {
  return [type, ...args.map((arg) => arg.type)].some((each) => modesOf(each) & CONFINED);
}

/** The callable that an expression is sure to call at once. */
export function directCallee(expr: Expr): Callable | undefined {
  if (expr.kind === 'new') return isActorClass(expr.nominal) ? undefined : expr.nominal.init;
  return expr.kind === 'call' || (expr.kind === 'method' && (expr.isSuper || !isVirtual(expr)))
    ? expr.callee
    : undefined;
}
