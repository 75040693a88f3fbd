/**
 * What JavaScript gives is checked against its TypeScript type, which may be wrong. That check is left out where the
 * program does not rely on the type: where it drops the value, or takes it as a `JsValue`.
 */
import { childrenOf, type Expr } from '../tree.ts';
import { type Type, UNIT } from '../type.ts';
import { filtered, type Script } from './code.ts';
import { JS_VALUE } from './script.ts';

/** The forms whose type is TypeScript's claim, and not one that the program has asked for. */
const CLAIMED: readonly Script['kind'][] = ['export', 'member', 'bound', 'call', 'new', 'index', 'apply'];

function isClaimed(expr: Expr): boolean {
  return expr.kind === 'script' && expr.type.kind !== 'never' && CLAIMED.includes(expr.code.kind);
}

/** Has a promise that comes straight from JavaScript give its value as another type. */
export function promising(future: Expr, item: Type): Expr | undefined {
  if (future.kind !== 'script' || future.type.kind !== 'future') return undefined;
  return isClaimed(future) || future.code.kind === 'operand'
    ? { ...future, ...filtered('promiseOf', future), type: { kind: 'future', item } }
    : undefined;
}

/** Has a value that comes straight from JavaScript, or from `get` of its promise, enter as another type. */
export function retyped(expr: Expr, type: Type): Expr | undefined {
  if (isClaimed(expr)) return { ...expr, type };
  const source = expr.kind === 'operation' && expr.operation === 'get' && promising(expr.args[0]!, type);
  return source ? { ...expr, args: [source], type } : undefined;
}

/** The expression with `()` for its value, if that value may come straight from JavaScript. */
export function ignoring(expr: Expr, discard: (part: Expr) => Expr): Expr | undefined {
  // A promise remains a future, so that its failure is reported as that of any other.
  const future = promising(expr, JS_VALUE);
  if (future) return { kind: 'convert', value: future, type: UNIT, span: expr.span };
  return retyped(expr, UNIT) ?? withEnds(expr, UNIT, discard);
}

/** Converts each part that may give an expression its value, if one of them comes straight from JavaScript. */
export function withEnds(expr: Expr, type: Type, convert: (part: Expr) => Expr): Expr | undefined {
  if (expr.type.kind === 'unit' || !endsInJavaScript(expr)) return undefined;
  const inner = <Part extends { readonly body: Expr }>(part: Part): Part => ({ ...part, body: convert(part.body) });
  if (expr.kind === 'block') return { ...expr, body: expr.body.with(-1, convert(expr.body.at(-1)!)), type };
  if (expr.kind === 'borrow') return { ...inner(expr), type };
  if (expr.kind === 'just') return convert(expr.item);
  if (expr.kind === 'match') return { ...expr, clauses: expr.clauses.map(inner), type };
  if (expr.kind === 'try') return { ...inner(expr), handlers: expr.handlers.map(inner), type };
  if (expr.kind !== 'if') return undefined;
  return { ...expr, branches: expr.branches.map(inner), otherwise: convert(expr.otherwise), type };
}

export function endsInJavaScript(expr: Expr): boolean {
  return retyped(expr, UNIT) !== undefined || endsOf(expr).some(endsInJavaScript);
}

/** The parts of an expression that may give it its value. */
function endsOf(expr: Expr): readonly Expr[] {
  if (expr.kind === 'block' || expr.kind === 'borrow' || expr.kind === 'just') return childrenOf(expr).slice(-1);
  if (expr.kind === 'if') return [...expr.branches.map(({ body }) => body), expr.otherwise];
  if (expr.kind === 'match') return expr.clauses.map(({ body }) => body);
  return expr.kind === 'try' ? [expr, ...expr.handlers].map(({ body }) => body) : [];
}
