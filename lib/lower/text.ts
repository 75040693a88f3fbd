import type { Span } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import type { Builder } from './builder.ts';

/** `+` on strings and characters. JavaScript would write a `null` as a word. */
export function joinedText(builder: Builder, left: ir.Expr, right: ir.Expr, span: Span): ir.Expr {
  return {
    ...ir.primitive(
      'joinStrings',
      [left, right].map((side) => builder.nullChecked(side, span)),
    ),
    nonNull: true,
  };
}
