/** `future.await`: `await(future)`, and then `get(future)`. */
import type { Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { awaited } from '../javascript/conversions.ts';
import { isDynamic, scriptOf } from '../javascript/script.ts';
import type { Expr } from '../tree.ts';
import { type Type, unborrowed, UNIT } from '../type.ts';
import { type Body, variableUse } from './body.ts';
import { holdInTemporary, takeFrom } from './temporaries.ts';

/** Whether `.await` waits for a value of this type, rather than naming a member of it. */
export function isAwaitable(type: Type): boolean {
  if (unborrowed(type).kind === 'future') return true;
  const script = isDynamic(type) ? undefined : scriptOf(type);
  return script?.promised() !== undefined && !script.memberNames().includes('await');
}

export function awaitValue(body: Body, target: Expr, span: Span): Expr {
  const future = awaited(body, target, ['future']);
  const source = unborrowed(future.type);
  if (source.kind !== 'future') return future;
  const { variable, declaration } = holdInTemporary('future', future);
  const type = source.item;
  const steps: Expr[] = [
    declaration,
    { kind: 'operation', operation: 'await', args: [variableUse(variable, target.span)], type: UNIT, span },
    { kind: 'operation', operation: 'get', args: [takeFrom(variable, target.span)], type, span },
  ];
  return { kind: 'block', body: steps, type, span };
}

/** In `consume future.await` there is no field to consume, so it means `(consume future).await`. */
export function consumingFuture(body: Body, { place, span }: Syntax.ExprOf<'consume'>): Syntax.Expr | undefined {
  if (place.kind !== 'field' || place.name.text !== 'await' || place.target.kind !== 'name') return undefined;
  const { target } = place;
  if (body.peek(target.path.name.text)?.type.kind !== 'future') return undefined;
  return { ...place, target: { kind: 'consume', place: target, span: target.span }, span };
}
