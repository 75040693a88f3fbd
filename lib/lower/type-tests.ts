/** Type patterns and casts, and what a class offers to them. */
import { evidenceName, typeId } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { areConjoined, traitsOf } from '../types/members.ts';
import { Mode } from '../types/modes.ts';
import { showType } from '../types/show.ts';
import type { Nominal } from '../types/symbols.ts';
import type { ExprOf, TypeTest } from '../types/tree.ts';
import { contains, isClass, isString, membersOf, type ObjectType, selfType, type Type } from '../types/type.ts';
import type { Builder } from './builder.ts';
import { globalClass } from './calls.ts';
import { descriptorOf } from './descriptors.ts';
import { value } from './expressions.ts';

const all = (tests: readonly ir.Expr[]): ir.Expr => tests.reduce((left, right) => ir.binary('&&', left, right));

/** @param subject The test mentions it several times, so it must have no effect. */
export function lowerTest(builder: Builder, { subject: known, target, by }: TypeTest, subject: ir.Expr): ir.Expr {
  if (by === 'descriptor') return ir.binary('===', descriptorOf(builder, known), descriptorOf(builder, target));
  const { stringClass } = builder.context;
  const isOfString = ({ nominal }: ObjectType): boolean =>
    stringClass.inclusions.some(({ type }) => type.nominal === nominal);
  const mayBeString = membersOf(known).some(
    (member) => isString(member) || (!isClass(member) && traitsOf(member).every(isOfString)),
  );
  const object = mayBeString ? ir.call(globalClass(stringClass, '$box'), [subject]) : subject;
  const isInstance = ({ nominal, args }: ObjectType): ir.Expr =>
    all([
      ir.primitive(by === 'view' ? 'offersType' : 'hasType', [object, ir.constant(typeId(nominal))]),
      ...nominal.typeParams.flatMap((param, index) => {
        if (!param.retention) return [];
        const held =
          nominal.kind === 'class'
            ? ir.member(subject, evidenceName(param, 'type'))
            : ir.call(ir.member(subject, evidenceName(param, 'type', nominal)), []);
        return [ir.binary('===', held, descriptorOf(builder, args[index]!))];
      }),
    ]);
  const passes = (wanted: Type): ir.Expr => {
    if (wanted.kind === 'param') return ir.primitive('offersDescribedType', [object, descriptorOf(builder, wanted)]);
    if (isString(wanted))
      return ir.binary('===', { kind: 'unary', operator: 'typeof', operand: subject }, ir.constant('string'));
    return all((isClass(wanted) ? [wanted] : traitsOf(wanted)).map(isInstance));
  };
  return membersOf(target)
    .map(passes)
    .reduce((left, right) => ir.binary('||', left, right));
}

/** A cast that faults if its test fails. `null` passes, since it has every reference type. */
export function lowerCast(builder: Builder, { value: operand, span }: ExprOf<'convert'>, test: TypeTest): ir.Expr {
  const subject = builder.stable(value(builder, operand), 'subject');
  const passes = lowerTest(builder, test, subject);
  const isFine =
    test.by === 'descriptor' || subject.nonNull ? passes : ir.binary('||', ir.binary('===', subject, ir.NULL), passes);
  return ir.conditional(
    isFine,
    subject,
    ir.primitive('castFailed', [subject, ir.constant(showType(test.target)), builder.site(span)], span),
  );
}

/**
 * The types that a reference to an object of the class may be narrowed to, if they are not all that it has. A linear
 * object that can be split offers none, because its other traits may be in other hands.
 */
export function offeredTypes(nominal: Nominal): ObjectType[] | undefined {
  const { inclusions, modes } = nominal;
  const self = selfType(nominal);
  const canSplit =
    modes & Mode.linear &&
    inclusions.some((a) => inclusions.some((b) => areConjoined(self, a.type.nominal, b.type.nominal)));
  if (canSplit) return [];
  const shown = inclusions.filter(({ isPrivate }) => !isPrivate);
  return shown.length < inclusions.length ? [self, ...shown.map(({ type }) => type)] : undefined;
}

/** The descriptors of those of an object's types that have `dynamic` type arguments. */
export function describedTypes(context: Pick<Builder, 'evidence'>, nominal: Nominal): ir.Expr[] {
  const types = offeredTypes(nominal) ?? [selfType(nominal), ...nominal.inclusions.map(({ type }) => type)];
  const isKept = (type: ObjectType): boolean =>
    type.args.length > 0 &&
    type.nominal.typeParams.every(({ retention }) => retention) &&
    !contains(type, (part) => part.kind === 'param' && !part.param.retention);
  return types.filter(isKept).map((type) => descriptorOf(context, { ...type, given: 0 }));
}
