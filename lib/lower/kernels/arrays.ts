/** Reading arrays in a kernel, and the ways to make one. */
import * as k from '../../ir/kernel.ts';
import type { Expr, ExprOf } from '../../types/tree.ts';
import { operands, single } from './expressions.ts';
import { allocate, copyOf } from './heap.ts';
import { load, type Scope } from './scope.ts';

const { op, i64, read } = k;

export function lengthOf(array: k.Expr): k.Expr {
  return op('i64.extend_i32_u', load({ address: array, offset: 0, size: 4, region: undefined }, 'char'));
}

export function checkedLength(scope: Scope, expr: Expr): k.Expr {
  scope.unit.itemsOf(scope.shapeOf(expr), expr);
  const array = scope.stable(single(scope, expr));
  scope.require(array);
  return lengthOf(array);
}

/** @param array It is stable. */
export function itemPlace(array: k.Expr, index: k.Expr, region: k.Region): k.Place {
  const size = k.sizeOf(region.shape);
  const address = { kind: 'item', type: 'i32', array, length: lengthOf(array), index, size } as const;
  return { address, offset: k.WORD, size, region };
}

function partsOf(scope: Scope, expr: Expr, given: readonly Expr[]): [k.Region, ...k.Expr[]] {
  const region = scope.unit.itemsOf(scope.shapeOf(expr), expr);
  return [region, ...operands(scope, given).map((part) => scope.stable(part))];
}

export function lowerNewArray(scope: Scope, expr: ExprOf<'operation'>): k.Expr {
  const [region, length] = partsOf(scope, expr, expr.args);
  return allocate(scope, length!, region);
}

export function lowerLiteral(scope: Scope, expr: ExprOf<'array'>): k.Expr {
  const [region, ...items] = partsOf(scope, expr, expr.items);
  const array = allocate(scope, i64(BigInt(items.length)), region);
  items.forEach((value, index) =>
    scope.push({ kind: 'store', ...itemPlace(array, i64(BigInt(index)), region), value }),
  );
  return array;
}

/** The call, if it is of one of the functions of `Data.Array` that only make an array. */
export function lowerArrayCall(scope: Scope, expr: ExprOf<'call' | 'method'>): k.Expr | undefined {
  const { module, name, parent } = expr.callee;
  if (!module.isStandard || module.stem !== 'Data.Array') return undefined;
  // Unless it is told where to end, `slice` goes up to the length of its array.
  if (parent?.name === 'slice' && parent.params[2]!.fallback === expr.callee)
    return checkedLength(scope, expr.args[0]!);
  if (parent || !['new_with_default', 'clone', 'slice'].includes(name)) return undefined;
  const [region, first, second, third] = partsOf(scope, expr, expr.args) as [k.Region, k.Expr, k.Expr, k.Expr];
  if (name === 'new_with_default') {
    const array = allocate(scope, first, region);
    const counter = scope.local(i64(0n), true);
    const body = [{ kind: 'store', ...itemPlace(array, read(counter), region), value: second } as const];
    scope.push(
      k.when(op('i64.ne', first, i64(0n)), [
        { kind: 'loop', body, until: { kind: 'counted', counter, end: first, step: 1n } },
      ]),
    );
    return array;
  }
  const [from, to] = name === 'slice' ? [second, third] : [i64(0n), scope.stable(lengthOf(first))];
  for (const holds of [first, op('i64.le_u', from, to), op('i64.le_u', to, lengthOf(first))]) scope.require(holds);
  return copyOf(scope, first, from, scope.stable(op('i64.sub', to, from)), region);
}
