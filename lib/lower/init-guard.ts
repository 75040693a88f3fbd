/** Keeps messages from the fields that an actor's `init` has yet to set: see rt/actors/initialisation.ts. */
import { isActorClass } from '../analyse/dispatch.ts';
import { findLateFields } from '../analyse/late-fields.ts';
import { fieldName, methodName } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import type { Builder } from './builder.ts';

/** Wraps the body that the builder has, if it is that of such an `init`. */
export function guardInit(builder: Builder): void {
  const { callable, form, self } = builder;
  const { owner } = callable;
  if (form !== 'blocking' || owner?.init !== callable || !isActorClass(owner)) return;
  const entries = [...findLateFields(owner, (expr) => builder.blocksAt(expr))].flatMap(([field, readers]) => {
    const names = readers.flatMap((method) => [methodName(method, 'plain'), methodName(method, 'blocking')]);
    const items = names.map((name) => ir.constant(name));
    return items.length > 0 ? [[fieldName(field), { kind: 'array', items }] as const] : [];
  });
  if (entries.length === 0) return;
  const local = { hint: 'guard' };
  const lift = ir.call(ir.member(ir.read(local), 'lift'), []);
  builder.out = [
    { kind: 'declare', local, value: ir.primitive('guardInit', [self, { kind: 'object', entries }]), changes: false },
    { kind: 'try', body: builder.out, handler: undefined, cleanup: [{ kind: 'run', value: lift }] },
  ];
}
