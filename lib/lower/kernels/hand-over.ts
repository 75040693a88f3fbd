/**
 * The JavaScript that hands a loop or a call over to its kernel. The ordinary code stays, and runs whenever the kernel
 * declines or traps.
 *
 *     let left = kernel.patience;
 *     while (…) {
 *       if (--left < 0) {
 *         const out = kernel.enter(0, [a, sum]);
 *         if (out) { sum = out[2]; break; }
 *         left = kernel.patience;
 *       }
 *       …
 *     }
 */
import type { Size } from '../../analyse/allocation-size.ts';
import * as ir from '../../ir/ir.ts';
import * as k from '../../ir/kernel.ts';
import { mapStatement } from '../../ir/traverse.ts';
import type { Expr } from '../../types/tree.ts';
import type { Builder } from '../builder.ts';
import { globalFunction } from '../calls.ts';
import type { Site } from './sites.ts';
import { halves, HALVINGS } from './trips.ts';

/** The counter of a loop, and the stable values that it goes by. */
export interface Counting {
  readonly index: ir.Expr;
  readonly start: ir.Expr;
  readonly limit: ir.Expr;
  readonly includesLimit: boolean;
  readonly step?: ir.Expr;
  /** The array, for a loop over one. */
  readonly items?: ir.Expr;
}

export interface HandOver {
  /** What goes at the top of the loop's body. */
  readonly header: readonly ir.Stmt[];
  /** The statements that take the place of the loop. */
  around(loop: ir.Stmt): readonly ir.Stmt[];
}

const WORK = ir.member(ir.runtime('meter'), 'work');

const list = (items: readonly ir.Expr[]): ir.Expr => ({ kind: 'array', items });
const kernelOf = ({ name }: Site): ir.Expr => ({ kind: 'global', home: { kind: 'here' }, name });
const patienceOf = (site: Site): ir.Expr => ir.member(kernelOf(site), 'patience');
const declare = (local: ir.Local, value: ir.Expr, changes: boolean): ir.Stmt => ({
  kind: 'declare',
  local,
  value,
  changes,
});
const runsOut = (left: ir.Expr): ir.Expr =>
  ir.binary('<', ir.assignment(left, ir.binary('-', left, ir.constant(1))), ir.constant(0));
/** A kernel always counts some gain, since the runtime divides by it. */
const rounded = (gain: number): ir.Expr => ir.constant(Math.max(1, Math.round(gain)));

function lastOf({ limit, includesLimit }: Counting): ir.Expr {
  return includesLimit ? limit : ir.primitive('advance', [limit, ir.constant(-1)]);
}

function tripsOf({ start, limit, includesLimit, step }: Counting): ir.Expr {
  const real = (value: ir.Expr): ir.Expr => (value.bounds ? value : ir.primitive('toReal', [value]));
  const distance =
    start.kind === 'constant' && start.value === 0 ? real(limit) : ir.binary('-', real(limit), real(start));
  const size = (by: ir.Expr): ir.Expr =>
    ir.conditional(ir.binary('>', by, ir.constant(0)), by, { kind: 'unary', operator: '-', operand: by });
  const steps = step ? ir.binary('/', distance, size(real(step))) : distance;
  return includesLimit ? ir.binary('+', steps, ir.constant(1)) : steps;
}

function entering(builder: Builder, site: Site, spent: ir.Expr, counting?: Counting): ir.Expr {
  const inputs = site.inputs.map(({ source }): ir.Expr => {
    if (source === 'this') return builder.self;
    if (source === 'limit') return lastOf(counting!);
    if (typeof source === 'string') return counting![source] ?? ir.constant(1);
    return 'params' in source ? globalFunction(source, 'plain') : builder.lookup(source);
  });
  return ir.call(ir.member(kernelOf(site), 'enter'), [spent, list(inputs)]);
}

/** What follows a run of the kernel. It gives its status, its result, and then the variables that it has assigned. */
function takingOver(builder: Builder, site: Site, out: ir.Expr, isCall = false): ir.Stmt[] {
  const item = (index: number): ir.Expr => ({ kind: 'index', object: out, index: ir.constant(index) });
  return builder.block(() => {
    site.outputs.forEach((variable, index) => builder.push(ir.assign(builder.lookup(variable), item(2 + index))));
    if (!site.returns) return;
    const leaving = builder.block(() => builder.deliver(site.result === undefined ? ir.UNDEFINED : item(1), 'return'));
    if (isCall) builder.pushAll(leaving);
    else builder.push(ir.when(ir.binary('>', item(0), ir.constant(k.Status.done)), leaving));
  });
}

function beforeReturns(body: readonly ir.Stmt[], added: readonly ir.Stmt[]): readonly ir.Stmt[] {
  if (added.length === 0) return body;
  return body.flatMap((each) =>
    each.kind === 'return'
      ? [...added, each]
      : mapStatement(
          each,
          (expr) => expr,
          (inner) => beforeReturns(inner, added),
        ),
  );
}

