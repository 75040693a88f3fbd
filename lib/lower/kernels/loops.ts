/** Loops in a kernel. */
import * as k from '../../ir/kernel.ts';
import { isLoop, writtenPlace } from '../../types/expression-kinds.ts';
import type { Variable } from '../../types/symbols.ts';
import { childrenOf, type Expr, type ExprOf, walk } from '../../types/tree.ts';
import { unborrowed } from '../../types/type.ts';
import { itemPlace, lengthOf } from './arrays.ts';
import { operands, run, single } from './expressions.ts';
import { heapAt, release, type Survivor } from './heap.ts';
import { Gain, load, refuse, type Scope, work } from './scope.ts';

const { op, i64, read } = k;

export type Loop = ExprOf<'while' | 'repeat' | 'for'>;
export type Counted = ExprOf<'repeat' | 'for'>;

/** A loop of at most this many iterations is part of the work of the loop around it. */
const SHORT = 16n;

/** The stable values that a counter takes: `trips` of them, at least one, from `first`. */
export interface Progression {
  readonly first: k.Expr;
  readonly trips: k.Expr;
  readonly step: k.Expr | undefined;
}

/** Whether an iteration may be the last of its loop although there are more. */
export function endsEarly(expr: Expr, isNested = false): boolean {
  if (expr.kind === 'return' || (expr.kind === 'break' && !isNested)) return true;
  return childrenOf(expr).some((child) => endsEarly(child, isNested || isLoop(expr)));
}

export function assignedIn(loop: Loop): Set<Variable> {
  const assigned = new Set<Variable>();
  walk(loop, (expr) => {
    let place = writtenPlace(expr);
    while (place?.kind === 'item') place = place.tuple;
    if (place?.kind === 'variable') assigned.add(place.variable);
    return true;
  });
  return assigned;
}

/** The references that a loop may give to variables which outlive an iteration. */
function survivorsOf(scope: Scope, loop: Loop, isOuter: (variable: Variable) => boolean): Survivor[] {
  return [...assignedIn(loop)].filter(isOuter).flatMap((variable) => {
    const parts = scope.frame.variables.get(variable)!;
    if (parts.every(({ type }) => type !== 'i32')) return [];
    const [shape, part] = [scope.shapeOf(variable), parts[0]!];
    return typeof shape === 'number' && part.kind === 'local' ? [{ local: part.local, shape }] : [];
  });
}

/** The statements of one iteration, and their gain. What has to run before the loop is added to the scope. */
export function iteration(
  scope: Scope,
  loop: Loop,
  exit: k.Label,
  start?: () => void,
): { body: k.Stmt[]; gain: number } {
  const { frame, unit, gain: outerGain } = scope;
  const [outer, next] = [frame.loop, { hint: 'next' }];
  const [declared, allocations] = [frame.variables.size, unit.allocations];
  frame.loop = { exit, next };
  scope.gain = Gain.real;
  const statements = scope.block(() => {
    start?.();
    run(scope, loop.body);
  });
  const { gain } = scope;
  unit.loopGains.set(loop, gain);
  [frame.loop, scope.gain] = [outer, outerGain];
  const body: k.Stmt[] = k.jumpsOf(statements).has(next)
    ? [{ kind: 'block', label: next, body: statements }]
    : statements;
  if (unit.allocations === allocations) return { body, gain };
  // The loop of an entry is started again after each pause.
  const mark = scope.stable(heapAt(unit, frame.outer && !outer ? 'base' : 'top'));
  const outside = new Set<unknown>([...frame.variables.keys()].slice(0, declared));
  const isOuter = (variable: Variable): boolean =>
    outside.has(variable) || (frame.outer !== undefined && unit.inputs.some(({ source }) => source === variable));
  return { body: [...body, ...scope.block(() => release(scope, mark, survivorsOf(scope, loop, isOuter), loop))], gain };
}

/** A loop's condition, in which there is no loop to leave. */
export function conditionOf(scope: Scope, { condition }: ExprOf<'while'>): k.Expr {
  const { allocations } = scope.unit;
  const test = scope.inFrame({ ...scope.frame, loop: undefined }, () => single(scope, condition));
  return scope.unit.allocations === allocations ? test : refuse('makes an array in its condition', condition);
}

export function lowerLoop(scope: Scope, loop: Loop): void {
  const exit = { hint: 'exit' };
  const body = scope.block(() =>
    loop.kind === 'while' ? lowerWhile(scope, loop, exit) : lowerCounted(scope, loop, exit),
  );
  scope.push({ kind: 'block', label: exit, body });
}

