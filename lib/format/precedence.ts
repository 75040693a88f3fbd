/** Where an expression needs parentheses. */
import type { BinaryOperator, Expr } from '../syntax/tree.ts';

/**
 * The level of an expression that extends as far right as it can, and so needs no parentheses if nothing follows it.
 */
const OPEN = -1;
const ASSIGNMENT = 0;
export const ASCRIPTION = 3;
export const NOT = 6;
export const INFIX = 8.5;
export const PREFIX = 11;
/** The level of an expression that closes with `end`. */
const CLOSED = 12;
export const ATOM = 13;

export const operatorLevels: Readonly<Record<BinaryOperator, number>> = {
  '|||': 1,
  '>>': 1,
  '~~>': 2,
  '||': 4,
  '&&': 5,
  '==': 7,
  '!=': 7,
  '<': 8,
  '<=': 8,
  '>': 8,
  '>=': 8,
  '??': 8.1,
  '|': 8.2,
  '^': 8.25,
  '&': 8.3,
  '<<': 8.4,
  '+': 9,
  '-': 9,
  '*': 10,
  '/': 10,
  '%': 10,
};

/** The parser reads `throw e` as a call of `Std.throw`, whose name has no `Std.` in the source. */
export function isThrow(expr: Expr): boolean {
  if (expr.kind !== 'call' || expr.callee.kind !== 'name') return false;
  const { namespace, name, span } = expr.callee.path;
  return namespace === 'Std' && name.text === 'throw' && span.start === name.span.start;
}

export function levelOf(expr: Expr): number {
  switch (expr.kind) {
    case 'binary':
      return operatorLevels[expr.operator];
    case 'ascription':
    case 'cast':
      return ASCRIPTION;
    case 'infix':
      return INFIX;
    case 'unary':
      return expr.operator === 'not' ? NOT : PREFIX;
    case 'consume':
      return PREFIX;
    case 'assign':
    case 'declare':
    case 'destructure':
    case 'spread':
      return ASSIGNMENT;
    case 'return':
      return OPEN;
    case 'closure':
    case 'defer':
      return expr.body.kind === 'block' ? CLOSED : OPEN;
    case 'while':
      return expr.testsFirst ? CLOSED : OPEN;
    case 'call':
      return isThrow(expr) ? OPEN : ATOM;
    case 'borrow':
    case 'async':
    case 'let':
    case 'block':
    case 'if':
    case 'unless':
    case 'match':
    case 'repeat':
    case 'for':
    case 'try':
      return CLOSED;
    case 'literal':
    case 'name':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'object':
    case 'range':
    case 'length':
    case 'new':
    case 'field':
    case 'item':
    case 'method':
    case 'reference':
    case 'break':
    case 'continue':
    case 'embed':
    case 'interpolation':
    case 'error':
      return ATOM;
  }
}

export const closesWithEnd = (expr: Expr): boolean => levelOf(expr) === CLOSED;

/** The subexpression with which an expression's text begins. */
export function firstPart(expr: Expr): Expr | undefined {
  if (expr.kind === 'binary' || expr.kind === 'infix') return expr.left;
  if (expr.kind === 'ascription' || expr.kind === 'cast' || expr.kind === 'spread') return expr.value;
  if (expr.kind === 'call') return isThrow(expr) ? undefined : expr.callee;
  if (expr.kind === 'item') return expr.tuple;
  return expr.kind === 'field' || expr.kind === 'method' || expr.kind === 'reference' || expr.kind === 'assign'
    ? expr.target
    : undefined;
}

export function leftmost(expr: Expr): Expr {
  let first = expr;
  for (let part; (part = firstPart(first));) first = part;
  return first;
}

export function isNumber(expr: Expr): boolean {
  return expr.kind === 'literal' && (expr.literal.kind === 'integer' || expr.literal.kind === 'real');
}

/** The span of an expression includes the parentheses around it. */
export function wasParenthesised(expr: Expr): boolean {
  const { file, start } = expr.span;
  return file.text[start] === '(' && firstPart(expr)?.span.start !== start;
}

/**
 * Parentheses that the author put around an operation are kept, as they are there for the reader.
 * @param floor The lowest level that may stand here bare.
 * @param isLast Whether the whole expression ends with this operand.
 */
export function operandNeedsParentheses(operand: Expr, floor: number, isLast: boolean): boolean {
  const level = levelOf(operand);
  if (level === ATOM) return false;
  if (level === OPEN || level === CLOSED) return !isLast || wasParenthesised(operand);
  return level < floor || wasParenthesised(operand);
}

/** @param sign What follows: `(`, `.`, `!` and so on. */
export function receiverNeedsParentheses(receiver: Expr, sign: string): boolean {
  if (levelOf(receiver) !== ATOM || receiver.kind === 'embed' || isNumber(receiver)) return true;
  // Without parentheses, `(a.f)(i)` would call a method, and `(A).f` would name a module.
  if (receiver.kind === 'field' || receiver.kind === 'reference') return sign === '(';
  // `actor ! ask().await` would read as if `ask().await` were sent.
  if (receiver.kind === 'method' && receiver.send) return sign.endsWith('.');
  if (receiver.kind === 'name')
    return sign === '.' && receiver.typeArgs.length === 0 && /^\p{Lu}/u.test(receiver.path.name.text);
  if (receiver.kind !== 'new') return false;
  return wasParenthesised(receiver) || (receiver.args.length === 0 && !sign.endsWith('!'));
}
