/** The tuple of names in `val (a, b) = pair` and `for (a, b) <- pairs`. Unlike a pattern of `match`, it cannot fail. */
import type { Cursor } from '../cursor.ts';
import type { Pattern } from '../tree.ts';
import { parseType } from './types.ts';

export function parseNames(cursor: Cursor): Pattern {
  return cursor.nested(() => {
    const pattern = cursor.is('(') ? parseTuple(cursor) : parseName(cursor);
    if (!cursor.accept(':')) return pattern;
    return { kind: 'typed', pattern, type: parseType(cursor), span: cursor.spanFrom(pattern.span) };
  });
}

function parseTuple(cursor: Cursor): Pattern {
  const start = cursor.token;
  const items = cursor.list('(', ')', () => parseNames(cursor));
  const span = cursor.spanFrom(start);
  if (items.length < 2) {
    cursor.fail('syntax/unexpected', span, 'a tuple has at least two items', {
      hint: 'write one name without parentheses, or `_` for each item that does not matter',
    });
  }
  return { kind: 'tuple', items, span };
}

function parseName(cursor: Cursor): Pattern {
  const isTest = ['integer', 'real', 'string', 'char'].includes(cursor.token.kind) || cursor.is('(', cursor.peek());
  if (isTest) cursor.unexpected('the name of a variable', { hint: 'a pattern that may not fit belongs in a `match`' });
  const name = cursor.name('the name of a variable');
  return { kind: 'name', name, span: name.span };
}
