/**
 * The entry of a kernel, which takes its inputs from the frame and leaves its results there. That of a loop starts at the
 * top of an iteration, so JavaScript can hand over a loop that is running. It also pauses after a given number of
 * iterations, since engines move to optimised code only between calls.
 */
import * as k from '../../ir/kernel.ts';
import type { Callable, Variable } from '../../types/symbols.ts';
import { type Expr, withoutConversion } from '../../types/tree.ts';
import { selfType } from '../../types/type.ts';
import type { Callees } from './callees.ts';
import { functionFor } from './calls.ts';
import { lower, single } from './expressions.ts';
import { checkEscapes } from './heap.ts';
import { assignedIn, conditionOf, count, type Counted, isOverArray, iteration, type Loop, tripsLeft } from './loops.ts';
import { frameSlot, type Input, load, refuse, Scope, Unit, type Value, work } from './scope.ts';

const { op, i32, i64, read, set } = k;

export interface Entry {
  readonly unit: Unit;
  /** Of one iteration, or of one call. */
  readonly gain: number;
  /** The variables that the loop assigns. */
  readonly outputs: readonly Variable[];
  /** The shape of what is returned, if that is a value. */
  readonly result: k.Shape | undefined;
  readonly returns: boolean;
}

/** Whether JavaScript's form of a loop has a step, and so passes one. */
export function hasStep(loop: Loop): boolean {
  if (loop.kind !== 'for') return false;
  const { source, step } = loop;
  const own = isOverArray(loop)
    ? undefined
    : source.kind === 'operation' && source.operation === 'range'
      ? source.args[2]!
      : source;
  return [own, step].some((each) => each && (each.kind !== 'constant' || each.value !== 1n));
}

export function loopEntry(callees: Callees, loop: Loop): Entry {
  const unit = new Unit(callees);
  const scope = new Scope(unit);
  const quota = { type: 'i64', changes: false } as const;
  const status = { type: 'i32', changes: true } as const;
  const func: k.Func = { name: 'run', params: [quota], results: [status], body: [] };
  unit.functions.push(func);
  const [prologue, epilogue]: [k.Stmt[], k.Stmt[]] = [[], []];
  const [exit, outputs] = [{ hint: 'exit' }, [] as Variable[]];
  const variables = new Map<Variable | 'this', Value>();
  let assigned: Set<Variable> | undefined;
  let result: k.Shape | undefined;
  let returns = false;

  const input = (source: Input['source'], shape: k.Shape, changes = false): k.Expr => {
    const [slot, local] = [unit.slotOf(source, shape), { type: k.typeOf(shape), changes }];
    prologue.push(set(local, load(slot, shape)));
    if (changes) epilogue.push({ kind: 'store', ...slot, value: read(local) });
    else unit.inputLocals.set(local, unit.inputs.at(-1)!);
    return read(local);
  };
  const outer = (source: Variable | 'this', at: Expr): Value => {
    const shape = unit.shapeOf(source === 'this' ? at.type : source.type, at);
    const changes = source !== 'this' && source.changes && (assigned ??= assignedIn(loop)).has(source);
    if (changes) outputs.push(source);
    return variables.set(source, [input(source, shape, changes)]).get(source)!;
  };
  const leave = (given: Expr): void => {
    const bare = withoutConversion(given);
    // `Just` a number is that number to JavaScript, and `Nothing` is what `()` is.
    const returned =
      bare.kind === 'just' && bare.item.type.kind !== 'unit' && bare.item.type.kind !== 'never' ? bare.item : given;
    const isEmpty = bare.kind === 'nothing' || returned.type.kind === 'unit' || returned.type.kind === 'never';
    if (isEmpty) scope.drop(bare.kind === 'nothing' ? [] : lower(scope, returned));
    else {
      const shape = scope.shapeOf(returned);
      if ((result ??= shape) !== shape) refuse('returns values of different types', given);
      scope.push({ kind: 'store', value: single(scope, returned), ...frameSlot(0, shape) });
    }
    scope.push(set(status, i32(isEmpty ? k.Status.returnedNothing : k.Status.returned)), {
      kind: 'leave',
      label: exit,
    });
    returns = true;
  };
  scope.frame = { variables, bindings: new Map(), depth: 0, outer, leave };

  const pauseIf = (test: k.Expr): void => scope.push(k.when(test, [set(status, i32(k.Status.paused))]));
  let gain: number;
  if (loop.kind === 'while') {
    const left = scope.local(read(quota), true);
    const [turn, stop] = [iteration(scope, loop, exit), { kind: 'leave', label: exit } as const];
    const test = scope.block(() => scope.push(k.when(k.not(conditionOf(scope, loop)), [stop])));
    gain = turn.gain + scope.gain;
    const body = [work(gain), ...turn.body, ...test, set(left, op('i64.sub', read(left), i64(1n)))];
    scope.push({ kind: 'loop', body, until: { kind: 'fails', test: op('i64.ne', read(left), i64(0n)) } });
    pauseIf(i32(1));
  } else gain = countedEntry(scope, loop, read(quota), exit, input, pauseIf);
  func.body = [
    ...prologue,
    set(status, i32(k.Status.done)),
    { kind: 'block', label: exit, body: scope.out },
    ...epilogue,
  ];
  checkEscapes(unit, loop);
  return { unit, gain, outputs, result, returns };
}

