/** The code for the tail calls that `analyse/tail-calls.ts` has found. */
import { methodName } from '../analyse/mangle.ts';
import type { TailCalls } from '../analyse/tail-calls.ts';
import type { Span } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import type { Expr } from '../types/tree.ts';
import type { Builder } from './builder.ts';
import { globalFunction } from './calls.ts';
import { lowerBody } from './closures.ts';
import { frameAt, markRecursive } from './recursion.ts';

/** The label and locals that a function sets up for its tail calls. */
export interface TailState extends TailCalls {
  readonly label: ir.Label;
  /** Whether the trampoline has called the function, which may then return its next call instead of making it. */
  readonly driven: ir.Local;
  /** The receiver for the next iteration, if a tail call may change it. */
  readonly receiver: ir.Local | undefined;
}

/** Like `lowerBody`. Gives also the statements that have to run before all others. */
export function lowerBodyWithTails(builder: Builder, calls: TailCalls): { params: ir.Local[]; prologue: ir.Stmt[] } {
  const { callable, form, self } = builder;
  const moves = [...calls.loops].some((call) => call.kind === 'method' && call.target.kind !== 'this');
  const tails = (builder.tails = {
    ...calls,
    label: { hint: 'again' },
    driven: { hint: 'driven' },
    receiver: moves ? { hint: 'receiver' } : undefined,
  });
  const { body, result: params } = builder.apart(() => {
    if (tails.receiver) builder.self = builder.stable({ ...ir.read(tails.receiver, true), nonNull: true }, 'self');
    return lowerBody(builder, callable.params, callable.body!);
  });
  if (tails.receiver) builder.push({ kind: 'declare', local: tails.receiver, value: self, changes: true });
  builder.pushAll(
    calls.loops.size > 0 ? [{ kind: 'loop', label: tails.label, test: ir.TRUE, testsFirst: true, body }] : body,
  );
  if (calls.bounces.size === 0) return { params, prologue: [] };
  const isMethod = callable.owner && callable.owner.builtin !== 'String';
  const itself = isMethod ? ir.member(self, methodName(callable, form)) : globalFunction(callable, form);
  return {
    params,
    prologue: [{ kind: 'declare', local: tails.driven, value: ir.primitive('isDriven', [itself]), changes: false }],
  };
}

/** Gives the parameters their new values, and starts the function again. */
export function loopBack(builder: Builder, args: readonly ir.Expr[], receiver?: ir.Expr): ir.Expr {
  const { label, receiver: next } = builder.tails!;
  // A later argument may be the last use of a stream, which empties the parameter that holds it.
  const emptied = new Set(
    builder.callable.params.filter(({ type }) => type.kind === 'stream').map((param) => builder.lookup(param)),
  );
  const isUnchanged = (target: ir.Expr, value: ir.Expr): boolean =>
    target.kind === 'local' && value.kind === 'local' && target.local === value.local && !emptied.has(target);
  const changes = [
    ...(next && receiver ? [{ target: ir.read(next, true), value: receiver }] : []),
    ...builder.callable.params.map((param, index) => ({ target: builder.lookup(param), value: args[index]! })),
  ].filter(({ target, value }) => !isUnchanged(target, value));
  const last = changes.pop();
  const earlier = changes.map(({ target, value }) => ir.assign(target, builder.stable(value, 'next')));
  builder.pushAll([...(last ? [ir.assign(last.target, last.value)] : []), ...earlier, { kind: 'continue', label }]);
  return ir.UNDEFINED;
}

export function bounces({ tails }: Builder, call: Expr): boolean {
  return tails?.bounces.has(call) ?? false;
}

/**
 * For a tail call that only an importer could make part of a cycle: it is handed back if a trampoline is waiting for it.
 * Gives the arguments for the ordinary call that is made otherwise.
 */
export function handBack(builder: Builder, callee: ir.Expr, args: readonly ir.Expr[], span: Span): ir.Expr[] {
  const items = args.map((arg) => builder.stable(arg, 'argument'));
  const pending = ir.primitive('nextTailCall', operandsOf(callee, items), span);
  builder.push(ir.when(ir.read(builder.tails!.driven), [{ kind: 'return', value: pending }]));
  return items;
}

function operandsOf(callee: ir.Expr, args: readonly ir.Expr[]): ir.Expr[] {
  return [callee, callee.kind === 'member' ? callee.object : ir.NULL, { kind: 'array', items: args }];
}

/**
 * Makes a tail call through the trampoline.
 * @param callee A function, or a method of an object that may be mentioned twice.
 */
export function bounce(builder: Builder, expr: Expr, callee: ir.Expr, args: readonly ir.Expr[]): void {
  const { span } = expr;
  const operands = operandsOf(callee, args);
  const driven = ir.read(builder.tails!.driven);
  if (builder.form === 'plain') {
    const start = ir.conditional(driven, ir.runtime('nextTailCall', span), ir.runtime('tailCall', span));
    return builder.push({ kind: 'return', value: markRecursive(builder, expr, ir.call(start, operands)) });
  }
  const pending = builder.stable(ir.primitive('nextTailCall', operands, span), 'pending');
  const loop: ir.Expr = {
    kind: 'yield',
    value: ir.primitive('tailCallBlocking', [pending, ir.constant(frameAt(builder, span))], span),
    delegates: true,
  };
  builder.push({ kind: 'return', value: ir.conditional(driven, pending, loop) });
}
