/** Tells the `|` between two operands from those around `|array|`. */
import type { Cursor } from '../cursor.ts';
import type { Token } from '../token.ts';

const openers = new Set(['(', '[', '{']);
const closers = new Set([')', ']', '}']);
const operandStarters = new Set(['(', '~', '|', 'this']);

/**
 * Whether the `|` after an operand is an operator. First on a line, it usually opens a length. It continues the line above
 * only if it is indented further, has a space after it, and is not closed.
 */
export function atBitOr(cursor: Cursor): boolean {
  const { token } = cursor;
  if (cursor.isInLength) return false;
  if (!token.startsLine || cursor.bracketed) return true;
  return token.indent > cursor.statementIndent && cursor.peek().start > token.end && !isClosed(cursor);
}

function isClosed(cursor: Cursor): boolean {
  for (let distance = 1, depth = 0; ; distance++) {
    const token = cursor.peek(distance);
    if (token.kind === 'eof' || depth < 0 || (depth === 0 && token.startsLine)) return false;
    if (depth === 0 && cursor.is('|', token)) return distance > 1 && !startsOperand(cursor, cursor.peek(distance + 1));
    depth += Number(cursor.isAny(openers, token)) - Number(cursor.isAny(closers, token));
  }
}

function startsOperand(cursor: Cursor, token: Token): boolean {
  if (token.startsLine) return false;
  return token.kind === 'name' ? token.text !== 'as' : token.kind === 'integer' || cursor.isAny(operandStarters, token);
}