export function handOverLoop(builder: Builder, loop: Expr, label: ir.Label, counting?: Counting): HandOver {
  const { kernels } = builder.context;
  const site = kernels?.sites.get(loop);
  const gain = kernels?.metered.get(loop);
  const spend = (trips: ir.Expr): ir.Stmt[] =>
    gain === undefined ? [] : [{ kind: 'run', value: ir.primitive('spend', [trips, rounded(gain)]) }];
  if (!site) {
    const guess = gain !== undefined && loop.kind === 'while' && halves(loop) ? ir.constant(HALVINGS / 4) : undefined;
    const trips = counting ? tripsOf(counting) : guess;
    return { header: [], around: (own) => [...(trips ? spend(trips) : []), own] };
  }
  const [outLocal, local] = [{ hint: 'out' }, { hint: site.trigger === 'open' ? 'left' : 'mark' }];
  const [out, state] = [ir.read(outLocal), ir.read(local, true)];
  const done = takingOver(builder, site, out);
  if (site.trigger === 'flat') {
    const trips = tripsOf(counting!);
    const isDue = ir.call(ir.member(kernelOf(site), 'isDue'), [trips]);
    const ran = ir.binary('&&', isDue, entering(builder, site, trips, { ...counting!, index: counting!.start }));
    return { header: [], around: (own) => [declare(outLocal, ran, false), ir.when(out, done, [own])] };
  }
  const isOpen = site.trigger === 'open';
  const fresh = isOpen ? patienceOf(site) : WORK;
  const counted = ir.assignment(WORK, ir.binary('+', WORK, rounded(site.gain + 4 * site.loops.size)));
  const isDue = isOpen ? runsOut(state) : ir.binary('>', ir.binary('-', counted, state), patienceOf(site));
  const spent = isOpen ? patienceOf(site) : ir.binary('-', WORK, state);
  const header = ir.when(isDue, [
    declare(outLocal, entering(builder, site, spent, counting), false),
    ir.when(out, [...done, { kind: 'break', label }]),
    ir.assign(state, fresh),
  ]);
  const after = isOpen ? spend(ir.binary('-', patienceOf(site), state)) : [];
  return { header: [header], around: (own) => [declare(local, fresh, true), ...beforeReturns([own], after), ...after] };
}

/** Computes an estimate in floats, and never faults. */
function estimate(builder: Builder, size: Size): ir.Expr {
  if (typeof size === 'number') return ir.constant(size);
  if ('operator' in size) return ir.binary(size.operator, estimate(builder, size.left), estimate(builder, size.right));
  const value = builder.lookup(size.of);
  return size.isLength
    ? ir.conditional(value, ir.member(value, 'length'), ir.constant(0))
    : ir.primitive('toReal', [value]);
}

/** Starts the body of a function, if that has a kernel. */
export function handOverCall(builder: Builder, body: Expr): void {
  const site = body === builder.callable.body ? builder.context.kernels?.sites.get(builder.callable) : undefined;
  if (!site) return;
  const local = { hint: 'out' };
  const out = ir.read(local);
  const steps = site.size === undefined ? ir.constant(1) : builder.stable(estimate(builder, site.size), 'items');
  const isDue =
    site.size === undefined ? runsOut(patienceOf(site)) : ir.call(ir.member(kernelOf(site), 'isDue'), [steps]);
  const ran = declare(local, entering(builder, site, steps), false);
  builder.push(ir.when(isDue, [ran, ir.when(out, takingOver(builder, site, out, true))]));
}

/** The constant that holds a kernel. Making it compiles nothing, and a bundler drops it with the code that names it. */
export function defineKernel(site: Site, isForced: boolean): ir.Definition {
  const { inputs, code, trigger, gain, outputs, result } = site;
  const region = ({ shape, isWritten }: k.Region): ir.Expr[] => [ir.constant(shape), ir.constant(isWritten)];
  const layouts = site.layouts.map((layout): ir.Expr => {
    if (layout.kind === 'array') return { kind: 'object', entries: [['items', list(region(layout.items))]] };
    const fields = [...layout.fields].map(([name, field]) => list([...region(field), ir.constant(name)]));
    return { kind: 'object', entries: [['fields', list(fields)]] };
  });
  const slots = outputs.map((variable) => ir.constant(inputs.findIndex(({ source }) => source === variable)));
  const entries = Object.entries({
    trigger: ir.constant(trigger),
    gain: rounded(gain),
    layouts: list(layouts),
    inputs: list(inputs.map((input) => list(region(input)))),
    outputs: list(slots),
    ...(result === undefined ? {} : { result: ir.constant(result) }),
    ...(isForced ? { isForced: ir.TRUE } : {}),
    code: ir.constant(code),
  });
  return {
    kind: 'constant',
    name: site.name,
    value: ir.primitive('kernel', [{ kind: 'object', entries }]),
    isExported: false,
  };
}
