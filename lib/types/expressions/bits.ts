/** The operators on the bits of integers. */
import { excerpt, type Span } from '../../diagnostics/source.ts';
import { mixedOperators } from '../../syntax/mixed-operators.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { conversionHint } from '../javascript/hints.ts';
import { quoted } from '../show.ts';
import { widerNumber } from '../subtype.ts';
import type { Expr } from '../tree.ts';
import { isInteger, isVoid } from '../type.ts';
import { type Body, failed } from './body.ts';
import { coerce } from './coerce.ts';
import { infer } from './infer.ts';
import { inferAssign } from './places.ts';

const forBools: Readonly<Record<string, string>> = { '&': '&&', '|': '||', '^': '!=', '~': 'not' };

export function inferBits(body: Body, operator: Syntax.BitOperator, left: Expr, syntax: Syntax.ExprOf<'binary'>): Expr {
  const { span } = syntax;
  const isShift = operator === '<<' || operator === '>>';
  const right = infer(body, syntax.right, isShift ? undefined : { type: left.type });
  // The parser has reported every other mixture. A chain of shifts is looked at once, where it meets another operator.
  const meetsOther = [syntax.left, syntax.right].some(
    (side) => side.kind === 'infix' || (side.kind === 'binary' && side.operator === '??'),
  );
  const mixed = operator === '>>' && meetsOther && mixedOperators(syntax, true);
  if (mixed) body.report('syntax/mixed-operators', span, ...mixed);
  if (!requireInteger(body, operator, left) || !requireInteger(body, operator, right))
    return failed(span, [left, right]);
  if (isShift) {
    checkCount(body, right);
    return { kind: 'binary', operator, left, right, type: left.type, span };
  }
  const type = widerNumber(left.type, right.type);
  const [a, b] = [left, right].map((side) => coerce(body, side, type, { text: `beside \`${operator}\`` }));
  return { kind: 'binary', operator, left: a!, right: b!, type, span };
}

/** `~x` is `x` subtracted from the value that has every bit set. */
export function inferComplement(body: Body, value: Expr, span: Span): Expr {
  if (!requireInteger(body, '~', value)) return failed(span, [value]);
  const { type } = value;
  const ones = type.kind === 'uint' ? 2n ** 64n - 1n : -1n;
  if (value.kind === 'constant' && typeof value.value === 'bigint')
    return { ...value, value: ones - value.value, span };
  return {
    kind: 'binary',
    operator: '-',
    left: { kind: 'constant', value: ones, type, span },
    right: value,
    type,
    span,
  };
}

/** `place &= value` and its like, which take no `real`, unlike other assignments with an operator. */
export function inferBitAssign(body: Body, syntax: Syntax.ExprOf<'assign'>): Expr {
  const { operator, target, span } = syntax;
  const errors = body.checker.reporter.errorCount;
  const assignment = inferAssign(body, syntax);
  if (body.checker.reporter.errorCount > errors || assignment.kind === 'error') return assignment;
  if (assignment.kind !== 'assign') {
    return body.fail('type/bad-operand', target.span, `\`${operator}=\` works on integers, but this is a \`real\``, {
      hint: `a number of JavaScript's is a \`real\`: write \`${excerpt(target.span)} = truncate(${excerpt(target.span)}) ${operator} …\``,
    });
  }
  if (operator === '<<' || operator === '>>') checkCount(body, assignment.value);
  return requireInteger(body, `${operator}=`, assignment.target) ? assignment : failed(span, [assignment.value]);
}

function checkCount(body: Body, count: Expr): void {
  if (count.kind !== 'constant' || typeof count.value !== 'bigint' || (count.value & 63n) === count.value) return;
  body.report('syntax/shift-count', count.span, `this shifts by ${count.value & 63n}, not by ${excerpt(count.span)}`);
}

function requireInteger(body: Body, operator: string, value: Expr): boolean {
  if (!isInteger(value.type) && !isVoid(value.type)) reportNotInteger(body, operator, value);
  return isInteger(value.type);
}

export function reportNotInteger(body: Body, operator: string, value: Expr): void {
  const { type, span } = value;
  const logical = type.kind === 'bool' ? forBools[operator.replace('=', '')] : undefined;
  let hint = conversionHint(value, 'int');
  if (logical) hint = `for a \`bool\`, write \`${logical}\``;
  else if (type.kind === 'real')
    hint = `${operator === '^' ? '`^` is exclusive or, not a power; ' : ''}take the integer part with \`truncate(${excerpt(span)})\``;
  else if (type.kind === 'future') hint = `wait for the value with \`get(${excerpt(span)})\``;
  else if (type.kind === 'maybe') hint = `say what \`Nothing\` means: \`(${excerpt(span)} ?? 0)\``;
  body.report('type/bad-operand', span, `\`${operator}\` works on integers, but this is ${quoted(type)}`, { hint });
}
