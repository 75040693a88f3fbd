/** `{name: value, "other name": value}`: an object of JavaScript's. */
import { cover } from '../../diagnostics/source.ts';
import type { Cursor } from '../cursor.ts';
import type { Token } from '../token.ts';
import type { Expr } from '../tree.ts';
import { parseExpression } from './expressions.ts';

const isKey = ({ kind }: Token): boolean => kind === 'name' || kind === 'keyword' || kind === 'string';

/** Braces also make a block, which may begin with `value : Type`. There the colon stands apart. Whether `{}`
 * is an object or `()` is left to the checker. */
export function atObject(cursor: Cursor): boolean {
  if (!cursor.is('{')) return false;
  const [key, colon, after] = [cursor.peek(1), cursor.peek(2), cursor.peek(3)];
  const mayBeType = after.kind === 'name' || cursor.is('(', after) || cursor.is('[', after);
  if (cursor.is('}', key)) return true;
  return isKey(key) && cursor.is(':', colon) && (key.end === colon.start || !mayBeType);
}

export function parseObject(cursor: Cursor): Expr {
  const start = cursor.token;
  const entries = cursor.list('{', '}', () => {
    const key = isKey(cursor.token) ? cursor.advance() : cursor.unexpected('the name of a property');
    cursor.expect(':', { hint: 'a property is written `name: value`' });
    return { name: { text: key.text, span: cover(key, key) }, value: parseExpression(cursor) };
  });
  return { kind: 'object', entries, span: cursor.spanFrom(start) };
}
