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

/** Reading a property is several times slower at a place where V8 has seen more classes than this. */
const MAX_CLASSES = 4;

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

/**
 * The tag of an object of one of these cases. Singletons are tested by address first, if that leaves the read of `tag`
 * no more than `MAX_CLASSES` classes to see.
 */
export function tagAmong(
  context: LoweringContext,
  cases: ReadonlySet<Nominal>,
  subject: ir.Expr,
  tag: ir.Expr,
): ir.Expr {
  const singles = [...cases].filter((each) => hasSingleton(context, each));
  const excess = cases.size - MAX_CLASSES;
  if (excess <= 0 || excess > Math.min(singles.length, MAX_CLASSES)) return tag;
  return singles
    .slice(0, excess)
    .reduceRight(
      (rest, each) =>
        ir.conditional(ir.binary('===', subject, singletonOf(context, each)!), ir.constant(each.name), rest),
      tag,
    );
}
