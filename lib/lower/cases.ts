/** The code that tells the runtime who has the linear fields of a shared case (`rt/values/cases.ts`). */
import type { Span } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import type { Variable } from '../types/symbols.ts';
import { boundVariables, type Clause, type Expr, someExpr } from '../types/tree.ts';
import type { Builder } from './builder.ts';

/** The variables of a clause that its guard or its body uses while a case keeps their values. */
export function keptIn({ pattern }: Clause, code: Expr): Variable[] {
  const isUsed = (variable: Variable): boolean =>
    someExpr(code, (expr) => expr.kind === 'variable' && expr.variable === variable);
  return boundVariables(pattern).filter((variable) => variable.keptByCase && isUsed(variable));
}

export function holding(builder: Builder, variables: readonly Variable[], build: () => void): void {
  if (variables.length === 0) return build();
  const items = variables.map((variable) => builder.lookup(variable));
  const held = builder.stable(ir.primitive('holdFields', [{ kind: 'array', items }]), 'held');
  const body = builder.block(() => {
    for (const variable of variables)
      if (variable.keptByCase === 'viewed') give(builder, builder.lookup(variable), variable.span, true);
    build();
  });
  builder.push({ kind: 'try', body, cleanup: [{ kind: 'run', value: ir.primitive('releaseFields', [held]) }] });
}

export function give(builder: Builder, value: ir.Expr, span: Span, isView = false): void {
  builder.deliver(ir.primitive('giveField', [value, ir.constant(isView), builder.site(span)]), 'drop');
}
