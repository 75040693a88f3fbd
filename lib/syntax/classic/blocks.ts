/** Sequences in braces, and the two forms of `let`. */
import type { Span } from '../../diagnostics/source.ts';
import { describeToken, type Token } from '../token.ts';
import type { Expr } from '../tree.ts';
import { parseExpression } from './expressions.ts';
import { block, declare } from './nodes.ts';
import type { Reader } from './reader.ts';
import { parseType } from './types.ts';

export function parseBraces(reader: Reader, opener: Token): Expr {
  const statements: Expr[] = [];
  const { indent, startsLine } = reader.token;
  const hasLeft = ({ token } = reader): boolean =>
    reader.trustsLayout && token.startsLine && token.indent <= opener.indent && (token.indent < indent || !startsLine);
  const isOver = (): boolean => reader.is('}') || reader.atDeclaration() || hasLeft();
  reader.variables.scoped(() => {
    while (!isOver()) {
      const first = reader.token;
      const parsed = reader.recover('statement', () => {
        const statement = reader.accept('let') ? parseLetStatement(reader, first) : [parseExpression(reader)];
        if (!reader.is(';') && !isOver()) reportMissingSemicolon(reader);
        return statement;
      });
      for (const each of parsed ?? [{ kind: 'error', span: reader.spanFrom(first) }]) statements.push(each);
      while (reader.accept(';'));
    }
  });
  reader.closeBrace(opener);
  return sequence(reader, statements, reader.spanFrom(opener));
}

function reportMissingSemicolon(reader: Reader): void {
  const { token, previous } = reader;
  if (!token.startsLine || !reader.beginsExpression()) {
    reader.fail('syntax/unexpected', token, `expected \`;\` or \`}\`, but found ${describeToken(token)}`);
  }
  reader.complain('syntax/unexpected', previous, `expected \`;\` after ${describeToken(previous)}`, {
    hint: 'the expressions in braces are separated by `;`, even after a `}`',
  });
}

function sequence(reader: Reader, statements: readonly Expr[], span: Span): Expr {
  return { kind: 'block', body: reader.initialisers.pairUp(block(statements, span).body), span };
}

/** Parses `let x = 1;` in a sequence, where the variable is in scope for the rest of that sequence. */
function parseLetStatement(reader: Reader, opener: Token): Expr[] {
  const scope = reader.variables.open();
  const declarations = parseBindings(reader);
  if (!reader.is('in')) return declarations;
  try {
    return [reader.nested(() => parseLetBody(reader, opener, declarations))];
  } finally {
    scope.close();
  }
}

export function parseLet(reader: Reader, opener: Token): Expr {
  return reader.variables.scoped(() => parseLetBody(reader, opener, parseBindings(reader)));
}

function parseLetBody(reader: Reader, opener: Token, declarations: readonly Expr[]): Expr {
  reader.expect('in', { hint: 'a `let` without `in` can stand only among the expressions in braces' });
  return sequence(reader, [...declarations, parseExpression(reader)], reader.spanFrom(opener));
}

function parseBindings(reader: Reader): Expr[] {
  const declarations: Expr[] = [];
  const { indent } = reader.previous;
  const atBinding = ({ token } = reader): boolean =>
    token.kind === 'name' &&
    (reader.is('=', reader.peek()) || (token.indent > indent && reader.is(':', reader.peek())));
  if (reader.is('in')) return declarations;
  do {
    const first = reader.token;
    const name = reader.name('the name of a variable');
    const type = reader.accept(':') ? parseType(reader) : undefined;
    reader.expect('=', { hint: 'a variable gets its first value where it is declared' });
    const value = reader.recover('binding', () => parseExpression(reader), first) ?? { kind: 'error', span: name.span };
    const declaration = { ...declare(name, value, false, reader.spanFrom(first)), bindings: [{ name, type }] };
    declarations.push(reader.variables.add(name, declaration));
  } while (atBinding());
  return declarations;
}
