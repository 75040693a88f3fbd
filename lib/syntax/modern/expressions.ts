import type { Span } from '../../diagnostics/source.ts';
import type { Cursor } from '../cursor.ts';
import { mixedOperators } from '../mixed-operators.ts';
import type { Token } from '../token.ts';
import type { ArithmeticOperator, BinaryOperator, Expr, Path } from '../tree.ts';
import { atBitOr } from './bars.ts';
import { parseControl } from './control.ts';
import { atInterpolation, parseInterpolation } from './interpolation.ts';
import { atObject, parseObject } from './objects.ts';
import { parseLiteral } from './patterns.ts';
import { parsePath, parseSimpleType, parseType, parseTypeArgs } from './types.ts';

const ASCRIPTION = 3;
const NOT = 6;
const RELATION = 8;
const INFIX = 8.5;
const PREFIX = 11;
const precedences = new Map<string, number>(
  Object.entries({
    '|||': 1,
    '>>': 1,
    '~~>': 2,
    ':': ASCRIPTION,
    '||': 4,
    '&&': 5,
    '==': 7,
    '!=': 7,
    '<': RELATION,
    '<=': RELATION,
    '>': RELATION,
    '>=': RELATION,
    '<-': RELATION,
    '??': 8.1,
    // These four never meet another operator in a correct program. Their ranks keep one mistake from causing more.
    '|': 8.2,
    '^': 8.25,
    '&': 8.3,
    '<<': 8.4,
    '+': 9,
    '-': 9,
    '*': 10,
    '/': 10,
    '%': 10,
  }),
);
const assignments = new Set(['=', '+=', '-=', '*=', '/=', '%=', '&=', '|=', '^=', '<<=', '>>=']);
const selectors = new Set(['.', '?.', '!', '?!']);

export function parseExpression(cursor: Cursor): Expr {
  return cursor.nested(() => {
    const target = unmixed(cursor, parseBinary(cursor, 0));
    if (!cursor.isAny(assignments)) return target;
    const sign = cursor.advance().text.slice(0, -1);
    const value = parseExpression(cursor);
    const operator = sign === '' ? undefined : (sign as ArithmeticOperator);
    return { kind: 'assign', operator, target, value, span: cursor.spanFrom(target.span) };
  });
}

/** What a faulty mixture of operators means is unknown, so nothing more is said about it. */
function unmixed(cursor: Cursor, expr: Expr): Expr {
  const mixed = expr.kind === 'binary' && expr.span.end === expr.right.span.end && mixedOperators(expr);
  if (!mixed) return expr;
  cursor.reporter.report('syntax/mixed-operators', expr.span, ...mixed);
  return { kind: 'error', span: expr.span };
}

/** Precedence climbing. A chain of operators is a loop, so its length is not nesting. */
function parseBinary(cursor: Cursor, floor: number): Expr {
  const start = cursor.token;
  let left = parsePrefix(cursor);
  for (;;) {
    const { token } = cursor;
    const precedence = precedenceAt(cursor);
    if (precedence <= floor || beginsStatement(cursor)) return left;
    cursor.advance();
    if (precedence === ASCRIPTION) {
      cursor.deepen();
      const kind = token.text === 'as' ? 'cast' : 'ascription';
      left = { kind, value: unmixed(cursor, left), type: parseType(cursor), span: cursor.spanFrom(start) };
      continue;
    }
    let right = parseBinary(cursor, precedence);
    if (precedence === INFIX) {
      cursor.deepen();
      left = { kind: 'infix', left, path: pathInBackticks(token), right, span: cursor.spanFrom(start) };
      continue;
    }
    if (token.text === '<-') right = negateFirstTerm(right, token);
    const operator = token.text === '<-' ? '<' : (token.text as BinaryOperator);
    left = { kind: 'binary', operator, left, right, span: cursor.spanFrom(start) };
  }
}

