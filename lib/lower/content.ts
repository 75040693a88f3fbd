/** What the class of a record or a case says about its content, which rt/values/content.ts reads. */
import { className, fieldName, TAG } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { comparesByContent, hasIdentity, ownShow } from '../types/content.ts';
import { isShared } from '../types/expressions/cases.ts';
import { dataTypeOf, findMethod } from '../types/members.ts';
import { isLinear } from '../types/modes.ts';
import type { Nominal, TypeParam } from '../types/symbols.ts';
import { isString, selfType, type Type, unborrowed } from '../types/type.ts';
import type { Builder, LoweringContext } from './builder.ts';
import { heldLayout, layoutWith } from './layouts.ts';

/** These bits must match `Is` in rt/values/content.ts. */
const Is = { record: 1, identified: 2, selfShowing: 4, ordered: 8 };

/** A value of one of these types shows the same without a layout. */
const isEvident = (type: Type): boolean => ['int', 'uint', 'real', 'bool'].includes(type.kind) || isString(type);

export function contentMethods(scope: Pick<Builder, 'evidence'>, nominal: Nominal): ir.Method[] {
  const { syntax, fields } = nominal;
  if (!syntax.isRecord && syntax.kind !== 'case') return [];
  const self = selfType(nominal);
  const data = dataTypeOf(self);
  const flags =
    (syntax.isRecord ? Is.record : 0) |
    (hasIdentity(self) ? Is.identified : 0) |
    (ownShow(self) ? Is.selfShowing : 0) |
    (findMethod(self, 'compare')?.method.derived ? Is.ordered : 0);
  const rank = data?.nominal.methods.get('compare')?.derived ? data.nominal.cases.indexOf(nominal) : 0;
  if (flags + rank + fields.size === 0) return [];
  const lookUp = (param: TypeParam): ir.Expr => {
    const index = (data ?? self).args.findIndex((arg) => arg.kind === 'param' && arg.param === param);
    const [held, given] = [heldLayout(scope, param), index < 0 ? ir.UNDEFINED : ir.constant(index)];
    return held ? ir.binary('??', held, given) : given;
  };
  const described = [...fields.values()].map((field): ir.Expr => {
    const items = [ir.constant(field.name), layoutWith(field.type, lookUp), ir.constant(fieldName(field))];
    return {
      kind: 'array',
      items: items.slice(0, fieldName(field) !== field.name ? 3 : isEvident(field.type) ? 1 : 2),
    };
  });
  const value: ir.Expr = { kind: 'array', items: [ir.constant(flags), ir.constant(rank), ...described] };
  return [
    { kind: 'method', name: '$content', code: { params: [], body: [{ kind: 'return', value }], isGenerator: false } },
  ];
}

/** Values that nest deeper than this are left to the runtime, as those that contain themselves are. */
const MAX_FLAT_DEPTH = 4;

/** The record or the data type whose function compares the values of a type, if there is such a function. */
function flatNominal(type: Type, depth = 0): Nominal | undefined {
  const bare = unborrowed(type);
  if (bare.kind !== 'object' || depth >= MAX_FLAT_DEPTH) return undefined;
  const { nominal } = dataTypeOf(bare) ?? bare;
  const variants = nominal.syntax.isRecord ? [nominal] : nominal.cases;
  // The first packages of format 1 have data types, but no such functions.
  if (variants.length === 0 || (!nominal.syntax.isRecord && nominal.module.compiled?.package)) return undefined;
  const isFlatField = ({ type: field }: { type: Type }): boolean =>
    field.kind === 'maybe'
      ? isFlatField({ type: field.item })
      : isEvident(field) ||
        ['char', 'unit'].includes(field.kind) ||
        (field.kind === 'object' &&
          // Only the runtime's walk tells a case that its linear field is being read.
          !(isLinear(field) && isShared(nominal)) &&
          (dataTypeOf(field) ?? field).nominal !== nominal &&
          !!flatNominal(field, depth + 1));
  const isFlat = (each: Nominal): boolean =>
    each.typeParams.length === 0 && comparesByContent(selfType(each)) && [...each.fields.values()].every(isFlatField);
  return nominal.typeParams.length === 0 && variants.every(isFlat) ? nominal : undefined;
}

