/** The evidence by which values are compared, ordered and hashed. rt/values/comparison.ts describes and reads it. */
import { isActorClass } from '../analyse/dispatch.ts';
import { hasEvidence } from '../analyse/evidence.ts';
import { evidenceName, typeId } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import {
  comparedType,
  COMPARISON_METHODS,
  type ComparisonMethod,
  comparisonMethod,
  needsComparison,
  offers,
} from '../types/comparison.ts';
import { comparesByContent } from '../types/content.ts';
import { areConjoined, dataTypeOf, findMethod, traitsOf } from '../types/members.ts';
import { Mode, ownModes } from '../types/modes.ts';
import type { Nominal } from '../types/symbols.ts';
import type { Expr, ExprOf } from '../types/tree.ts';
import {
  isClass,
  isString,
  membersOf,
  type ObjectType,
  sameType,
  selfType,
  substitute,
  type Type,
  unborrowed,
} from '../types/type.ts';
import type { Builder } from './builder.ts';
import { flatEquality } from './content.ts';
import { layoutOf } from './layouts.ts';

/** These bits must match `Has` in rt/values/comparison.ts. */
const METHOD_BITS: Readonly<Record<ComparisonMethod, number>> = { compare: 1, eq: 2, get_hash: 4 };
const CONTENT_BIT = 8;
const DATA_BIT = 16;

export function comparisonOf(builder: Pick<Builder, 'evidence'>, type: Type): ir.Expr {
  const made = (form: string, parts: readonly Type[]): ir.Expr => ({
    kind: 'array',
    items: [ir.constant(form), ...parts.map((part) => comparisonOf(builder, part))],
  });
  switch (type.kind) {
    case 'borrowed':
    case 'maybe':
      return comparisonOf(builder, type.item);
    case 'tuple':
      return made('tuple', type.items);
    case 'array':
      return made('array', [type.item]);
    case 'range':
      return ir.constant('range');
    case 'param':
      return (
        (hasEvidence(type.param, 'comparison') ? builder.evidence(type.param, 'comparison') : undefined) ?? ir.UNDEFINED
      );
    case 'object':
    case 'composite':
    case 'union':
      return type.kind === 'object' && type.nominal.script ? ir.UNDEFINED : ir.constant(bitsOf(type));
    case 'int':
    case 'uint':
    case 'real':
    case 'bool':
    case 'char':
    case 'unit':
    case 'never':
    case 'null':
    case 'error':
    case 'future':
    case 'stream':
    case 'par':
    case 'function':
    case 'c':
      return ir.constant(0);
  }
}

function bitsOf(type: Type): number {
  if (isString(type)) return 0;
  const methods = COMPARISON_METHODS.reduce((bits, name) => bits | (offers(type, name) ? METHOD_BITS[name] : 0), 0);
  if (dataTypeOf(type)) return methods | CONTENT_BIT | DATA_BIT;
  return methods | (isClass(type) && !comparesByContent(type) ? 0 : CONTENT_BIT);
}

/** For an `==` on a type parameter, the test of whether that stands for a type which may be compared by content. */
export function mayCompareContent(builder: Builder, expr: ExprOf<'binary'>): ir.Expr | undefined {
  const type = comparedType(expr);
  const how = type && !builder.context.copy ? comparisonOf(builder, type) : undefined;
  // Evidence of any other form than a number differs from its bits too.
  return how && ir.isPath(how) ? ir.binary('!==', ir.binary('&', how, ir.constant(CONTENT_BIT - 1)), how) : undefined;
}

/** Whether the operands of `==` or `!=` are equal. */
export function areEqual(builder: Builder, expr: ExprOf<'binary'>, left: ir.Expr, right: ir.Expr): ir.Expr {
  const written = comparedType(expr);
  if (!written) return ir.binary('===', left, right);
  const { copy } = builder.context;
  const type = copy ? substitute(written, copy.bindings) : written;
  if (expr.movesOperand)
    return ir.primitive('equalAfterMove', [left, right, comparisonOf(builder, type), builder.site(expr.span)]);
  const widened = ({ type: side }: Expr): Type => dataTypeOf(unborrowed(side)) ?? unborrowed(side);
  const isOneType = sameType(widened(expr.left), widened(expr.right));
  const flat = isOneType && flatEquality(type, left, right);
  if (flat) return flat;
  const comparison = comparisonOf(builder, type);
  const isScalar = !needsComparison(type) && comparison.kind === 'constant' && comparison.value === 0;
  return isScalar ? ir.binary('===', left, right) : ir.primitive('equal', [left, right, comparison]);
}

