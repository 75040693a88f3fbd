/** The flows of code that is not Encore. */
import { placeOf, type Span } from '../../diagnostics/source.ts';
import { COMPARISON_METHODS } from '../../types/comparison.ts';
import type { Callable } from '../../types/symbols.ts';
import type { ExprOf } from '../../types/tree.ts';
import { contains, type Type, unborrowed } from '../../types/type.ts';
import { ANNOTATIONS, isInert, ITEM, Mark } from './flows.ts';
import { behaviourOf, embedUse, isFormula, mentions } from './library.ts';
import { type Flow, type Recorder, under } from './recorder.ts';

/**
 * The conservative answer: the code is pinned, and its operands and result escape to foreign code.
 * @param reason Completes "is pinned to the first thread: it …".
 */
export function pinAsForeign(recorder: Recorder, reason: string, span: Span, values: readonly Flow[]): Flow {
  const result = recorder.local();
  recorder.pin(reason, span);
  for (const flow of [...values, result]) recorder.mark(flow, Mark.Foreign, placeOf(span));
  return result;
}

/**
 * For JavaScript that is reached through the boundary, which gives and takes only copies of inert values.
 * @param values The operands with their types, and last the result.
 */
export function pinAsConverting(
  recorder: Recorder,
  reason: string,
  span: Span,
  values: readonly (readonly [Flow, Type])[],
): Flow {
  const kept = values.slice(0, -1).map(([flow, type]) => (isInert(type) ? undefined : flow));
  const result = pinAsForeign(recorder, reason, span, kept);
  return isInert(values.at(-1)![1]) ? undefined : result;
}

export function describeExtern(recorder: Recorder, callee: Callable, args: readonly Flow[], span: Span): Flow {
  const behaviour = behaviourOf(callee);
  const result = recorder.local();
  const values = [...callee.params.map(({ type }, at) => [args[at], type] as const), [result, callee.result] as const];
  const place = placeOf(span);
  if (!behaviour && !callee.module.isStandard)
    return pinAsConverting(recorder, `calls the extern \`${callee.name}\``, span, values);
  recorder.connectByType(values);
  if (!behaviour) recorder.pin(`calls \`${callee.name}\`, which only the first thread can`, span);
  if (behaviour === 'reflects') {
    recorder.pin('looks up annotations', span);
    recorder.same(result, ANNOTATIONS);
  }
  if (behaviour === 'varies') recorder.code.varies = true;
  if (behaviour === 'inspects') {
    for (const arg of args) recorder.mark(arg, Mark.Inspected, place);
    recorder.code.reflects.push(...COMPARISON_METHODS);
  }
  if (behaviour === 'mutable') {
    recorder.mark(result, Mark.Array);
    recorder.mark(result, Mark.Written, place);
  }
  if (behaviour === 'opaque') recorder.mark(result, Mark.Bound, `something that \`${callee.name}\` made (${place})`);
  if (behaviour !== undefined && behaviour !== 'schedules') return result;
  recorder.code.acts = true;
  callee.params.forEach(({ type }, at) => {
    const arg = args[at];
    if (!behaviour && !isEventual(type)) recorder.mark(arg, Mark.Foreign, place);
    else if (arg && unborrowed(type).kind === 'function') recorder.code.tasks.push({ term: arg, by: '~~>', place });
    else recorder.cross(unborrowed(type).kind === 'array' ? under(arg, ITEM) : arg, type, 0, span);
  });
  if (!behaviour && !isEventual(callee.result)) recorder.mark(result, Mark.Foreign, place);
  return result;
}

function isEventual(type: Type): boolean {
  return contains(type, ({ kind }) => kind === 'future' || kind === 'stream');
}

const HOST_NAMES = ['process', 'globalThis', 'console', 'require', 'setTimeout', 'setInterval', 'fetch'];

export function describeEmbed(
  recorder: Recorder,
  expr: ExprOf<'embed'>,
  holes: readonly Flow[],
  isStandard: boolean,
): Flow {
  const { code, args, type, span } = expr;
  if (!isStandard && !isFormula(expr)) return pinAsForeign(recorder, 'has an EMBED', span, holes);
  const result = recorder.local();
  recorder.connectByType([...args.map((arg, at) => [holes[at], arg.type] as const), [result, type]]);
  if (embedUse(expr).keeps === 0) for (const hole of holes) recorder.same(hole, result);
  if (['Date', 'performance', 'random'].some((name) => mentions(expr, name))) recorder.code.varies = true;
  const { expression } = code;
  const isPoll = expression.type === 'MemberExpression' && args.length === 1 && isEventual(args[0]!.type);
  // A copy of a future gets its value a little later than the original.
  if (isPoll) recorder.mark(holes[0], Mark.Bound, 'a future that is asked whether it is `fulfilled`');
  else if ([type, ...args.map((arg) => arg.type)].some(isEventual) || HOST_NAMES.some((name) => mentions(expr, name)))
    recorder.pin('does input, output or other work that only the first thread can', span);
  return result;
}
