/** What the form of a loop says about the number of its iterations. A wrong guess costs only time. */
import { isLoop } from '../../types/expression-kinds.ts';
import type { Variable } from '../../types/symbols.ts';
import { type Expr, someExpr, walk, withoutConversion } from '../../types/tree.ts';
import { isInteger } from '../../types/type.ts';
import type { Loop } from './loops.ts';

/** How often an integer can be halved. */
export const HALVINGS = 64;
/** With this many iterations, the first is a negligible part of a loop. */
const MANY = 64;

function constantOf(given: Expr): number | undefined {
  const expr = withoutConversion(given);
  if (expr.kind === 'call' && expr.callee.syntax.isConstant && expr.callee.body?.kind === 'constant')
    return constantOf(expr.callee.body);
  return expr.kind === 'constant' && typeof expr.value === 'bigint' ? Number(expr.value) : undefined;
}

const mentions = (expr: Expr, variable: Variable): boolean =>
  someExpr(expr, (part) => part.kind === 'variable' && part.variable === variable);

function isHalving(operator: string | undefined, operand: Expr): boolean {
  return (constantOf(operand) ?? 0) >= (operator === '/' ? 2 : operator === '>>' ? 1 : Infinity);
}

/** Whether a loop moves towards its end only by halving: a binary search, a loop over digits, or one up a heap. */
export function halves(loop: Loop): boolean {
  if (loop.kind !== 'while') return false;
  const middles = new Set<Variable>();
  const isHalf = (given: Expr): boolean => {
    const expr = withoutConversion(given);
    if (expr.kind === 'variable') return middles.has(expr.variable);
    if (expr.kind !== 'binary' || !isInteger(expr.type)) return false;
    const { operator, left, right } = expr;
    if (operator !== '+' && operator !== '-') return isHalving(operator, right);
    return isHalf(left) || (operator === '+' && isHalf(right));
  };
  const steps: boolean[] = [];
  walk(loop.body, (expr) => {
    if (expr.kind === 'declare' && isHalf(expr.value)) for (const variable of expr.variables) middles.add(variable);
    if (expr.kind !== 'assign' || expr.target.kind !== 'variable') return true;
    const { target, operator, value } = expr;
    if (withoutConversion(value).kind === 'constant' && !operator) return true;
    if (mentions(loop.condition, target.variable))
      steps.push(operator ? isInteger(target.type) && isHalving(operator, value) : isHalf(value));
    return true;
  });
  return steps.length > 0 && steps.every(Boolean);
}

/** An integer as a variable, if it has one, plus a constant. */
function offsetOf(given: Expr): { readonly from?: Variable; readonly by: number } | undefined {
  const expr = withoutConversion(given);
  if (expr.kind === 'variable') return { from: expr.variable, by: 0 };
  if (expr.kind === 'binary' && (expr.operator === '+' || expr.operator === '-')) {
    const [left, right] = [offsetOf(expr.left), constantOf(expr.right)];
    return left && right !== undefined
      ? { ...left, by: left.by + (expr.operator === '+' ? right : -right) }
      : undefined;
  }
  const by = constantOf(expr);
  return by === undefined ? undefined : { by };
}

/** It ignores a step, so there may be fewer. */
export function constantTrips(loop: Loop): number | undefined {
  if (loop.kind !== 'for') return loop.kind === 'repeat' ? constantOf(loop.times) : undefined;
  const { source } = loop;
  if (source.kind === 'array') return source.items.length;
  if (source.kind !== 'operation' || source.operation !== 'range') return undefined;
  const [start, stop] = source.args.map(offsetOf);
  return start && stop && start.from === stop.from ? stop.by - start.by + 1 : undefined;
}

/**
 * Whether an innermost loop is likely to run many times for each run of the loop around it. One that uses the outer
 * counter goes through a row of a table, whereas one that does not may be all the work of a few rounds.
 */
export function isRepeatedOften(loop: Loop, outer: Loop): boolean {
  if (outer.kind === 'while' || someExpr(loop.body, isLoop)) return false;
  const trips = constantTrips(outer);
  return trips === undefined ? mentions(loop, outer.variable) : trips >= MANY;
}
