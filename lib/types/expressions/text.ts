/** Building text: `+` on strings, and `f"…"`. */
import { replaceWith } from '../../diagnostics/fix.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { conversionHint } from '../javascript/hints.ts';
import { quoted } from '../show.ts';
import type { Constant, Expr } from '../tree.ts';
import { BOOL, INT, isInteger, isNumeric, isString, isVoid, type Type, UNIT } from '../type.ts';
import { type Body, failed, NO_METHOD } from './body.ts';
import { printable } from './builtins.ts';
import { infer } from './infer.ts';

/** `left + right`, where one is a string. */
export function joinText(body: Body, left: Expr, right: Expr, span: Span): Expr {
  return requireText(body, '+', left) && requireText(body, '+', right)
    ? { kind: 'binary', operator: '+', left, right, type: body.stringType, span }
    : { ...failed(span, [left, right]), type: body.stringType };
}

/** Reports a value that cannot be joined to a string. */
export function requireText(body: Body, operator: string, value: Expr): boolean {
  const { type, span } = value;
  if (isString(type) || type.kind === 'char') return true;
  if (isVoid(type)) return false;
  const written = span.file.text.slice(span.start, span.end);
  const hint =
    type.kind === 'future'
      ? `wait for the value with \`${excerpt(span)}.await\``
      : type.kind === 'maybe'
        ? `say what stands for \`Nothing\`: \`(${excerpt(span)} ?? "")\``
        : conversionHint(value, 'String');
  body.report('type/bad-operand', span, `\`${operator}\` joins strings and characters, but this is ${quoted(type)}`, {
    hint: hint ?? `make text of it: \`f"{${excerpt(span)}}"\``,
    fix: hint || /[\n:]|^\{/.test(written) ? undefined : replaceWith(span, `f"{${written}}"`),
  });
  return false;
}

export function inferInterpolation(body: Body, { texts, values, span }: Syntax.ExprOf<'interpolation'>): Expr {
  const items = texts.flatMap((text, index): Expr[] => {
    const hole = values[index];
    return [
      ...(text ? [{ kind: 'constant', value: text, type: body.stringType, span } as const] : []),
      ...(hole ? [holeText(body, hole)] : []),
    ];
  });
  return shown(body, items, span);
}

function shown(body: Body, items: readonly Expr[], span: Span): Expr {
  return { kind: 'format', items, byContent: true, type: body.stringType, span };
}

function holeText(body: Body, { value: written, layout }: Syntax.Hole): Expr {
  const value = infer(body, written, NO_METHOD);
  const { span } = value;
  const type = body.stringType;
  // Each value is shown before the next is computed, which may change it.
  const plain = (): Expr => (isNumeric(value.type) ? value : shown(body, [printable(body, value)], span));
  if (!layout) return plain();
  const { fill, width, showsPlus, padsWithZeros, isGrouped, precision, style } = layout;
  const constants = (...values: Constant[]): Expr[] =>
    values.map((each) => ({ kind: 'constant', value: each, type: typeOfConstant(body, each), span }));
  const isForNumbers = showsPlus || padsWithZeros || isGrouped || precision !== undefined || style !== undefined;
  const isForIntegers = style !== undefined && style !== 'e';
  if (isForNumbers && !(isForIntegers ? isInteger : isNumeric)(value.type)) {
    const wanted = isForIntegers ? 'an integer' : 'a number';
    if (!isVoid(value.type))
      body.report(
        'type/bad-format',
        layout.span,
        `this layout is for ${wanted}, but the value is ${quoted(value.type)}`,
        {
          hint:
            conversionHint(value, isForIntegers ? 'int' : 'real') ??
            'any value takes an alignment and a width, as in `:>8`',
        },
      );
    return failed(span, [value]);
  }
  const options = constants(
    style ?? '',
    BigInt(precision ?? -1),
    showsPlus,
    isGrouped,
    BigInt(padsWithZeros ? width : 0),
  );
  const text: Expr = isForNumbers
    ? { kind: 'operation', operation: 'layOutNumber', args: [value, ...options], type, span }
    : shown(body, [printable(body, value)], span);
  if (width === 0 || padsWithZeros) return text;
  const align = layout.align ?? (isNumeric(value.type) ? '>' : '<');
  return { kind: 'operation', operation: 'pad', args: [text, ...constants(BigInt(width), fill, align)], type, span };
}

function typeOfConstant(body: Body, value: Constant): Type {
  if (typeof value === 'string') return body.stringType;
  return typeof value === 'bigint' ? INT : typeof value === 'boolean' ? BOOL : UNIT;
}
