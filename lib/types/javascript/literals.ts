/** A `JsValue` beside a string, a number, a `bool` or `null`, in a comparison or a pattern. */
import { variableUse } from '../expressions/body.ts';
import { newVariable } from '../symbols.ts';
import type { Expr, Pattern } from '../tree.ts';
import { isNumeric, isString, NULL, type Type } from '../type.ts';
import { filtered, operand, scriptNode } from './code.ts';
import { isDynamic, JS_VALUE } from './script.ts';

export function isScalar(type: Type): boolean {
  return isNumeric(type) || isString(type) || ['bool', 'char', 'null'].includes(type.kind);
}

/** The value in the form that the Encore scalar which equals it has, so that `===` compares them. */
function asScalar(value: Expr): Expr {
  return scriptNode(filtered('literalOf', operand(value)), JS_VALUE, value.span);
}

/** The operands of `==` or `!=`, if one is a `JsValue` and the other a scalar or `Nothing`. */
export function scalarOperands(left: Expr, right: Expr): { left: Expr; right: Expr } | undefined {
  const [a, b] = [left, right].map((side): Expr | undefined => {
    if (isDynamic(side.type)) return asScalar(side);
    if (side.kind === 'nothing') return { kind: 'constant', value: null, type: NULL, span: side.span };
    return isScalar(side.type) ? side : undefined;
  });
  return a && b && isDynamic(left.type) !== isDynamic(right.type) ? { left: a, right: b } : undefined;
}

/** Applies a constant pattern to a `JsValue`. */
export function scalarPattern(result: Pattern): Pattern {
  const { span } = result;
  const subject = newVariable({ text: 'subject', span }, JS_VALUE, false);
  return { kind: 'extractor', subject, call: asScalar(variableUse(subject, span)), result, span };
}