function precedenceAt(cursor: Cursor): number {
  const { kind, text } = cursor.token;
  if (cursor.is('|') && !atBitOr(cursor)) return 0;
  if (kind === 'symbol') return text.startsWith('`') ? INFIX : (precedences.get(text) ?? 0);
  const endsLoan = cursor.isInLoanHead && cursor.is('in', cursor.peek(2));
  return cursor.isAttached('as') && !endsLoan ? ASCRIPTION : 0;
}

function pathInBackticks({ text, file, start, end }: Token): Path {
  const dot = text.lastIndexOf('.');
  const from = Math.max(dot, 0) + 1;
  return {
    namespace: dot < 0 ? undefined : text.slice(1, dot),
    name: { text: text.slice(from, -1), span: { file, start: start + from, end: end - 1 } },
    span: { file, start: start + 1, end: end - 1 },
  };
}

/** `x<-1+y` compares with `-1+y`, though `<-` was read as one token. */
function negateFirstTerm(sum: Expr, sign: Span): Expr {
  const spine: (Expr & { kind: 'binary' })[] = [];
  let first = sum;
  while (first.kind === 'binary' && first.span.start === first.left.span.start) {
    spine.push(first);
    first = first.left;
  }
  const negated: Expr = { kind: 'unary', operator: '-', operand: first, span: { ...first.span, start: sign.end - 1 } };
  return spine.reduceRight((left: Expr, node) => ({ ...node, left }), negated);
}

/** Of the operators only `-` can begin a statement. It continues the last one when it is indented further. */
function beginsStatement(cursor: Cursor): boolean {
  const { token } = cursor;
  return token.text === '-' && token.startsLine && !cursor.bracketed && token.indent <= cursor.statementIndent;
}

function parsePrefix(cursor: Cursor): Expr {
  const start = cursor.token;
  const literal = parseLiteral(cursor);
  if (literal) return parsePostfix(cursor, { kind: 'literal', literal, span: literal.span });
  const operand = (floor: number): Expr => cursor.nested(() => unmixed(cursor, parseBinary(cursor, floor)));
  if (cursor.accept('-'))
    return { kind: 'unary', operator: '-', operand: operand(PREFIX), span: cursor.spanFrom(start) };
  if (cursor.accept('~'))
    return { kind: 'unary', operator: '~', operand: operand(PREFIX), span: cursor.spanFrom(start) };
  if (cursor.accept('not'))
    return { kind: 'unary', operator: 'not', operand: operand(NOT), span: cursor.spanFrom(start) };
  if (cursor.accept('consume')) return { kind: 'consume', place: operand(PREFIX), span: cursor.spanFrom(start) };
  return parsePostfix(cursor, parsePrimary(cursor));
}

function parsePostfix(cursor: Cursor, primary: Expr): Expr {
  if (!cursor.isAttached('(') && !cursor.isAny(selectors)) return primary;
  return cursor.nested(() => {
    for (let expr = primary; ; cursor.deepen()) {
      if (cursor.isAttached('(')) {
        expr = { kind: 'call', callee: expr, args: parseArguments(cursor), span: cursor.spanFrom(expr.span) };
      } else if (cursor.isAny(selectors)) expr = parseSelection(cursor, expr);
      else return expr;
    }
  });
}

function parseSelection(cursor: Cursor, target: Expr): Expr {
  const selector = cursor.advance().text;
  if (selector === '.' && cursor.token.kind === 'integer') {
    return { kind: 'item', tuple: target, index: Number(cursor.advance().text), span: cursor.spanFrom(target.span) };
  }
  const optional = selector.startsWith('?');
  const send = selector.endsWith('!');
  const name = cursor.word(send ? 'the name of a method' : 'the name of a field or method');
  const typeArgs = parseTypeArgs(cursor);
  if (!send && typeArgs.length === 0 && !cursor.isAttached('(')) {
    return { kind: 'field', target, optional, name, span: cursor.spanFrom(target.span) };
  }
  if (!optional && !cursor.isAttached('('))
    return { kind: 'reference', target, send, name, typeArgs, span: cursor.spanFrom(target.span) };
  const args = parseArguments(cursor);
  return { kind: 'method', target, optional, send, name, typeArgs, args, span: cursor.spanFrom(target.span) };
}

