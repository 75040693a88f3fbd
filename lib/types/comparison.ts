/** What a type says about how its values are compared, ordered and hashed. */
import { comparesByContent } from './content.ts';
import { findMethod } from './members.ts';
import { isActor } from './modes.ts';
import { isSubtype } from './subtype.ts';
import type { Callable } from './symbols.ts';
import { type Expr, type ExprOf, withoutConversion } from './tree.ts';
import { bindingsOf, isInteger, membersOf, substitute, type Type, unborrowed } from './type.ts';

/** The methods that the library's order and hash tables call, whether or not a class lists the trait that has them. */
export const COMPARISON_METHODS = ['compare', 'eq', 'get_hash'] as const;
export type ComparisonMethod = (typeof COMPARISON_METHODS)[number];

/** A type's method of that name, private or not, if it has the right form. `other` is the type of its parameter, if it has one. */
export function comparisonMethod(
  type: Type,
  name: ComparisonMethod,
): { method: Callable; other: Type | undefined } | undefined {
  const seen = type.kind === 'object' ? { ...type, isInside: true } : type;
  const found = isActor(seen) ? undefined : findMethod(seen, name);
  if (!found) return undefined;
  const { method } = found;
  const { params, typeParams, syntax } = method;
  const bindings = bindingsOf(found.owner);
  const result = substitute(method.result, bindings);
  const fits =
    !syntax.isStream &&
    typeParams.length === 0 &&
    params.length === (name === 'get_hash' ? 0 : 1) &&
    (name === 'eq' ? result.kind === 'bool' : isInteger(result)) &&
    (name !== 'get_hash' || findMethod(seen, 'hash_equals')?.method.params.length === 1);
  return fits ? { method, other: params[0] && substitute(params[0].type, bindings) } : undefined;
}

/** Whether the method can be called on any value of the type, with any other. */
export function offers(type: Type, name: ComparisonMethod): boolean {
  const found = comparisonMethod(type, name);
  return found !== undefined && (!found.other || isSubtype(type, found.other));
}

/** Whether JavaScript's `===` may be wrong for values of a type. */
export function needsComparison(type: Type): boolean {
  const bare = unborrowed(type);
  if (bare.kind === 'maybe') return needsComparison(bare.item);
  return ['tuple', 'range', 'param'].includes(bare.kind) || membersOf(bare).some(comparesByContent);
}

/** The type that says how the operands of `==` or `!=` are compared, unless `===` does it. */
export function comparedType({ operator, left, right }: ExprOf<'binary'>): Type | undefined {
  const isLiteral = (side: Expr): boolean => ['nothing', 'constant'].includes(withoutConversion(side).kind);
  if ((operator !== '==' && operator !== '!=') || isLiteral(left) || isLiteral(right)) return undefined;
  return [left.type, right.type].find(needsComparison);
}

/** Whether a function is the library's way to ask for the comparison of its type argument. */
export function isComparisonQuery({ module, syntax }: Callable): boolean {
  return module.isStandard && syntax.extern?.exportName === 'comparisonOf';
}
