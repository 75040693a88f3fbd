import { parseLiteral } from '../modern/patterns.ts';
import type { Pattern } from '../tree.ts';
import type { Reader } from './reader.ts';
import { parseType } from './types.ts';

/** Parses a pattern, and declares its variables in the current scope. */
export function parsePattern(reader: Reader): Pattern {
  const pattern = parseUntyped(reader);
  if (!reader.accept(':')) return pattern;
  return { kind: 'typed', pattern, type: parseType(reader), span: reader.spanFrom(pattern.span) };
}

export function parseUntyped(reader: Reader): Pattern {
  return reader.nested(() => {
    const start = reader.token;
    const parts = (): Pattern[] => reader.list('(', ')', () => parsePattern(reader));
    const literal = parseLiteral(reader);
    if (literal) return { kind: 'literal', literal, span: literal.span };
    if (reader.accept('Nothing')) return { kind: 'nothing', span: reader.spanFrom(start) };
    if (reader.accept('Just')) return { kind: 'just', item: parseUntyped(reader), span: reader.spanFrom(start) };
    if (reader.is('(')) {
      const items = parts();
      return items.length === 1 ? items[0]! : { kind: 'tuple', items, span: reader.spanFrom(start) };
    }
    const name = reader.name('a pattern');
    if (!reader.is('(')) {
      reader.variables.add(name, { mutable: true });
      return { kind: 'name', name, span: name.span };
    }
    const path = { namespace: undefined, name, span: name.span };
    return { kind: 'apply', path, typeArgs: [], args: parts(), span: reader.spanFrom(start) };
  });
}

const patternWords = new Set(['Just', 'Nothing', 'null', 'true', 'false', '-', ',', ':', '->', '<', '>', '+']);

/** Nothing separates the clauses of a `match`, so one begins where a pattern leads to `=>` or `when`. */
export function atClause(reader: Reader): boolean {
  let depth = 0;
  for (let distance = 0; ; distance++) {
    const token = reader.peek(distance);
    if (reader.is('=>', token) || reader.is('when', token)) return distance > 0;
    if (distance > 0 && depth === 0 && token.startsLine) return false;
    if (reader.is('(', token) || reader.is('[', token)) depth += 1;
    else if (reader.is(')', token) || reader.is(']', token)) depth -= 1;
    else if (['symbol', 'keyword', 'eof'].includes(token.kind) && !patternWords.has(token.text)) return false;
    if (depth < 0 || (distance === 0 && reader.is(',', token))) return false;
  }
}
