/** `try`, on JavaScript's own. */
import { typeId } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import type { ExprOf } from '../types/tree.ts';
import type { Builder, Destination } from './builder.ts';
import { type Alternative, choose } from './control.ts';
import { into } from './expressions.ts';

/** The library's function that gives the exception for an error. */
export const CAUGHT: ir.Expr = { kind: 'global', home: { kind: 'module', id: 'std:Exception' }, name: 'caught' };

export function lowerTry(
  builder: Builder,
  { body, handlers, cleanup, span }: ExprOf<'try'>,
  destination: Destination,
): void {
  const local = { hint: 'error' };
  // In blocking code the error may have come out of another actor's method, which was called in place of a message.
  const isBlocking = builder.form === 'blocking';
  const error = isBlocking ? ir.primitive('endInlineAsk', [ir.read(local)]) : ir.read(local);
  const rethrow: ir.Stmt = { kind: 'throw', value: ir.read(local) };
  let attempt = builder.block(() => into(builder, body, destination));
  if (handlers.length > 0) {
    const handler = builder.block(() => {
      const exception = builder.stable(
        { ...ir.call({ ...CAUGHT, span }, [error, ir.constant(0)]), nonNull: true },
        'exception',
      );
      const alternatives = handlers.map(({ variable, body: inner }): Alternative => {
        const { type } = variable;
        // The other types of an object that has been split may be in other hands.
        const isKnown = type.kind === 'object' && type.nominal.builtin === 'Exception';
        const test = ir.primitive(isKnown ? 'hasType' : 'catchesAs', [
          exception,
          ir.constant(type.kind === 'object' ? typeId(type.nominal) : ''),
        ]);
        return {
          tests: [{ before: [], test }],
          body: builder.block(() => {
            builder.declare(variable, exception);
            into(builder, inner, destination);
          }),
        };
      });
      builder.pushAll(choose(alternatives, [rethrow]));
    });
    attempt = [{ kind: 'try', body: attempt, handler: { local, body: handler } }];
  }
  if (!cleanup) return builder.pushAll(attempt);
  const handler = isBlocking ? { local, body: [{ kind: 'throw', value: error } as const] } : undefined;
  builder.push({ kind: 'try', body: attempt, handler, cleanup: builder.block(() => into(builder, cleanup, 'drop')) });
}
