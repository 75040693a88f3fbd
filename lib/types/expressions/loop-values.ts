import type * as Syntax from '../../syntax/tree.ts';
import { newVariable, type Variable } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { INT, isIncomplete, isVoid, UNIT } from '../type.ts';
import { type Body, type Hint, variableUse } from './body.ts';
import { discard } from './coerce.ts';
import { check, infer } from './infer.ts';
import { inferLoop } from './loops.ts';

/** A loop that gives the value of its last iteration, or the zero value if it runs none. */
export function inferLoopValue(
  body: Body,
  syntax: Syntax.ExprOf<'while' | 'repeat' | 'for'>,
  hint: Hint | undefined,
): Expr {
  if (hint?.type.kind === 'unit') return inferLoop(body, syntax);
  const { span } = syntax;
  let last: Variable | undefined;
  const loop = inferLoop(body, syntax, (_, iteration) => {
    const value = hint?.why ? check(body, iteration, hint.type, hint.why) : infer(body, iteration, hint);
    if (value.type.kind === 'unit' || isVoid(value.type) || isIncomplete(value.type)) return discard(value);
    last = { ...newVariable({ text: 'last', span }, value.type, true), changes: true };
    return { kind: 'assign', target: variableUse(last, span), operator: undefined, value, type: UNIT, span };
  });
  if (!last) return loop;
  const { type } = last;
  const number = (value: bigint): Expr => ({ kind: 'constant', value, type: INT, span });
  const zeros: Expr = {
    kind: 'operation',
    operation: 'newArray',
    args: [number(1n)],
    type: { kind: 'array', item: type },
    span,
  };
  const zero: Expr = { kind: 'index', array: zeros, index: number(0n), type, span };
  const declaration: Expr = { kind: 'declare', variables: [last], value: zero, type: UNIT, span };
  return { kind: 'block', body: [declaration, loop, variableUse(last, span)], type, span };
}
