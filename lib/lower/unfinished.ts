/** The code that watches the fields which `analyse/unfinished.ts` has found, from an object's start to the end of `init`. */
import { fieldName } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { type Subject, subjectOf } from '../types/capabilities/unfinished.ts';
import type { Expr } from '../types/tree.ts';
import type { Builder } from './builder.ts';

/** Lowers the body of a callable, which may be an `init` that watches. */
export function withWatches<T>(builder: Builder, build: () => T): T {
  if (!builder.context.watches.has(builder.callable)) return build();
  const chain = (builder.watchChain = builder.temporary('watch', ir.NULL));
  const { body, result } = builder.apart(() => {
    startWatch(builder, 'this');
    return build();
  });
  builder.push({ kind: 'try', body, cleanup: [{ kind: 'run', value: ir.primitive('endWatches', [chain]) }] });
  return result;
}

export function startWatch(builder: Builder, subject: Subject): void {
  const { watchChain: chain, context, callable } = builder;
  const fields = chain && context.watches.get(callable)!.get(subject);
  if (!fields) return;
  const object = subject === 'this' ? builder.self : builder.lookup(subject);
  const names: ir.Expr = { kind: 'array', items: [...fields].map((field) => ir.constant(fieldName(field))) };
  builder.push(ir.assign(chain, ir.primitive('watchFields', [chain, object, names])));
}

export function isWatched({ context, callable }: Builder, place: Expr): boolean {
  const subject = place.kind === 'field' && subjectOf(place.target);
  return (subject && context.watches.get(callable)?.get(subject)?.has(place.field)) ?? false;
}
