/** The code that tells the runtime who has the linear fields of a shared case (`rt/values/cases.ts`). */
import type { Span } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import { isLinear } from '../types/modes.ts';
import type { Variable } from '../types/symbols.ts';
import { type Expr, type Pattern, someExpr } from '../types/tree.ts';
import { contains, type Type, unborrowed } from '../types/type.ts';
import type { Builder } from './builder.ts';

/** Variables whose values a case keeps, each with the object of that case. */
export type Kept = readonly (readonly [Variable, ir.Expr])[];

/** Those of a clause's variables that its guard or its body uses. */
export function keptIn(kept: Kept, code: Expr): Kept {
  return kept.filter(([variable]) => someExpr(code, (expr) => expr.kind === 'variable' && expr.variable === variable));
}

export function holding(builder: Builder, kept: Kept, build: () => void): void {
  if (kept.length === 0) return build();
  const holds = kept.reduce(
    (chain, [variable, holder]) => withHold(chain, holder, builder.lookup(variable), variable.type),
    ir.NULL,
  );
  const held = builder.stable(holds, 'held');
  const body = builder.block(() => {
    for (const [variable] of kept)
      if (variable.keptByCase === 'viewed') give(builder, builder.lookup(variable), variable.span, true);
    build();
  });
  builder.push({ kind: 'try', body, cleanup: [{ kind: 'run', value: ir.primitive('releaseFields', [held]) }] });
}

/** Adds a value to a chain of holds. The items of a tuple are held one by one, since they can be given away so. */
export function withHold(chain: ir.Expr, holder: ir.Expr, value: ir.Expr, declared: Type): ir.Expr {
  const type = unborrowed(declared);
  if (type.kind !== 'tuple') {
    const isCertain = isLinear(type) && !contains(type, ({ kind }) => kind === 'param' || kind === 'union');
    return ir.primitive('holdField', [chain, holder, value, ir.constant(isCertain)]);
  }
  return type.items.reduce(
    (earlier, item, index) =>
      withHold(earlier, holder, { kind: 'index', object: value, index: ir.constant(index) }, item),
    chain,
  );
}

/**
 * Notes that a pattern reads what can change in a linear case, which `holder` keeps. A variable for a linear field is
 * held by its clause instead.
 */
export function lookInto(builder: Builder, holder: ir.Expr, inner: ir.Expr, pattern: Pattern & { kind: 'case' }): void {
  const readsChangeable = [...pattern.nominal.fields.values()].some(({ mutable, type }, index) => {
    const { kind } = pattern.items[index]!;
    return mutable && kind !== 'wildcard' && !(kind === 'bind' && isLinear(type));
  });
  if (readsChangeable) builder.deliver(ir.primitive('lookInto', [holder, inner]), 'drop');
}

export function give(builder: Builder, value: ir.Expr, span: Span, isView = false): void {
  builder.deliver(ir.primitive('giveField', [value, ir.constant(isView), builder.site(span)]), 'drop');
}

/** @param place A field of a case, or an item of a tuple in one, that is being consumed. */
export function take(builder: Builder, place: ir.Expr, value: ir.Expr, span: Span): void {
  builder.deliver(ir.primitive('takeField', [caseOf(place), value, builder.site(span)]), 'drop');
}

export function caseOf(place: ir.Expr): ir.Expr {
  return place.kind === 'index' ? caseOf(place.object) : place.kind === 'member' ? place.object : place;
}
