/** Finds where generic code can see the zero value that a `consume` leaves behind. */
import type { Variable } from './symbols.ts';
import { childrenOf, type Expr } from './tree.ts';
import type { Type } from './type.ts';

/** The types of the places that a body consumes, except variables that it never mentions again. */
export function emptiedTypes(body: Expr): Type[] {
  const types: Type[] = [];
  const emptied = new Set<Variable>();
  const visit = (expr: Expr, inLoop: boolean): void => {
    if (expr.kind === 'variable' && emptied.has(expr.variable)) types.push(expr.variable.type);
    const repeats = inLoop || expr.kind === 'while' || expr.kind === 'repeat' || expr.kind === 'for';
    for (const child of childrenOf(expr)) visit(child, repeats);
    if (expr.kind !== 'consume') return;
    if (expr.place.kind === 'variable' && !inLoop) emptied.add(expr.place.variable);
    else types.push(expr.type);
  };
  visit(body, false);
  return types;
}
