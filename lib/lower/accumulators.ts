/**
 * Scalar replacement of the records that a loop makes anew from their last value, as in `sum = sum.plus(item)`. V8 drops the
 * allocation of an object that does not escape, unless that object goes round a loop. So the fields go round instead, and each
 * use puts the record together again, which nothing can tell since a record has no identity.
 */
import { fieldName } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { rewrite } from '../ir/rewrite.ts';
import { comparesByContent } from '../types/content.ts';
import type { Nominal, Variable } from '../types/symbols.ts';
import { type Expr, someExpr, walk, withoutConversion } from '../types/tree.ts';
import type { Builder } from './builder.ts';
import { globalClass } from './calls.ts';

/** More fields than this would not stay in registers. */
const MAX_FIELDS = 8;

function recordOf({ type }: Variable): Nominal | undefined {
  if (type.kind !== 'object' || !type.nominal.syntax.isRecord || !comparesByContent(type)) return undefined;
  return type.nominal.typeParams.length === 0 && type.nominal.fields.size <= MAX_FIELDS ? type.nominal : undefined;
}

const isUseOf = (expr: Expr, variable: Variable): boolean => expr.kind === 'variable' && expr.variable === variable;

/** Whether the loop only gives the variable new records, and otherwise only asks it things, so that none need be kept. */
function accumulates(loop: Expr, variable: Variable): boolean {
  const harmless = new Set<Expr>();
  return !someExpr(loop, (expr) => {
    if (expr.kind === 'field' || expr.kind === 'method') harmless.add(withoutConversion(expr.target));
    if (expr.kind === 'assign' && isUseOf(expr.target, variable)) {
      walk(expr, (part) => Boolean(harmless.add(part)));
      return expr.value.kind !== 'new' && !someExpr(expr.value, (part) => isUseOf(part, variable));
    }
    const seesVariables = ['closure', 'embed', 'embedC', 'consume', 'borrow'].includes(expr.kind);
    return seesVariables || (isUseOf(expr, variable) && !harmless.has(expr));
  });
}

/** Lowers a loop, and replaces each record that accumulates in it by its fields. */
export function withAccumulators(builder: Builder, loop: Expr, lower: () => void): void {
  const { callable, context } = builder;
  const assigned = new Set<Variable>();
  if (context.optimises)
    walk(loop, (expr) => {
      if (expr.kind === 'assign' && expr.target.kind === 'variable') assigned.add(expr.target.variable);
      return expr === loop || !['while', 'repeat', 'for'].includes(expr.kind);
    });
  // A handler or a tail call leaves the loop without passing its end, where the variable gets its value back.
  const accumulators = [...assigned].filter(
    (variable) =>
      recordOf(variable) &&
      builder.has(variable) &&
      !callable.params.some((param) => param === variable) &&
      accumulates(loop, variable) &&
      !someExpr(callable.body!, ({ kind }) => kind === 'try'),
  );
  const start = builder.out.length;
  lower();
  for (const variable of accumulators) replace(builder, builder.lookup(variable), recordOf(variable)!, start);
}

/** @param start Where the loop's statements begin. */
function replace(builder: Builder, variable: ir.Expr, record: Nominal, start: number): void {
  if (variable.kind !== 'local') return;
  const loop = builder.out.splice(start);
  const part = (name: string, value: ir.Expr): ir.Expr => builder.temporary(`${variable.local.hint}$${name}`, value);
  const names = [...record.fields.values()].map(fieldName);
  const [whole, exists] = [part('new', ir.NULL), part('exists', ir.constant(false))];
  const fields = names.map((name) => part(name, ir.constant(0)));
  const split = (value: ir.Expr): ir.Expr => {
    const items = fields.map((field, index) => ir.assignment(field, ir.member(whole, names[index]!)));
    const isSet = ir.assignment(exists, ir.binary('!==', ir.assignment(whole, value), ir.NULL));
    return ir.binary('&&', isSet, { kind: 'sequence', items: [...items, ir.TRUE] });
  };
  // V8 leaves out a call that has never run. A plain `null` would stay, and the record would escape by meeting it.
  const none = ir.primitive('handOver', [ir.NULL]);
  const joined = ir.conditional(exists, { kind: 'new', callee: globalClass(record), args: fields }, none);
  const isVariable = (node: ir.Expr | ir.Stmt): boolean => node.kind === 'local' && node.local === variable.local;
  const visit = (node: ir.Expr | ir.Stmt): ir.Expr | undefined => {
    if (node.kind === 'assign' && isVariable(node.target)) return split(rewrite(node.value, visit));
    return isVariable(node) ? joined : undefined;
  };
  builder.pushAll([{ kind: 'run', value: split(variable) }, ...rewrite(loop, visit), ir.assign(variable, joined)]);
}