/**
 * For each comparison method of a class, a method such as `compare$fits(other, argumentsAgree)`. It tells whether the
 * library may call that method through a type that does not show it, as a program could after a cast.
 */
export function fitsMethods(scope: Pick<Builder, 'evidence'>, nominal: Nominal): ir.Method[] {
  const self = selfType(nominal);
  const names = isActorClass(nominal) ? [] : COMPARISON_METHODS.filter((name) => findMethod(self, name));
  return names.map((name) => {
    const params = name === 'get_hash' ? [] : [{ hint: 'other' }, { hint: 'argumentsAgree' }];
    const found = comparisonMethod(self, name);
    let value = ir.constant(false);
    if (found && isHarmless(nominal, name))
      value = found.other ? accepts(scope, found.other, ir.read(params[0]!), ir.read(params[1]!)) : ir.TRUE;
    return {
      kind: 'method',
      name: `${name}$fits`,
      code: { params, body: [{ kind: 'return', value }], isGenerator: false },
    };
  });
}

/**
 * Whether every reference to an object of the class has the right to call a method. A linear object may have been frozen
 * or split, so the method must be of a `read` trait; and if it can be split, of one that sees nothing change.
 */
function isHarmless(nominal: Nominal, name: string): boolean {
  if (!(nominal.modes & Mode.linear)) return true;
  const self = selfType(nominal);
  const traits = nominal.inclusions.map(({ type }) => type);
  const isApart = (a: ObjectType, b: ObjectType): boolean => areConjoined(self, a.nominal, b.nominal);
  const canSplit = traits.some((a) => traits.some((b) => isApart(a, b)));
  const isRead = (trait: ObjectType): boolean => ownModes(trait) === Mode.read;
  return traits.some(
    (trait) =>
      trait.nominal.methods.has(name) &&
      isRead(trait) &&
      (!canSplit || traits.every((other) => isRead(other) || isApart(trait, other))),
  );
}

/** Tests whether an object of a generic type was made with these type arguments, if it keeps their layouts. */
function hasArguments(scope: Pick<Builder, 'evidence'>, { nominal, args }: ObjectType, other: ir.Expr): ir.Expr {
  if (!nominal.typeParams.every(({ isDisplayed }) => isDisplayed)) return ir.constant(false);
  const tests = nominal.typeParams.map((param, index) => {
    const kept = ir.member(other, evidenceName(param, 'layout', nominal.kind === 'trait' ? nominal : undefined));
    const held = nominal.kind === 'trait' ? ir.binary('&&', kept, ir.call(kept, [])) : kept;
    return ir.primitive('sameLayout', [held, layoutOf(scope, args[index]!)]);
  });
  return tests.reduce((left, right) => ir.binary('&&', left, right));
}

/** Tests whether an object can be passed for a parameter. */
function accepts(scope: Pick<Builder, 'evidence'>, parameter: Type, other: ir.Expr, argumentsAgree: ir.Expr): ir.Expr {
  const givesNoRight = (type: ObjectType): boolean =>
    ownModes(type) === Mode.read || (!(ownModes(type) & Mode.linear) && type.nominal.modes === ownModes(type));
  const tests = membersOf(unborrowed(parameter)).flatMap((member) => {
    const wanted = isClass(member) ? [member] : member.kind === 'param' ? [] : traitsOf(member);
    if (wanted.length === 0 || !wanted.every(givesNoRight)) return [];
    const parts = wanted.map(({ nominal }) => ir.primitive('offersType', [other, ir.constant(typeId(nominal))]));
    for (const generic of wanted.filter(({ args }) => args.length > 0))
      parts.push(ir.binary('||', argumentsAgree, hasArguments(scope, generic, other)));
    return [parts.reduce((left, right) => ir.binary('&&', left, right))];
  });
  return tests.length === 0 ? ir.constant(false) : tests.reduce((left, right) => ir.binary('||', left, right));
}