const equalityName = (nominal: Nominal): string => `${className(nominal)}$$equal`;

/** Two tuples of scalars are compared in place, if their items can be read in any order or not at all. */
function tupleEquality(items: readonly Type[], left: ir.Expr, right: ir.Expr): ir.Expr | undefined {
  const onlyReads = (side: ir.Expr): boolean => (side.kind === 'array' ? side.items : [side]).every(ir.isPath);
  if (!items.every((item) => isEvident(item) || item.kind === 'char') || ![left, right].every(onlyReads))
    return undefined;
  const itemOf = (side: ir.Expr, at: number): ir.Expr =>
    side.kind === 'array' ? side.items[at]! : { kind: 'index', object: side, index: ir.constant(at) };
  return allOf(items.map((_, at) => ir.binary('===', itemOf(left, at), itemOf(right, at))));
}

/** A comparison of two values field by field, if their type is simple enough to need nothing of the runtime. */
export function flatEquality(type: Type, left: ir.Expr, right: ir.Expr): ir.Expr | undefined {
  if (type.kind === 'tuple') return tupleEquality(type.items, left, right);
  const nominal = flatNominal(type);
  if (!nominal) return undefined;
  const home = { kind: 'module', id: nominal.module.id } as const;
  return ir.call({ kind: 'global', home, name: equalityName(nominal) }, [left, right]);
}

function fieldEquality(type: Type, left: ir.Expr, right: ir.Expr): ir.Expr {
  if (type.kind === 'real') return ir.primitive('sameScalar', [left, right]);
  if (type.kind !== 'maybe') return flatEquality(type, left, right) ?? ir.binary('===', left, right);
  const isSimple = type.item.kind !== 'real' && isEvident(type.item);
  return isSimple ? ir.binary('===', left, right) : ir.primitive('sameContent', [left, right]);
}

/**
 * It is a function of its own, so that V8 sees one class at each read, and a bundler can drop it. That of a data type comes
 * with its first case.
 */
export function defineEquality({ copy }: LoweringContext, defined: Nominal): ir.Definition[] {
  const self = selfType(defined);
  const isFirst = (dataTypeOf(self)?.nominal.cases[0] ?? defined) === defined;
  const nominal = isFirst && !copy && flatNominal(self);
  if (!nominal) return [];
  const params = [{ hint: 'a' }, { hint: 'b' }];
  const [a, b] = params.map((param) => ir.read(param)) as [ir.Expr, ir.Expr];
  const returning = (value: ir.Expr): ir.Stmt[] => [{ kind: 'return', value }];
  const sameFields = ({ fields }: Nominal): ir.Expr[] =>
    [...fields.values()].map((field) =>
      fieldEquality(field.type, ir.member(a, fieldName(field)), ir.member(b, fieldName(field))),
    );
  const isSame = ir.binary('===', a, b);
  const exist = [a, b].map((side) => ir.binary('!==', side, ir.NULL));
  const cases = nominal.cases
    .filter(({ fields }) => fields.size > 0)
    .map((each) => ({ value: each.name, body: returning(allOf(sameFields(each))) }));
  const body: ir.Stmt[] = nominal.syntax.isRecord
    ? returning(ir.binary('||', isSame, allOf([...exist, ...sameFields(nominal)])))
    : [
        ir.when(ir.not(allOf([...exist, ir.binary('===', ir.member(a, TAG), ir.member(b, TAG))])), returning(isSame)),
        ...(cases.length > 0 ? [{ kind: 'switch', subject: ir.member(a, TAG), cases } as const] : []),
        ...returning(ir.TRUE),
      ];
  return [
    { kind: 'function', name: equalityName(nominal), code: { params, body, isGenerator: false }, isExported: true },
  ];
}

/** A balanced tree, since later phases recurse and a record may have very many fields. */
function allOf(tests: readonly ir.Expr[]): ir.Expr {
  if (tests.length <= 16) return tests.reduce((left, right) => ir.binary('&&', left, right));
  const half = tests.length >> 1;
  return ir.binary('&&', allOf(tests.slice(0, half)), allOf(tests.slice(half)));
}
