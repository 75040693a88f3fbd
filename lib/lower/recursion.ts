/** Marks the calls that a recursion may pass through, for `optimise/heap-forms.ts`. */
import { blocks, type Fact, getsBlockingClosure, OWN_PARAM, takesClosures } from '../analyse/blocking/effects.ts';
import { SHOWS, showsObjects, type Tracking } from '../analyse/recursion.ts';
import { placeOf, type Span } from '../diagnostics/source.ts';
import type * as ir from '../ir/ir.ts';
import { type Expr, type ExprOf, withoutConversion } from '../types/tree.ts';
import type { Builder } from './builder.ts';

/** How a stack trace shows a call that is not on the engine's stack. */
export function frameAt({ callable: { name, owner, home } }: Builder, span: Span): string {
  const type = owner ?? home;
  return `${type ? `${type.name}.` : ''}${name} (${placeOf(span)})`;
}

/** @param call What `expr` has been lowered to. */
export function markRecursive(builder: Builder, expr: Expr, call: ir.Expr): ir.Expr {
  const { callable, effects, form } = builder;
  const { recursion } = builder.context;
  if (!recursion || form !== 'plain' || (call.kind !== 'call' && call.kind !== 'new')) return call;
  const causes = [...(effects.causes.get(expr) ?? []), ...(showsObjects(expr) ? [SHOWS] : [])];
  if (!causes.some((cause) => recursion.involves(cause === OWN_PARAM ? getsBlockingClosure(callable) : cause)))
    return call;
  const cycle = recursion.directCycleOf(blocks(callable), causes[0]!);
  return { ...call, recursive: { frame: frameAt(builder, expr.span), cycle } };
}

/** A function that only makes a call, as a step of a recursion that the program's author has not written. */
export function handingOn(params: readonly ir.Local[], call: ir.Expr): ir.Code {
  const value = call.kind === 'call' ? { ...call, recursive: { frame: '' } } : call;
  return { params, body: [{ kind: 'return', value }], isGenerator: false, tracking: { kind: 'none' } };
}

/**
 * A closure that only gives its parameters to a function, as `ascending[t]` does, stands for that function, and so leaves
 * the counting of the stack to it. Not so if the function is given closures, since it might then be this one's only caller.
 */
export function trackingOfClosure({ context }: Builder, closure: ExprOf<'closure'>, fact: Fact): Tracking | undefined {
  const tracking = context.recursion?.ofClosure(fact);
  const body = withoutConversion(closure.body);
  const onlyHandsOn =
    body.kind === 'call' &&
    !takesClosures(body.callee) &&
    body.args.every((arg) => withoutConversion(arg).kind === 'variable');
  return tracking && onlyHandsOn ? { kind: 'none' } : tracking;
}
