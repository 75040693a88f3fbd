import { cover, excerpt, type Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { isBitOperator } from '../../syntax/tree.ts';
import { offers } from '../comparison.ts';
import { awaited } from '../javascript/conversions.ts';
import { conversionHint } from '../javascript/hints.ts';
import { scalarOperands } from '../javascript/literals.ts';
import { isDynamic } from '../javascript/script.ts';
import { findMethod } from '../members.ts';
import { Mode } from '../modes.ts';
import { quoted, showType } from '../show.ts';
import { isSubtype, join, widerNumber } from '../subtype.ts';
import { newVariable } from '../symbols.ts';
import { type Expr, withoutConversion } from '../tree.ts';
import type { ObjectType } from '../type.ts';
import { BOOL, ERROR, hasError, INT, isNumeric, isString, isVoid, type Type, unborrowed, UNIT } from '../type.ts';
import { inferBits, inferComplement, reportNotInteger } from './bits.ts';
import { type Body, failed, type Hint, variableUse } from './body.ts';
import { unchecked } from './calls.ts';
import { coerce } from './coerce.ts';
import { requireEquality } from './equality.ts';
import { inferFallback } from './fallback.ts';
import { check, infer } from './infer.ts';
import { callMethod } from './objects.ts';
import { joinText } from './text.ts';

/** A longer chain of operators is cut into statements, so that no later phase recurses over its length. */
const MAX_CHAIN = 16;

export function inferUnary(body: Body, { operator, operand, span }: Syntax.ExprOf<'unary'>): Expr {
  if (operator === 'not') {
    return {
      kind: 'operation',
      operation: 'not',
      args: [check(body, operand, BOOL, { text: 'as a condition' })],
      type: BOOL,
      span,
    };
  }
  const value = infer(body, operand);
  if (operator === '~') return inferComplement(body, value, span);
  return requireNumber(body, '-', value)
    ? { kind: 'operation', operation: 'negate', args: [value], type: value.type, span }
    : failed(span, [value]);
}

export function inferBinary(body: Body, syntax: Syntax.ExprOf<'binary'>, hint: Hint | undefined): Expr {
  const chain: Syntax.ExprOf<'binary'>[] = [];
  let first: Syntax.Expr = syntax;
  for (; first.kind === 'binary'; first = first.left) chain.push(first);
  const statements: Expr[] = [];
  let left = infer(body, first);
  chain.reverse().forEach((link, index) => {
    if (index > 0 && index % MAX_CHAIN === 0) {
      const variable = newVariable({ text: 'partial', span: left.span }, left.type, true);
      statements.push({ kind: 'declare', variables: [variable], value: left, type: UNIT, span: left.span });
      left = { kind: 'consume', place: variableUse(variable, left.span), type: left.type, span: left.span };
      if (isNumeric(left.type) || left.type.kind === 'bool') left = left.place;
      else variable.changes = true;
    }
    left = applyOperator(body, left, link, link === syntax ? hint : undefined);
  });
  return statements.length === 0
    ? left
    : { kind: 'block', body: [...statements, left], type: left.type, span: syntax.span };
}

function applyOperator(body: Body, left: Expr, syntax: Syntax.ExprOf<'binary'>, hint: Hint | undefined): Expr {
  const { operator, right: written, span } = syntax;
  switch (operator) {
    case '&&':
    case '||': {
      const why = { text: `beside \`${operator}\`` };
      return {
        kind: 'binary',
        operator,
        left: coerce(body, left, BOOL, why),
        right: check(body, written, BOOL, why),
        type: BOOL,
        span,
      };
    }
    case '==':
    case '!=':
      return equality(body, operator, left, infer(body, written, { type: left.type }), span);
    case '<':
    case '<=':
    case '>':
    case '>=': {
      if (isString(left.type) || offers(unborrowed(left.type), 'compare'))
        return ordered(body, operator, left, written, span);
      const right = infer(body, written);
      if (left.type.kind === 'char' && right.type.kind === 'char')
        return { kind: 'binary', operator, left, right, type: BOOL, span };
      if (!requireNumber(body, operator, left) || !requireNumber(body, operator, right))
        return { kind: 'error', args: [left, right], type: BOOL, span };
      return { kind: 'binary', operator, ...comparable(body, left, right), type: BOOL, span };
    }
    case '+':
    case '-':
    case '*':
    case '/':
    case '%': {
      const right = infer(body, written, { type: left.type });
      if (operator === '+' && (isString(left.type) || isString(right.type))) return joinText(body, left, right, span);
      if (!requireNumber(body, operator, left) || !requireNumber(body, operator, right))
        return failed(span, [left, right]);
      const type = widerNumber(left.type, right.type);
      const why = { text: `beside \`${operator}\`` };
      return {
        kind: 'binary',
        operator,
        left: coerce(body, left, type, why),
        right: coerce(body, right, type, why),
        type,
        span,
      };
    }
    case '~~>':
      return mapOver(body, 'future', operator, awaited(body, left, ['future']), written, span);
    case '&':
    case '|':
    case '^':
    case '<<':
      return inferBits(body, operator, left, syntax);
    case '>>': {
      const shifts = left.type.kind !== 'par' && (isNumeric(left.type) || written.kind === 'literal');
      return shifts && written.kind !== 'closure'
        ? inferBits(body, operator, left, syntax)
        : mapOver(body, 'par', operator, left, written, span);
    }
    case '??':
      return inferFallback(body, left, written, span, hint);
    case '|||':
      return merge(body, left, infer(body, written, { type: left.type }), span);
  }
}

/** `left < right` and the like on strings and on objects with an order, which go by `compare`. */
function ordered(body: Body, operator: Syntax.OrderOperator, left: Expr, right: Syntax.Expr, span: Span): Expr {
  const site = { typeArgs: [], args: [right], span, hint: undefined };
  const order = callMethod(body, left, { text: 'compare', span }, false, site);
  const zero: Expr = { kind: 'constant', value: 0n, type: INT, span };
  return { kind: 'binary', operator, left: order, right: zero, type: BOOL, span };
}

function requireNumber(body: Body, operator: string, value: Expr): boolean {
  if (isNumeric(value.type)) return true;
  if (!isVoid(value.type)) reportNotNumber(body, operator, value);
  return false;
}

export function reportNotNumber(body: Body, operator: string, value: Expr): void {
  if (isBitOperator(operator.slice(0, -1))) return reportNotInteger(body, operator, value);
  const { type, span } = value;
  let hint = conversionHint(value, 'real');
  if (isString(type)) hint = 'read a number from it with `to_int()` or `to_real()`';
  else if (type.kind === 'char' && operator === '+') hint = 'to join characters, start with a string: `"" + a + b`';
  else if (type.kind === 'future') hint = `wait for the value with \`get(${excerpt(span)})\``;
  else if (value.kind === 'operation' && value.operation === 'await') hint = 'for the value, write `future.await`';
  else if (type.kind === 'object' && !type.nominal.script) hint = objectHint(type, operator);
  body.report('type/bad-operand', span, `\`${operator}\` works on numbers, but this is ${quoted(type)}`, { hint });
}

function objectHint(type: ObjectType, operator: string): string | undefined {
  if (/^[<>]/.test(operator)) return `for an order, the type has to include \`Ord[${showType(type)}]\``;
  const names = operator.startsWith('+') ? ['plus', 'concat', 'union'] : operator.startsWith('-') ? ['minus'] : [];
  const method = names.find((name) => findMethod(type, name));
  return method && `call its method \`${method}\``;
}

/** An `int` and a `uint` compare by their values; beside a `real`, an integer is converted. */
function comparable(body: Body, left: Expr, right: Expr): { left: Expr; right: Expr } {
  const type = widerNumber(left.type, right.type);
  const why = { text: 'in a comparison' };
  return type.kind === 'real'
    ? { left: coerce(body, left, type, why), right: coerce(body, right, type, why) }
    : { left, right };
}

function equality(body: Body, operator: '==' | '!=', left: Expr, right: Expr, span: Span): Expr {
  if (isNumeric(left.type) && isNumeric(right.type))
    return { kind: 'binary', operator, ...comparable(body, left, right), type: BOOL, span };
  const scalars = scalarOperands(left, right);
  if (scalars) return { kind: 'binary', operator, ...scalars, type: BOOL, span };
  const result: Expr = { kind: 'binary', operator, left, right, type: BOOL, span };
  if (hasError(left.type) || hasError(right.type)) return result;
  const [a, b] = [unborrowed(left.type), unborrowed(right.type)];
  const type = isSubtype(a, b, ~0) ? b : isSubtype(b, a, ~0) ? a : join(a, b);
  const dynamic = [left, right].find((side) => isDynamic(side.type));
  if (!type && dynamic) {
    const other = dynamic === left ? b : a;
    body.report('type/not-comparable', span, `a \`JsValue\` cannot be compared with ${quoted(other)} as it is`, {
      hint: conversionHint(dynamic, showType(other)),
    });
    return result;
  }
  if (!type) {
    body.report('type/not-comparable', span, `${quoted(a)} and ${quoted(b)} are never equal`, {
      notes: [left, right].map((side) => ({ span: side.span, text: `this is ${quoted(side.type)}` })),
      hint: a.kind === 'maybe' && b.kind === 'null' ? 'compare with `Nothing`' : 'compare values of one type',
    });
    return result;
  }
  const isEmpty = (side: Expr): boolean => {
    const bare = withoutConversion(side);
    return bare.kind === 'nothing' || (bare.kind === 'constant' && bare.value === null);
  };
  if (!isEmpty(left) && !isEmpty(right)) requireEquality(body, a, b, span);
  return result;
}

/** `future ~~> f` and `par >> f`. */
function mapOver(
  body: Body,
  kind: 'future' | 'par',
  operator: string,
  source: Expr,
  written: Syntax.Expr,
  span: Span,
): Expr {
  const item = source.type.kind === kind ? source.type.item : ERROR;
  const wanted = (result: Type): Type => ({
    kind: 'function',
    params: [item],
    result,
    modes: Mode.local | Mode.subord | Mode.linear,
  });
  const inferred =
    source.type.kind === kind
      ? infer(body, written, { type: wanted(ERROR) })
      : unchecked(body, [written], written.span);
  if (source.type.kind !== kind) {
    if (!isVoid(source.type)) {
      body.report(
        'type/bad-operand',
        source.span,
        `\`${operator}\` works on a \`${kind === 'par' ? 'Par' : 'Fut'}\`, but this is ${quoted(source.type)}`,
        {
          hint: 'to apply a function to a plain value, call it',
        },
      );
    }
    return failed(span, [source, inferred]);
  }
  const { type } = inferred;
  const result = type.kind === 'function' ? type.result : ERROR;
  const closure = isSubtype(type, wanted(result))
    ? inferred
    : coerce(body, inferred, wanted(result), { text: `after \`${operator}\`` });
  return {
    kind: 'operation',
    operation: kind === 'par' ? 'parMap' : 'chain',
    args: [source, closure],
    type: { kind, item: result },
    span,
  };
}

function merge(body: Body, left: Expr, right: Expr, span: Span): Expr {
  const type = join(left.type, right.type);
  if (type?.kind === 'par') {
    const args = [left, right].map((side) => coerce(body, side, type, { text: 'beside `|||`' }));
    return { kind: 'operation', operation: 'parMerge', args, type, span };
  }
  if (!type || !isVoid(type)) {
    body.report(
      'type/bad-operand',
      cover(left.span, right.span),
      `\`|||\` joins two \`Par\`s of one type, but these are ${quoted(left.type)} and ${quoted(right.type)}`,
      {
        hint: 'make a `Par` of a value with `liftv`, and of a future with `liftf`',
      },
    );
  }
  return failed(span, [left, right]);
}
