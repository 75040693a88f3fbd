/** The types whose JSON a call needs: that of `to_json` or `from_json`, or those that a template's copy will use. */
import type { Module } from '../../resolve/module.ts';
import { allTypeParams, type Callable, type Nominal, type TypeParam } from '../symbols.ts';
import { callablesIn, canTravel, isTemplateParam } from '../templates.ts';
import { type Expr, walk } from '../tree.ts';
import { contains, sameTypes, substitute, type Substitution, type Type } from '../type.ts';
import { type Direction, jsonDirection } from './forms.ts';

/** A template that uses itself at a larger type would be copied without end. Past these, the shared version is used. */
export const MAX_COPIES = 256;
export const MAX_TEMPLATE_PARTS = 32;

export interface JsonUse {
  readonly direction: Direction;
  readonly type: Type;
  /** The template that is called, if the use is inside one. */
  readonly through?: string;
  /** Set if a template on the way is not copied: it completes "`name` …". */
  readonly shared?: { readonly name: string; readonly reason: string };
}

interface TemplateCall {
  readonly original: Callable | Nominal;
  readonly bindings: Substitution;
}

export function templateCall(expr: Expr): TemplateCall | undefined {
  if (expr.kind !== 'new' && !('callee' in expr)) return undefined;
  const original = expr.kind === 'new' ? expr.nominal : expr.callee;
  const params = expr.kind === 'new' ? expr.nominal.typeParams : allTypeParams(expr.callee);
  if (!params.some(isTemplateParam)) return undefined;
  const pairs = params.map((param, index): [TypeParam, Type] => [param, expr.typeArgs[index]!]);
  return { original, bindings: new Map(pairs.filter(([param]) => isTemplateParam(param))) };
}

/**
 * If some use is in a template that is not copied, only that one is given.
 * @param home The module whose code has the call, and so gets the copies.
 */
export function jsonUsesOf(call: Expr, home: Module): JsonUse[] {
  if (!(call.kind === 'call' && jsonDirection(call.callee)) && !templateCall(call)) return [];
  const uses: JsonUse[] = [];
  const seen: { original: Callable | Nominal; types: Type[] }[] = [];
  const visit = (expr: Expr, outer: Substitution, route: Pick<JsonUse, 'through' | 'shared'>): void => {
    const direction = expr.kind === 'call' && jsonDirection(expr.callee);
    if (direction) {
      const written = expr.typeArgs[0]!;
      // What does not depend on a template's arguments is a use of the template's own.
      if (expr === call || contains(written, (part) => part.kind === 'param' && outer.has(part.param)))
        uses.push({ ...route, direction, type: substitute(written, outer) });
    }
    const found = templateCall(expr);
    if (!found) return;
    const { original } = found;
    const bindings = new Map([...found.bindings].map(([param, type]) => [param, substitute(type, outer)]));
    const types = [...bindings.values()];
    const isEnough = route.shared !== undefined || seen.length > MAX_COPIES;
    if (seen.some((each) => each.original === original && (isEnough || sameTypes(each.types, types)))) return;
    seen.push({ original, types });
    const reason = seen.length > MAX_COPIES ? 'is used with too many types' : whyShared(expr, original, types, home);
    const inner = {
      through: route.through ?? original.name,
      shared: route.shared ?? (reason ? { name: original.name, reason } : undefined),
    };
    for (const { body } of callablesIn(original)) if (body) walk(body, (each) => void visit(each, bindings, inner));
  };
  visit(call, new Map(), {});
  const shared = uses.find((use) => use.shared);
  return shared ? [shared] : uses;
}

function whyShared(expr: Expr, original: Callable | Nominal, types: readonly Type[], home: Module): string | undefined {
  let parts = 0;
  if (expr.kind === 'send') return 'is sent as a message';
  if ('owner' in original && original.owner?.kind === 'trait') return 'is a method of a trait';
  if (original.module !== home && !canTravel(original)) return 'has JavaScript or C, and is in another module';
  if (types.some((type) => contains(type, () => ++parts > MAX_TEMPLATE_PARTS)))
    return `is given types of more than ${MAX_TEMPLATE_PARTS} parts`;
  return types.some((type) => contains(type, (part) => part.kind === 'param' && !isTemplateParam(part.param)))
    ? 'is given an erased type parameter'
    : undefined;
}
