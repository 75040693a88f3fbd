/** Calls of `to_json` and `from_json`. */
import * as ir from '../../ir/ir.ts';
import { type Direction, JSON_MODULE } from '../../types/json/forms.ts';
import { showType } from '../../types/show.ts';
import type { ExprOf } from '../../types/tree.ts';
import { contains, substitute } from '../../types/type.ts';
import type { Builder, LoweringContext } from '../builder.ts';
import { JsonCodecs } from './codecs.ts';

/** The copies of imported templates have contexts of their own, but all those of one emitted module share `instantiations`. */
const codecsOf = new WeakMap<LoweringContext['instantiations'], JsonCodecs>();

export function jsonDefinitions({ instantiations }: LoweringContext): ir.Definition[] {
  return codecsOf.get(instantiations)?.definitions() ?? [];
}

export function lowerJson(
  builder: Builder,
  expr: ExprOf<'call'>,
  direction: Direction,
  args: readonly ir.Expr[],
): ir.Expr {
  const { instantiations, blocking, copy } = builder.context;
  const { span } = expr;
  const type = copy ? substitute(expr.typeArgs[0]!, copy.bindings) : expr.typeArgs[0]!;
  const site = builder.site(span);
  if (contains(type, ({ kind }) => kind === 'param'))
    return ir.primitive('unknownJsonType', [ir.constant(showType(type)), site], span);
  if (!codecsOf.has(instantiations)) codecsOf.set(instantiations, new JsonCodecs(blocking));
  const codec = codecsOf.get(instantiations)!.of(direction, type);
  const errorClass: ir.Expr = { kind: 'global', home: { kind: 'module', id: JSON_MODULE }, name: 'JsonError' };
  return direction === 'read'
    ? ir.primitive('fromJson', [builder.nullChecked(args[0]!, span), codec, errorClass, site], span)
    : ir.primitive('toJson', [...args, codec, errorClass, site], span);
}
