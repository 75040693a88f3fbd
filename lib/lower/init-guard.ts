/** Keeps messages from the fields that an actor's `init` has yet to set: see rt/actors/initialisation.ts. */
import { isActorClass } from '../analyse/dispatch.ts';
import { findLateFields } from '../analyse/late-fields.ts';
import { fieldName, methodName } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { rewrite } from '../ir/rewrite.ts';
import { primitiveOf } from '../ir/traverse.ts';
import type { Callable } from '../types/symbols.ts';
import type { Builder } from './builder.ts';

/** Wraps the body that the builder has, if it is that of such an `init`. */
export function guardInit(builder: Builder): void {
  const { callable, form, self } = builder;
  const { owner } = callable;
  if (form !== 'blocking' || owner?.init !== callable || !isActorClass(owner)) return;
  const entries = [...findLateFields(owner, (expr) => builder.blocksAt(expr))].flatMap(
    ([field, { possible, certain }]) => {
      const readers: ir.Expr = { kind: 'array', items: [namesOf(possible), namesOf(certain)] };
      return possible.length > 0 ? [[fieldName(field), readers] as const] : [];
    },
  );
  if (entries.length === 0) return;
  const local = { hint: 'guard' };
  const lift = (...args: ir.Expr[]): ir.Expr => ir.call(ir.member(ir.read(local), 'lift'), args);
  // A `forward` is a `return` of a `yield` that is never resumed, so no `finally` runs after it.
  const liftAtForward = (node: ir.Expr | ir.Stmt): ir.Expr | undefined => {
    if (node.kind === 'function' || node.kind === 'foreign') return node;
    const isForward = node.kind === 'call' && ['forward', 'delegate'].includes(primitiveOf(node) ?? '');
    return isForward ? lift(node) : undefined;
  };
  builder.out = [
    { kind: 'declare', local, value: ir.primitive('guardInit', [self, { kind: 'object', entries }]), changes: false },
    {
      kind: 'try',
      body: rewrite(builder.out, liftAtForward),
      handler: undefined,
      cleanup: [{ kind: 'run', value: lift() }],
    },
  ];
}

function namesOf(methods: readonly Callable[]): ir.Expr {
  const names = methods.flatMap((method) => [methodName(method, 'plain'), methodName(method, 'blocking')]);
  return { kind: 'array', items: names.map((name) => ir.constant(name)) };
}
