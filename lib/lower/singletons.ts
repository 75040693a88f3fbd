/**
 * A module makes each of its cases without fields once, and knows that object by its address before it reads a tag.
 * Other modules and threads make their own, so the tag is still what decides.
 */
import { className } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { hasTrait } from '../types/members.ts';
import type { Nominal } from '../types/symbols.ts';
import { selfType } from '../types/type.ts';
import type { LoweringContext } from './builder.ts';

function hasSingleton({ module, optimises, copy }: LoweringContext, nominal: Nominal): boolean {
  const { syntax, fields, typeParams } = nominal;
  const isBare = syntax.kind === 'case' && fields.size + typeParams.length === 0 && !hasTrait(selfType(nominal), 'Id');
  return isBare && optimises && !copy && nominal.module === module;
}

const nameOf = (nominal: Nominal): string => `${className(nominal)}$only`;

export function singletonOf(context: LoweringContext, nominal: Nominal): ir.Expr | undefined {
  if (!hasSingleton(context, nominal)) return undefined;
  return { kind: 'global', home: { kind: 'here' }, name: nameOf(nominal), nonNull: true };
}

export function defineSingleton(context: LoweringContext, nominal: Nominal): ir.Definition[] {
  if (!hasSingleton(context, nominal)) return [];
  const callee: ir.Expr = { kind: 'global', home: { kind: 'here' }, name: className(nominal) };
  const value: ir.Expr = { kind: 'new', callee, args: [] };
  return [{ kind: 'constant', name: nameOf(nominal), value, isExported: false, span: nominal.syntax.name.span }];
}
