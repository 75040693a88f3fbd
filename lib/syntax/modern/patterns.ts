import type { Cursor } from '../cursor.ts';
import type { Literal, Pattern } from '../tree.ts';
import { parsePath, parseType, parseTypeArgs } from './types.ts';

/** More digits than any 64-bit number has; parsing a longer run as a `bigint` would take quadratic time. */
const MAX_DIGITS = 80;

/** A literal, if one stands here. A minus sign directly before a number belongs to it. */
export function parseLiteral(cursor: Cursor): Literal | undefined {
  const start = cursor.token;
  const next = cursor.peek();
  const negative = cursor.is('-') && (next.kind === 'integer' || next.kind === 'real');
  if (negative) cursor.advance();
  const { kind, text } = cursor.token;
  const isWord = cursor.is('true') || cursor.is('false') || cursor.is('null');
  const isUnit = cursor.is('(') && cursor.is(')', next);
  if (!isWord && !isUnit && kind !== 'integer' && kind !== 'real' && kind !== 'string' && kind !== 'char')
    return undefined;
  cursor.advance();
  if (isUnit) cursor.advance();
  const span = cursor.spanFrom(start);
  switch (kind) {
    case 'integer': {
      const unsigned = text.endsWith('u');
      const value = BigInt(
        (unsigned ? text.slice(0, -1) : text).replace(/^(0[xob]|(?!0[xob]))0+(?=.)/i, '$1').slice(0, MAX_DIGITS),
      );
      return { kind, value: negative ? -value : value, unsigned, span };
    }
    case 'real':
      return { kind, value: negative ? -Number(text) : Number(text), span };
    case 'string':
    case 'char':
      return { kind, value: text, span };
    default:
      if (isUnit) return { kind: 'unit', span };
      return text === 'null' ? { kind: 'null', span } : { kind: 'bool', value: text === 'true', span };
  }
}

export function parsePattern(cursor: Cursor): Pattern {
  const start = cursor.token;
  const alternatives = [parseAlternative(cursor)];
  while (cursor.accept('|')) alternatives.push(parseAlternative(cursor));
  return alternatives.length === 1 ? alternatives[0]! : { kind: 'either', alternatives, span: cursor.spanFrom(start) };
}

function parseAlternative(cursor: Cursor): Pattern {
  return cursor.nested(() => {
    const pattern = parseUntyped(cursor);
    if (!cursor.accept(':')) return pattern;
    const type = parseType(cursor);
    return { kind: 'typed', pattern, type, span: cursor.spanFrom(pattern.span) };
  });
}

function parseUntyped(cursor: Cursor): Pattern {
  const start = cursor.token;
  const literal = parseLiteral(cursor);
  if (literal) return { kind: 'literal', literal, span: literal.span };
  if (cursor.accept('Nothing')) return { kind: 'nothing', span: cursor.spanFrom(start) };
  if (cursor.accept('Just')) return { kind: 'just', item: parseGroup(cursor), span: cursor.spanFrom(start) };
  if (cursor.is('(')) return parseGroup(cursor);
  if (start.kind !== 'name') cursor.unexpected('a pattern');
  const path = parsePath(cursor, 'a pattern');
  const typeArgs = parseTypeArgs(cursor);
  if (!cursor.is('(') && !path.namespace && typeArgs.length === 0)
    return { kind: 'name', name: path.name, span: path.span };
  const args = cursor.is('(') ? cursor.list('(', ')', () => parsePattern(cursor)) : [];
  return { kind: 'apply', path, typeArgs, args, span: cursor.spanFrom(start) };
}

function parseGroup(cursor: Cursor): Pattern {
  const start = cursor.token;
  const items = cursor.list('(', ')', () => parsePattern(cursor));
  const span = cursor.spanFrom(start);
  if (items.length === 0) return { kind: 'literal', literal: { kind: 'unit', span }, span };
  return items.length === 1 ? items[0]! : { kind: 'tuple', items, span };
}
