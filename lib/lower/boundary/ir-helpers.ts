/** Constructors for the IR that converters and signatures share. */
import { evidenceOf } from '../../analyse/evidence.ts';
import type { Evidence } from '../../analyse/mangle.ts';
import * as ir from '../../ir/ir.ts';
import { type TypeParam } from '../../types/symbols.ts';
import type { Type } from '../../types/type.ts';
import { descriptorOf } from '../descriptors.ts';
import { evidenceFor } from '../values.ts';

/** Finds the converter for a type parameter. */
export type TypeArguments = (param: TypeParam) => ir.Expr;

export const list = (items: readonly ir.Expr[]): ir.Expr => ({ kind: 'array', items });
export const texts = (...values: readonly (string | number | boolean)[]): ir.Expr[] => values.map(ir.constant);

export function record(entries: Readonly<Record<string, ir.Expr | undefined>>): ir.Expr {
  return {
    kind: 'object',
    entries: Object.entries(entries).flatMap(([key, value]) => (value ? [[key, value] as const] : [])),
  };
}

/** `(types) => …`, where `types` has a converter for each of the parameters. */
export function overTypes(params: readonly TypeParam[], build: (args: TypeArguments) => ir.Expr): ir.Expr {
  const local = { hint: 'types' };
  const find: TypeArguments = (param) =>
    params.includes(param)
      ? { kind: 'index', object: ir.read(local), index: ir.constant(params.indexOf(param)) }
      : unchanged();
  return ir.arrow(params.length > 0 ? [local] : [], build(find));
}

/** JavaScript gives no type arguments, so generic code gets evidence that suits any value. */
export function blankEvidence(params: readonly TypeParam[]): ir.Expr[] {
  const unknown = { evidence: () => ir.constant('_') };
  return evidenceOf(params).map(({ kind, param }) => {
    if (kind === 'type') return param.bound ? descriptorOf(unknown, param.bound) : unknown.evidence();
    return kind === 'show' ? ir.runtime('showPlain') : ir.UNDEFINED;
  });
}

/** The evidence for type arguments, which is blank where they mention a type parameter. */
export function knownEvidence(params: readonly TypeParam[], args: readonly Type[]): ir.Expr[] {
  const evidence = (_: TypeParam, kind: Evidence): ir.Expr | undefined =>
    kind === 'type' ? ir.constant('_') : kind === 'show' ? ir.runtime('showPlain') : undefined;
  return evidenceFor({ evidence }, params, args);
}

/** The type parameters for which a call from JavaScript takes any value. */
export function freeParams(params: readonly TypeParam[]): TypeParam[] {
  return params.filter(({ bound }) => !bound);
}

export function unchanged(): ir.Expr {
  return { kind: 'index', object: ir.primitive('unknowns', [ir.constant(1)]), index: ir.constant(0) };
}
