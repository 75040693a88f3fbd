/** Estimates from a function's arguments how many items of arrays it will make, before it has run. */
import type { Callable, Variable } from '../types/symbols.ts';
import { childrenOf, type Expr } from '../types/tree.ts';
import { isInteger } from '../types/type.ts';

export type Size =
  | number
  /** The value of a parameter, or the length of the array that it holds. */
  | { readonly of: Variable; readonly isLength: boolean }
  | { readonly operator: '+' | '-' | '*' | '/'; readonly left: Size; readonly right: Size };

/** A bound on the terms of an estimate, whose variables are spelt out at each use. */
const MAX_STEPS = 200;

function lengthGiven(expr: Expr): Expr | undefined {
  if (expr.kind === 'operation' && expr.operation === 'newArray') return expr.args[0];
  return expr.kind === 'call' && expr.callee.module.isStandard && expr.callee.name === 'new_with_default'
    ? expr.args[0]
    : undefined;
}

/** Only what is made outside any branch counts. */
export function allocationSize({ params, body }: Callable): Size | undefined {
  const values = new Map<Variable, Expr>();
  let steps = 0;
  const combine = (operator: '+' | '-' | '*' | '/', left?: Size, right?: Size): Size | undefined =>
    left === undefined || right === undefined ? undefined : { operator, left, right };
  const valueOf = (expr: Expr, isLength = false): Size | undefined => {
    if (++steps > MAX_STEPS) return undefined;
    if (expr.kind === 'convert') return valueOf(expr.value, isLength);
    if (expr.kind === 'variable' && values.has(expr.variable)) return valueOf(values.get(expr.variable)!, isLength);
    const isGiven = expr.kind === 'variable' && params.some((each) => each === expr.variable);
    if (isGiven && (isLength || isInteger(expr.type))) return { of: expr.variable, isLength };
    if (isLength) return lengthGiven(expr) && valueOf(lengthGiven(expr)!);
    if (expr.kind === 'constant') return typeof expr.value === 'bigint' ? Number(expr.value) : undefined;
    if (expr.kind === 'call')
      return expr.callee.syntax.isConstant && expr.callee.body ? valueOf(expr.callee.body) : undefined;
    if (expr.kind === 'operation') return expr.operation === 'length' ? valueOf(expr.args[0]!, true) : undefined;
    if (expr.kind !== 'binary') return undefined;
    const { operator } = expr;
    const isArithmetic = operator === '+' || operator === '-' || operator === '*' || operator === '/';
    return isArithmetic ? combine(operator, valueOf(expr.left), valueOf(expr.right)) : undefined;
  };
  const tripsOf = (loop: Expr): Size | undefined => {
    if (loop.kind !== 'for') return loop.kind === 'repeat' ? valueOf(loop.times) : undefined;
    const { source } = loop;
    return source.kind === 'operation' && source.operation === 'range'
      ? combine('-', valueOf(source.args[1]!), valueOf(source.args[0]!))
      : valueOf(source, true);
  };
  const madeIn = (expr: Expr): Size | undefined => {
    if (expr.kind === 'if' || expr.kind === 'match' || expr.kind === 'while') return undefined;
    if (expr.kind === 'declare') for (const variable of expr.variables) values.set(variable, expr.value);
    const length = lengthGiven(expr);
    const parts = length ? [valueOf(length)] : childrenOf(expr).map(madeIn);
    const sum = parts.reduce((all, part) => combine('+', all, part) ?? all ?? part, undefined);
    return sum === undefined ? undefined : (combine('*', tripsOf(expr), sum) ?? sum);
  };
  return madeIn(body!);
}