export function parseArguments(cursor: Cursor): Expr[] {
  return cursor.list('(', ')', (): Expr => {
    const value = parseExpression(cursor);
    return cursor.accept('...') ? { kind: 'spread', value, span: cursor.spanFrom(value.span) } : value;
  });
}

function parsePrimary(cursor: Cursor): Expr {
  const start = cursor.token;
  if (atInterpolation(cursor)) return parseInterpolation(cursor);
  if (atObject(cursor)) return parseObject(cursor);
  const control = parseControl(cursor);
  if (control) return control;
  if (start.kind === 'name') {
    const path = parsePath(cursor, 'a name');
    return { kind: 'name', path, typeArgs: parseTypeArgs(cursor), span: cursor.spanFrom(start) };
  }
  if (cursor.is('(')) return parseGroup(cursor);
  if (cursor.is('[')) return parseArrayOrRange(cursor);
  if (cursor.is('EMBED')) return parseEmbed(cursor);
  if (cursor.accept('this')) return { kind: 'this', span: cursor.spanFrom(start) };
  if (cursor.accept('Nothing')) return { kind: 'nothing', span: cursor.spanFrom(start) };
  if (cursor.accept('Just')) return { kind: 'just', item: parseGroup(cursor), span: cursor.spanFrom(start) };
  if (cursor.accept('|')) {
    const array = cursor.within(true, () => {
      cursor.isInLength = true;
      return parseExpression(cursor);
    });
    cursor.close(start, '|');
    return { kind: 'length', array, span: cursor.spanFrom(start) };
  }
  if (!cursor.accept('new'))
    cursor.unexpected('an expression', {
      hint: cursor.is('val') || cursor.is('var') ? 'a declaration needs a line of its own' : undefined,
    });
  const type = parseSimpleType(cursor);
  return {
    kind: 'new',
    type,
    args: cursor.isAttached('(') ? parseArguments(cursor) : [],
    span: cursor.spanFrom(start),
  };
}

function parseGroup(cursor: Cursor): Expr {
  const start = cursor.token;
  const items = parseArguments(cursor);
  const span = cursor.spanFrom(start);
  if (items.length === 0) return { kind: 'literal', literal: { kind: 'unit', span }, span };
  return items.length === 1 ? { ...items[0]!, span } : { kind: 'tuple', items, span };
}

function parseArrayOrRange(cursor: Cursor): Expr {
  const opener = cursor.advance();
  const item = (): Expr => cursor.within(true, () => parseExpression(cursor));
  const start = cursor.is(']') ? undefined : item();
  if (!start || !cursor.accept('..')) {
    return {
      kind: 'array',
      items: cursor.restOfList(opener, ']', start ? [start] : [], item),
      span: cursor.spanFrom(opener),
    };
  }
  const stop = item();
  const step = cursor.accept('by') ? item() : undefined;
  cursor.close(opener, ']');
  return { kind: 'range', start, stop, step, span: cursor.spanFrom(opener) };
}

function parseEmbed(cursor: Cursor): Expr {
  const start = cursor.advance();
  const language = cursor.accept('js') ? 'js' : 'c';
  const opener = cursor.expect('(', { hint: 'an embedded expression states its type: `EMBED js (real) Math.PI END`' });
  const type = parseType(cursor);
  cursor.close(opener, ')');
  const code: Span[] = [cursor.advance()];
  const holes: Expr[] = [];
  while (cursor.is('#{')) {
    const hole = cursor.advance();
    holes.push(cursor.within(true, () => parseExpression(cursor)));
    cursor.close(hole, '}');
    code.push(cursor.advance());
  }
  cursor.expect('END');
  return { kind: 'embed', language, type, code, holes, span: cursor.spanFrom(start) };
}