/** The test stays at the top: V8 computes some values twice in a loop whose test has been copied to its end. */
function lowerWhile(scope: Scope, loop: ExprOf<'while'>, exit: k.Label): void {
  scope.unit.loops.add(loop);
  const before = scope.gain;
  const test = scope.block(() => scope.push(k.when(k.not(conditionOf(scope, loop)), [{ kind: 'leave', label: exit }])));
  const { body, gain } = iteration(scope, loop, exit);
  const turn = [work(gain + scope.gain - before), ...(loop.testsFirst ? [...test, ...body] : [...body, ...test])];
  scope.push({ kind: 'loop', body: turn, until: { kind: 'fails', test: k.i32(1) } });
}

/** How many of the values `start`, `start + step`, … are left from `index` on. A negative step goes down to `start`. */
export function tripsLeft(index: k.Expr, start: k.Expr, limit: k.Expr, step: k.Expr | undefined): k.Expr {
  const ahead = op('i64.sub', limit, index);
  const whole = step
    ? k.conditional(
        op('i64.gt_s', step, i64(0n)),
        op('i64.div_u', ahead, step),
        op('i64.div_u', op('i64.sub', index, start), op('i64.sub', i64(0n), step)),
      )
    : ahead;
  return op('i64.add', whole, i64(1n));
}

export function isOverArray(loop: Loop): loop is ExprOf<'for'> {
  return loop.kind === 'for' && unborrowed(loop.source.type).kind !== 'range';
}

function lowerCounted(scope: Scope, loop: Counted, exit: k.Label): void {
  if (loop.kind === 'repeat') {
    const trips = scope.stable(single(scope, loop.times));
    const enters = op(scope.shapeOf(loop.times) === 'uint' ? 'i64.gt_u' : 'i64.gt_s', trips, i64(0n));
    const progression = { first: i64(0n), trips, step: undefined };
    return scope.push(
      k.when(
        enters,
        scope.block(() => count(scope, loop, progression, exit)),
      ),
    );
  }
  const { source } = loop;
  const isRange = source.kind === 'operation' && source.operation === 'range';
  const given = [...(isRange ? source.args : [source]), ...(loop.step ? [loop.step] : [])];
  if (given.slice(isRange ? 0 : 1).some((each) => scope.shapeOf(each) !== 'int'))
    refuse('counts in something other than `int`', loop);
  const parts = operands(scope, given).map((part) => scope.stable(part));
  const steps = parts.slice(isRange ? 2 : 1).filter((each) => each.kind !== 'constant' || each.value !== 1n);
  if (steps.length > 1) refuse('has a range with a step and a step of its own', loop);
  const [step] = steps;
  const items = isRange ? undefined : parts[0]!;
  if (step) scope.require(op('i64.ne', step, i64(0n)));
  if (items) scope.require(items);
  const start = items ? i64(0n) : parts[0]!;
  const limit = items ? scope.stable(op('i64.sub', lengthOf(items), i64(1n))) : parts[1]!;
  // A step of the loop's own goes back from the last item of a range with a step, which need not be its bound.
  if (isRange && loop.step && step && step !== parts[3]) refuse('has a range with a step and a step of its own', loop);
  const entered = scope.block(() => {
    const first = step ? scope.stable(k.conditional(op('i64.gt_s', step, i64(0n)), start, limit)) : start;
    const trips =
      !step && start.kind === 'constant' && limit.kind === 'constant'
        ? i64(BigInt(limit.value) - BigInt(start.value) + 1n)
        : scope.stable(tripsLeft(first, start, limit, step));
    count(scope, loop, { first, trips, step }, exit, items);
  });
  scope.push(k.when(op('i64.le_s', start, limit), entered));
}

/**
 * Gives the gain of an iteration.
 * @param items The array that the counter indexes, for a loop over one.
 */
export function count(
  scope: Scope,
  loop: Counted,
  { first, trips, step }: Progression,
  exit: k.Label,
  items?: k.Expr,
): number {
  const { unit } = scope;
  const origin = step ? i64(0n) : first;
  const counter = scope.local(origin, true);
  const end = scope.stable(op('i64.add', origin, trips));
  const known = unit.loops.size;
  const { body, gain } = iteration(scope, loop, exit, () => {
    const index = scope.stable(step ? op('i64.add', first, op('i64.mul', read(counter), step)) : read(counter));
    if (!items || loop.kind !== 'for') return scope.bind(loop.variable, [index]);
    const region = unit.itemsOf(scope.shapeOf(loop.source), loop);
    scope.gain += Gain.item;
    scope.bind(loop.variable, [load(itemPlace(items, index, region), region.shape)]);
  });
  const isShort = trips.kind === 'constant' && trips.value >= 0n && trips.value <= SHORT && unit.loops.size === known;
  const countsEach = !isShort && endsEarly(loop.body);
  if (isShort) scope.gain += gain * Number(trips.value);
  else unit.loops.add(loop);
  if (!isShort && !countsEach) scope.push(work(gain, trips));
  scope.push({
    kind: 'loop',
    body: countsEach ? [work(gain), ...body] : body,
    until: { kind: 'counted', counter, end, step: 1n },
  });
  return gain;
}
