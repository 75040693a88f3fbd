/** Finds loop counters, whose arithmetic needs no check for overflow. */
import { writtenPlace } from '../types/expression-kinds.ts';
import type { Variable } from '../types/symbols.ts';
import { type Expr, walk } from '../types/tree.ts';

/** The values that an integer is proved to lie between, both safe as JavaScript numbers. */
export interface Bounds {
  readonly min: number;
  readonly max: number;
}

/** Counting this far in ones takes months, so a counter is taken never to get there. */
export const MAX_COUNT = 2 ** 52;

/** The `int` variables that only ever step by one, or are set to a small constant. */
export function findCounters(body: Expr): Map<Variable, Bounds> {
  const counters = new Map<Variable, Bounds>();
  const small = (expr: Expr): number | undefined =>
    expr.kind === 'constant' && typeof expr.value === 'bigint' && Math.abs(Number(expr.value)) < 2 ** 32
      ? Number(expr.value)
      : undefined;
  walk(body, (expr) => {
    if (expr.kind === 'declare') {
      const start = small(expr.value);
      if (start !== undefined && expr.value.type.kind === 'int')
        counters.set(expr.variables[0]!, { min: start, max: start });
    }
    const place = writtenPlace(expr);
    const bounds = place?.kind === 'variable' && counters.get(place.variable);
    if (!bounds) return true;
    const step = expr.kind === 'assign' ? stepOf(expr, place.variable) : undefined;
    const reached = step ? step * MAX_COUNT : expr.kind === 'assign' && !expr.operator ? small(expr.value) : undefined;
    if (reached === undefined) counters.delete(place.variable);
    else counters.set(place.variable, { min: Math.min(bounds.min, reached), max: Math.max(bounds.max, reached) });
    return true;
  });
  return counters;
}

function stepOf({ operator, value }: Expr & { kind: 'assign' }, variable: Variable): 1 | -1 | undefined {
  const isSelf =
    !operator && value.kind === 'binary' && value.left.kind === 'variable' && value.left.variable === variable;
  const [sign, amount] = isSelf ? [value.operator, value.right] : [operator, value];
  if (amount.kind !== 'constant' || amount.value !== 1n) return undefined;
  return sign === '+' ? 1 : sign === '-' ? -1 : undefined;
}
