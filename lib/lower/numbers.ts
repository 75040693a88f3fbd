/** 64-bit integers. At run time one is a number while that is exact, and a bigint beyond, so each operation is a call. */
import type { Span } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import type { ArithmeticOperator } from '../syntax/tree.ts';
import { isInteger, type Type } from '../types/type.ts';
import type { Builder } from './builder.ts';

const helpers = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'remainder',
  '&': 'bitAnd',
  '|': 'bitOr',
  '^': 'bitXor',
  '<<': 'shiftLeft',
  '>>': 'shiftRight',
};
/** The operators whose result may not fit the operands' type, and wraps. */
const wrapping: ReadonlySet<ArithmeticOperator> = new Set(['+', '-', '*', '<<']);

export function arithmetic(
  builder: Builder,
  operator: ArithmeticOperator,
  type: Type,
  left: ir.Expr,
  right: ir.Expr,
  span: Span,
): ir.Expr {
  const divides = operator === '/' || operator === '%';
  const helper = helpers[operator] + (type.kind === 'uint' && wrapping.has(operator) ? 'Unsigned' : '');
  return ir.primitive(helper, divides ? [left, right, builder.site(span)] : [left, right], span);
}

export function convertNumber(value: ir.Expr, from: Type, to: Type): ir.Expr {
  if (!isInteger(from) || from.kind === to.kind) return value;
  if (to.kind === 'real') return value.bounds ? value : ir.primitive('toReal', [value]);
  if (!isInteger(to) || (value.bounds && value.bounds.min >= 0)) return value;
  return ir.primitive(to.kind === 'uint' ? 'toUnsigned' : 'toSigned', [value]);
}