/** The runtime relies on the order of the first three inputs, to tell how much of the loop is left. */
function countedEntry(
  scope: Scope,
  loop: Counted,
  quota: k.Expr,
  exit: k.Label,
  input: (source: Input['source'], shape: k.Shape, changes?: boolean) => k.Expr,
  pauseIf: (test: k.Expr) => void,
): number {
  const [index, start, limit] = [input('index', 'int', true), input('start', 'int'), input('limit', 'int')];
  const step = hasStep(loop) ? input('step', 'int') : undefined;
  const items = isOverArray(loop) ? input('items', scope.shapeOf(loop.source)) : undefined;
  const first = scope.stable(index);
  // The limit that JavaScript passes is always the last value.
  const left = scope.stable(tripsLeft(first, start, limit, step));
  const isLast = scope.stable(op('i64.lt_u', op('i64.sub', left, i64(1n)), quota));
  const trips = scope.stable(k.conditional(isLast, left, quota));
  const gain = count(scope, loop, { first, trips, step }, exit, items);
  if (index.kind === 'local')
    scope.push(set(index.local, op('i64.add', first, step ? op('i64.mul', trips, step) : trips)));
  pauseIf(k.not(isLast));
  return gain;
}

export function functionEntry(callees: Callees, callable: Callable): Entry {
  const unit = new Unit(callees);
  const { owner, body } = callable;
  const status = { type: 'i32', changes: true } as const;
  const func: k.Func = { name: 'run', params: [{ type: 'i64', changes: false }], results: [status], body: [] };
  unit.functions.push(func);
  const args = [
    ...(owner ? [['this', selfType(owner)] as const] : []),
    ...callable.params.map((param) => [param, param.type] as const),
  ].map(([source, type]) => {
    const shape = unit.shapeOf(type, body!);
    return load(unit.slotOf(source, shape), shape);
  });
  const result = callable.result.kind === 'unit' ? undefined : unit.shapeOf(callable.result, body!);
  const callee = functionFor(unit, callable, [], body!);
  const results = callee.results.map(({ type }) => ({ type, changes: false }));
  func.body = [
    { kind: 'call', callee, args, results },
    ...results.map((local): k.Stmt => ({ kind: 'store', ...frameSlot(0, result!), value: read(local) })),
    set(status, i32(result === undefined ? k.Status.returnedNothing : k.Status.returned)),
  ];
  checkEscapes(unit, body!);
  return { unit, gain: unit.gains.get(callee)!, outputs: [], result, returns: true };
}
