/** Marks the calls that a recursion may pass through, for `optimise/heap-forms.ts`. */
import { blocks, getsBlockingClosure, OWN_PARAM } from '../analyse/blocking/effects.ts';
import { SHOWS, showsObjects } from '../analyse/recursion.ts';
import { placeOf, type Span } from '../diagnostics/source.ts';
import type * as ir from '../ir/ir.ts';
import type { Expr } from '../types/tree.ts';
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
