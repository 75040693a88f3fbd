/** The flows of the built-in operations and operators, given those of their operands. */
import { placeOf } from '../../diagnostics/source.ts';
import { comparesByContent, printsByContent, structureOf } from '../../types/content.ts';
import { hasTrait } from '../../types/members.ts';
import { isActor } from '../../types/modes.ts';
import { does } from '../../types/operations.ts';
import type { Expr, ExprOf } from '../../types/tree.ts';
import { contains } from '../../types/type.ts';
import { showCauses } from '../blocking/effects.ts';
import { staysInActor } from '../dispatch.ts';
import { ITEM, Mark, methodLabel, RESULT, type Term, THROWN } from './flows.ts';
import { type Flow, type Recorder, under } from './recorder.ts';

/** @param result Where the result of the enclosing function goes. */
export function describeOperation(
  recorder: Recorder,
  expr: ExprOf<'operation'>,
  flows: readonly Flow[],
  result: Term,
): Flow {
  const { operation, span, type } = expr;
  const [first, second] = flows;
  const made = (item: Flow): Flow => {
    const whole = recorder.local();
    recorder.markKind(whole, type);
    recorder.same(item, [...whole, ITEM]);
    return whole;
  };
  if (!does(expr, 'isQuiet')) recorder.code.acts = true;
  switch (operation) {
    case 'get':
      return under(first, ITEM);
    case 'getNext':
      return first;
    case 'forward':
      return void recorder.same(under(first, ITEM), result);
    case 'yield':
      return void recorder.same(first, result);
    case 'throw':
      recorder.same(first, THROWN);
      recorder.code.calls.push([...THROWN, methodLabel('message')], [...THROWN, methodLabel('cause')]);
      return void recorder.same(THROWN, [...THROWN, methodLabel('cause'), RESULT]);
    case 'newArray':
      return made(undefined);
    case 'concatenate':
      return made(recorder.either(flows.map((flow) => under(flow, ITEM))));
    case 'parMerge':
      return recorder.either(flows);
    case 'async':
      if (first) recorder.code.tasks.push({ term: first, by: 'async', place: placeOf(span) });
      return made(under(first, RESULT));
    case 'chain':
    case 'parMap': {
      const whole = made(recorder.invoke(second, [under(first, ITEM)]));
      // An actor is pinned once it has a local closure waiting, so only the future must be kept from leaving.
      if (staysInActor(expr))
        recorder.mark(whole, Mark.Bound, `the result of a closure with local state (${placeOf(span)})`);
      else if (second)
        recorder.code.tasks.push({ term: second, by: operation === 'chain' ? '~~>' : '>>', place: placeOf(span) });
      return whole;
    }
    case 'not':
    case 'negate':
    case 'length':
    case 'range':
    case 'assertionFailed':
    case 'layOutNumber':
    case 'pad':
    case 'describe':
    case 'sanitize':
    case 'await':
    case 'suspend':
    case 'endStream':
    case 'eos':
    case 'startReading':
    case 'stopReading':
    case 'print':
    case 'perror':
    case 'exit':
    case 'abort':
      return undefined;
  }
}

/** Printing a value calls its `show` method, or else reveals its address. */
export function describeShow(recorder: Recorder, item: Expr, flow: Flow, byContent = false): void {
  if (showCauses(item.type, byContent).length > 0 && (byContent || contains(item.type, printsByContent)))
    recorder.code.reflects.push('show');
  recorder.eachPart(flow, item.type, (term, type) => {
    if (type.kind === 'array' || type.kind === 'tuple') return;
    const shows = hasTrait(type, 'Show') && !isActor(type) && !(byContent && structureOf(type));
    if (shows && type.kind !== 'param') recorder.code.calls.push([...term, methodLabel('show')]);
    else recorder.mark(term, Mark.Inspected, placeOf(item.span));
    if (type.kind === 'param') recorder.code.reflects.push('show');
  });
}

/** `==` reveals the identity of its operands, unless one is a constant or `Nothing`. */
export function describeBinary(
  recorder: Recorder,
  { left, right, operator, span }: ExprOf<'binary'>,
  flows: readonly Flow[],
): void {
  const isEmpty = (expr: Expr): boolean =>
    expr.kind === 'convert' ? isEmpty(expr.value) : expr.kind === 'nothing' || expr.kind === 'constant';
  if ((operator !== '==' && operator !== '!=') || isEmpty(left) || isEmpty(right)) return;
  const mark = [left, right].every(({ type }) => comparesByContent(type)) ? Mark.Inspected : Mark.Compared;
  for (const flow of flows) recorder.mark(flow, mark, placeOf(span));
}
