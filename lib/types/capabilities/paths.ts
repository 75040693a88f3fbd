/** Paths such as `a.b(0).c`, and the linear places that an expression's value comes from. */
import { excerpt } from '../../diagnostics/source.ts';
import { writtenPlace } from '../expression-kinds.ts';
import { isLinear } from '../modes.ts';
import { does } from '../operations.ts';
import type { Variable } from '../symbols.ts';
import { childrenOf, type Expr, type ExprOf, withoutConversion } from '../tree.ts';

/** Where a path starts. */
export type Root = Variable | 'this';

/** The expression of which a place is a part. */
export function baseOf(expr: Expr): Expr | undefined {
  switch (expr.kind) {
    case 'field':
      return expr.target;
    case 'index':
      return expr.array;
    case 'convert':
      return expr.value;
    case 'item':
    case 'operation':
      return wholeOf(expr);
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'format':
    case 'binary':
    case 'call':
    case 'method':
    case 'send':
    case 'invoke':
    case 'new':
    case 'closure':
    case 'declare':
    case 'assign':
    case 'consume':
    case 'borrow':
    case 'block':
    case 'if':
    case 'match':
    case 'while':
    case 'repeat':
    case 'for':
    case 'try':
    case 'break':
    case 'continue':
    case 'return':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return undefined;
  }
}

export function rootOf(expr: Expr): Root | undefined {
  const base = baseOf(expr);
  if (base) return rootOf(base);
  return expr.kind === 'variable' ? expr.variable : expr.kind === 'this' ? 'this' : undefined;
}

/** The first step of a path through which a second reference could reach the same place. */
export function aliasedStep(place: Expr): Expr | undefined {
  const base = baseOf(place);
  return base && (isLinear(base.type) ? aliasedStep(base) : base);
}

/** A place less the items of tuples at its end: the variable, field or item of an array that a write changes. */
export function slotOf(place: Expr): Expr {
  return place.kind === 'item' ? slotOf(place.tuple) : place;
}

/** The field that an assignment changes, be it the whole or an item of a tuple. */
export function writtenField(expr: Expr): ExprOf<'field'> | undefined {
  const place = writtenPlace(expr);
  const slot = place && slotOf(place);
  return slot?.kind === 'field' ? slot : undefined;
}

/** The expressions of which one gives the value. */
export function resultsOf(expr: Expr): Expr[] {
  const bare = withoutConversion(expr);
  return alternativesOf(bare)?.flatMap(resultsOf) ?? [bare];
}

/** The branches of an expression that gives the value of one of them. */
function alternativesOf(expr: Expr): readonly Expr[] | undefined {
  switch (expr.kind) {
    case 'block':
      return expr.body.slice(-1);
    case 'if':
      return [...expr.branches.map(({ body }) => body), expr.otherwise];
    case 'match':
      return expr.clauses.map(({ body }) => body);
    case 'try':
      return [expr, ...expr.handlers].map(({ body }) => body);
    // The value of a `borrow` block cannot be a loan, so there is nothing to look for in it.
    case 'borrow':
      return undefined;
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'format':
    case 'field':
    case 'index':
    case 'item':
    case 'operation':
    case 'binary':
    case 'convert':
    case 'call':
    case 'method':
    case 'send':
    case 'invoke':
    case 'new':
    case 'closure':
    case 'declare':
    case 'assign':
    case 'consume':
    case 'while':
    case 'repeat':
    case 'for':
    case 'break':
    case 'continue':
    case 'return':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return undefined;
  }
}

/** The tuple, future or stream that a value is read out of, and which goes on holding it. */
export function wholeOf(expr: Expr): Expr | undefined {
  if (expr.kind === 'item') return expr.tuple;
  return does(expr, 'projects') ? childrenOf(expr)[0] : undefined;
}

/** The linear places that a lent value consists of. */
export function lentPaths(expr: Expr): Expr[] {
  const bare = withoutConversion(expr);
  if (bare.kind === 'just') return lentPaths(bare.item);
  if (bare.kind === 'tuple') return bare.items.flatMap(lentPaths);
  const alternatives = alternativesOf(bare);
  if (alternatives) return lentByOneOf(alternatives);
  if (bare.kind === 'operation' && wholeOf(bare)) return lentPaths(bare.args[0]!);
  return isLinear(bare.type) && rootOf(bare) ? [bare] : [];
}

/** Only one alternative runs, so two that lend the same thing do not lend it twice. */
function lentByOneOf(alternatives: readonly Expr[]): Expr[] {
  const paths: Expr[] = [];
  for (const own of alternatives.map(lentPaths)) {
    const earlier = new Set(paths.map(({ span }) => excerpt(span)));
    const isTwice = new Set(own.map(rootOf)).size < own.length;
    paths.push(...own.filter(({ span }) => isTwice || !earlier.has(excerpt(span))));
  }
  return paths;
}
