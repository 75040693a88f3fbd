/** The operators on bits in JavaScript's own, which are exact only for operands in certain ranges. */
import * as ir from '../ir/ir.ts';
import type { BitOperator } from '../syntax/tree.ts';
import { INT32, isWithin, type Range, resultOf, SAFE, UINT32 } from './ranges.ts';

/** A term on the fast path, computed in floating point. It is exact if its value is a safe integer. */
export interface FastValue {
  readonly value: ir.Expr;
  readonly range: Range;
  readonly mayBeMinusZero?: boolean;
}

/** The counts for which JavaScript's shifts agree with ours. */
export const SHORT_COUNT: Range = { min: 0n, max: 31n };

const ZERO = ir.constant(0);
export const toInt32 = (value: ir.Expr): ir.Expr => ir.binary('|', value, ZERO);
const toUint32 = (value: ir.Expr): ir.Expr => ir.binary('>>>', value, ZERO);

/** The ranges that two operands must lie in for `applyBits`. */
export function domainsOf(operator: BitOperator, a: Range, b: Range): readonly [Range, Range] {
  if (operator === '<<' || operator === '>>') return [SAFE, b.min === b.max ? SAFE : SHORT_COUNT];
  if (operator === '&' && (isWithin(a, UINT32) || isWithin(b, UINT32))) return [SAFE, SAFE];
  // Masks and hashes are rarely negative, so an operand of which nothing is known is expected not to be.
  const isSigned = a.max < 0n || b.max < 0n || (isWithin(a, INT32) && isWithin(b, INT32));
  return isSigned ? [INT32, INT32] : [UINT32, UINT32];
}

/** Tests whether a safe integer lies in one of the domains. */
export function isInDomain(domain: Range, value: ir.Expr, again: ir.Expr): ir.Expr {
  const kept =
    domain === SHORT_COUNT ? ir.binary('&', value, ir.constant(31)) : (domain === INT32 ? toInt32 : toUint32)(value);
  return ir.binary('===', kept, again);
}

/** @param floor Gives `Math.floor`. */
export function applyBits(operator: BitOperator, left: FastValue, right: FastValue, floor: () => ir.Expr): FastValue {
  const range = resultOf(operator, left.range, right.range);
  const native = ir.binary(operator, left.value, right.value);
  if (operator !== '<<' && operator !== '>>')
    return { value: isWithin(range, INT32) ? native : toUint32(native), range };
  if (isWithin(right.range, SHORT_COUNT)) {
    if (isWithin(operator === '<<' ? range : left.range, INT32)) return { value: native, range };
    if (operator === '>>' && isWithin(left.range, UINT32))
      return { value: ir.binary('>>>', left.value, right.value), range };
  }
  const power = powerOfTwo(right);
  const value =
    operator === '<<' ? ir.binary('*', left.value, power) : ir.call(floor(), [ir.binary('/', left.value, power)]);
  return { value, range, mayBeMinusZero: left.mayBeMinusZero };
}

function powerOfTwo({ value, range }: FastValue): ir.Expr {
  if (range.min !== range.max) return toUint32(ir.binary('<<', ir.constant(1), value));
  const power = ir.constant(2 ** Number(range.min & 63n));
  // A count that can have only one value may still print, or fault.
  return ir.isPath(value) ? power : { kind: 'sequence', items: [value, power] };
}
