import { cover } from '../../diagnostics/source.ts';
import type { Cursor } from '../cursor.ts';
import { addEnd } from '../fixes.ts';
import { describeToken, type Token } from '../token.ts';
import type { Binding, Expr } from '../tree.ts';
import { parseNames } from './destructuring.ts';
import { parseExpression } from './expressions.ts';
import { isCapitalised, modeOf, parseType } from './types.ts';

const blockEnders = new Set(['end', 'else', 'case', 'where', '}']);
const declarationWords = new Set(['def', 'require', 'class', 'trait', 'typedef', 'import', '@']);
const staticMembers = new Set(['def', 'val', 'var', 'stream']);

/** Whether a member or a top-level declaration starts here, which no statement can contain. */
export function atDeclaration(cursor: Cursor): boolean {
  const next = cursor.peek();
  if (cursor.atEnd || cursor.isAny(declarationWords)) return true;
  if (next.startsLine) return false;
  if (cursor.is('fun') || cursor.is('stream') || cursor.is('data'))
    return next.kind === 'name' && cursor.token.startsLine;
  if (cursor.is('annotation') || cursor.is('record')) return next.kind === 'name' && isCapitalised(next.text);
  if (cursor.is('static')) return cursor.isAny(staticMembers, next);
  if (cursor.is('extern')) return cursor.is('fun', next);
  return (
    modeOf(cursor.token) !== undefined &&
    (cursor.is('class', next) || cursor.is('trait', next) || cursor.is('data', next))
  );
}

/** Whether, by its indentation, the next line is no longer part of what `opener` began. */
export function hasLeft(cursor: Cursor, opener: Token): boolean {
  return cursor.trustsLayout && cursor.token.startsLine && cursor.token.indent <= opener.indent;
}

export function atBlockEnd(cursor: Cursor): boolean {
  return cursor.isAny(blockEnders) || atDeclaration(cursor);
}

/** Statements up to the word that ends the block, which is left unread. `stops` may end it sooner. */
export function parseBlock(cursor: Cursor, opener: Token, stops?: () => boolean): Expr {
  const start = cursor.token;
  const { statementIndent } = cursor;
  const body: Expr[] = [];
  cursor.within(false, () => {
    for (
      skipExtraEnds(cursor, opener);
      !atBlockEnd(cursor) && !hasLeft(cursor, opener) && !stops?.();
      skipExtraEnds(cursor, opener)
    ) {
      const first = cursor.token;
      cursor.statementIndent = first.indent;
      body.push(cursor.recovering(() => parseStatement(cursor)) ?? { kind: 'error', span: cursor.spanFrom(first) });
    }
  });
  cursor.statementIndent = statementIndent;
  return { kind: 'block', body, span: body.length > 0 ? cursor.spanFrom(start) : cover(opener, opener) };
}

export const EXTRA_END = [
  'this `end` closes nothing',
  { hint: 'remove it, or look above for an `end` too many' },
] as const;

/**
 * Reports and skips each `end` that is indented further than the block's opening line, if more of the block follows it.
 */
function skipExtraEnds(cursor: Cursor, opener: Token): void {
  while (cursor.trustsLayout && cursor.is('end') && cursor.token.startsLine && cursor.token.indent > opener.indent) {
    const next = cursor.peek();
    if (next.indent < opener.indent || (next.indent === opener.indent && !cursor.isAny(blockEnders, next))) return;
    cursor.complain('syntax/unexpected', cursor.token, ...EXTRA_END);
    cursor.advance();
  }
}

export function parseBlockToEnd(cursor: Cursor, opener: Token): Expr {
  const body = parseBlock(cursor, opener);
  expectEnd(cursor, opener);
  return body;
}

/** A missing `end` is reported, and parsing goes on as if it were there. */
export function expectEnd(cursor: Cursor, opener: Token): void {
  const { token } = cursor;
  const belongsFurtherOut = cursor.trustsLayout && token.startsLine && token.indent < opener.indent;
  if (!belongsFurtherOut && cursor.accept('end')) return;
  const text = cursor.atEnd ? 'the file ends here' : `expected \`end\` before this ${describeToken(token)}`;
  cursor.complain('syntax/missing-end', opener, `this \`${opener.text}\` has no \`end\``, {
    label: 'opened here',
    notes: [{ span: cover(token, token), text }],
    fix: addEnd(opener, cursor.previous, token),
  });
}

export function parseStatement(cursor: Cursor): Expr {
  const start = cursor.token;
  const statement =
    cursor.accept('val') || cursor.accept('var') ? parseBindings(cursor, start) : parseExpression(cursor);
  if (cursor.accept(';') || cursor.token.startsLine || atBlockEnd(cursor)) return statement;
  const juxtaposed = statement.kind === 'name' && cursor.token.kind !== 'symbol' && cursor.token.kind !== 'keyword';
  return cursor.unexpected('the end of the statement', {
    hint: juxtaposed
      ? `arguments go in parentheses: \`${statement.path.name.text}(…)\``
      : 'put each statement on a line of its own',
  });
}

/** `name [: type], … = value` or `(name, name) = value`, after `val`, `var` or `let`. */
export function parseBindings(cursor: Cursor, start: Token): Expr {
  const bindings: Binding[] = [];
  const valSpan = cursor.is('val', start) ? cover(start, start) : undefined;
  const mutable = start.text === 'var';
  const parseValue = (): Expr => {
    cursor.expect('=', { hint: 'a variable gets its first value where it is declared' });
    return parseExpression(cursor);
  };
  if (cursor.is('(')) {
    const pattern = parseNames(cursor);
    return { kind: 'destructure', mutable, valSpan, pattern, value: parseValue(), span: cursor.spanFrom(start) };
  }
  do {
    const name = cursor.name('the name of a variable');
    bindings.push({ name, type: cursor.accept(':') ? parseType(cursor) : undefined, valSpan });
  } while (cursor.accept(','));
  return { kind: 'declare', mutable, bindings, value: parseValue(), span: cursor.spanFrom(start) };
}
