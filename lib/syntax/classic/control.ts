/** Branches, loops and closures. Each ends where its last expression does. */
import type { Token } from '../token.ts';
import type { Branch, Clause, Expr, Name, Param } from '../tree.ts';
import { parseBraces, parseLet } from './blocks.ts';
import { parseExpression } from './expressions.ts';
import { asBlock, assign, block, declare, integer, named, unitType } from './nodes.ts';
import { atClause, parsePattern } from './patterns.ts';
import type { Reader } from './reader.ts';
import { impliedTypeParams, parseType, withTypeParams } from './types.ts';

const forms = new Map<string, (reader: Reader, opener: Token) => Expr>(
  Object.entries({
    'if': parseIf,
    'unless': parseUnless,
    'match': parseMatch,
    'let': parseLet,
    'while': parseWhile,
    'for': parseFor,
    '\\': parseClosure,
    '{': parseBraces,
  }),
);

/** A construct that begins with a keyword, if one stands here. */
export function parseControl(reader: Reader): Expr | undefined {
  const { text } = reader.token;
  if (reader.is('repeat') && reader.peek().kind === 'name') return parseRepeat(reader, reader.advance());
  return reader.is(text) ? forms.get(text)?.(reader, reader.advance()) : undefined;
}

function parseBody(reader: Reader): Expr {
  return asBlock(parseExpression(reader));
}

function parseBranch(reader: Reader): Branch {
  const condition = parseExpression(reader);
  reader.expect('then', { hint: 'a condition is followed by `then`, even before `{`' });
  return { condition, body: parseBody(reader) };
}

function parseIf(reader: Reader, opener: Token): Expr {
  const branches: Branch[] = [];
  for (;;) {
    branches.push(parseBranch(reader));
    const hasElse = reader.accept('else');
    if (hasElse && reader.accept('if')) continue;
    return { kind: 'if', branches, otherwise: hasElse ? parseBody(reader) : undefined, span: reader.spanFrom(opener) };
  }
}

function parseUnless(reader: Reader, opener: Token): Expr {
  return { kind: 'unless', ...parseBranch(reader), span: reader.spanFrom(opener) };
}

function parseMatch(reader: Reader, opener: Token): Expr {
  const subject = parseExpression(reader);
  reader.expect('with');
  const brace = reader.is('{') ? reader.advance() : undefined;
  const clauses: Clause[] = [];
  const isOver = (): boolean => (brace ? reader.is('}') || reader.atDeclaration() : !atClause(reader));
  do {
    const first = reader.token;
    const clause = reader.recover('statement', () => reader.variables.scoped(() => parseClause(reader)));
    const span = reader.spanFrom(first);
    const pattern = { kind: 'name', name: { text: '_', span }, span } as const;
    clauses.push(clause ?? { pattern, guard: undefined, body: { kind: 'error', span } });
    if (brace) while (reader.accept(';'));
  } while (!isOver());
  if (brace) reader.closeBrace(brace);
  return { kind: 'match', subject, clauses, span: reader.spanFrom(opener) };
}

function parseClause(reader: Reader): Clause {
  const pattern = parsePattern(reader);
  const guard = reader.accept('when') ? parseExpression(reader) : undefined;
  reader.expect('=>', { hint: 'a clause reads `pattern => value`' });
  return { pattern, guard, body: parseExpression(reader) };
}

function parseWhile(reader: Reader, opener: Token): Expr {
  const condition = parseExpression(reader);
  const body = parseBody(reader);
  return { kind: 'while', condition, body, testsFirst: true, givesValue: true, span: reader.spanFrom(opener) };
}

/** Parses a loop's body, and tells whether it assigns the loop's variable. */
function parseLoopBody(reader: Reader, name: Name): { body: Expr; isAssigned: boolean } {
  return reader.variables.scoped(() => {
    const variable = reader.variables.add(name, { mutable: false });
    return { body: parseBody(reader), isAssigned: variable.mutable };
  });
}

function parseFor(reader: Reader, opener: Token): Expr {
  const name = reader.name('the name of a variable');
  reader.expect('in', { hint: 'a loop reads `for item in items`' });
  const source = parseExpression(reader);
  const step = !reader.variables.has('by') && reader.accept('by') ? parseExpression(reader) : undefined;
  const iteration = parseLoopBody(reader, name);
  const body = iteration.isAssigned
    ? block([declare(name, named(name), true), iteration.body], iteration.body.span)
    : iteration.body;
  return { kind: 'for', name, source, step, body, givesValue: true, span: reader.spanFrom(opener) };
}

function parseRepeat(reader: Reader, opener: Token): Expr {
  const name = reader.name('the name of a variable');
  if (!reader.isPair('<', '-')) reader.unexpected('`<-`', { hint: 'a loop reads `repeat i <- 10`' });
  reader.advance();
  reader.advance();
  const times = parseExpression(reader);
  const { body, isAssigned } = parseLoopBody(reader, name);
  const span = reader.spanFrom(opener);
  if (!isAssigned) return { kind: 'repeat', name, times, body, span };
  // The loop's variable is the counter itself, so assigning it skips or repeats iterations.
  const limit = reader.vocabulary.fresh('limit', times.span);
  const counter = named(name);
  const condition: Expr = { kind: 'binary', operator: '<', left: counter, right: named(limit), span: times.span };
  const end = { ...span, start: span.end };
  const next: Expr = { kind: 'binary', operator: '+', left: counter, right: integer(1n, end), span: end };
  const iteration = block([body, assign(counter, next, end)], body.span);
  const loop: Expr = { kind: 'while', condition, body: iteration, testsFirst: true, span };
  return block([declare(limit, times, false), declare(name, integer(0n, name.span), true), loop], span);
}

function parseClosure(reader: Reader, opener: Token): Expr {
  const params = reader.list('(', ')', () => parseParam(reader));
  reader.expect('->', { hint: 'a closure reads `\\(x : int) -> x`' });
  const typeParams = impliedTypeParams(
    reader,
    params.map(({ type }) => type),
  );
  const { body, isUnsafe } = withTypeParams(reader, typeParams, () => parseDetached(reader, params));
  const result = endsInMessage(body) ? unitType(reader.spanFrom(opener)) : undefined;
  return { kind: 'closure', typeParams, isUnsafe, params, result, body, span: reader.spanFrom(opener) };
}

/**
 * Parses the body of a closure or a task. The classic language let one leave its actor even if it used the actor's
 * state.
 */
export function parseDetached(reader: Reader, params: readonly Param[]): { body: Expr; isUnsafe: true | undefined } {
  const { body, usesActor } = reader.variables.inClosure(() => {
    for (const param of params) reader.variables.add(param.name, param);
    return reader.having({ finisher: undefined }, () => parseExpression(reader));
  });
  return { body, isUnsafe: usesActor || undefined };
}

function parseParam(reader: Reader): Param {
  const name = reader.name('the name of a parameter');
  reader.expect(':', { hint: `a parameter states its type: \`${name.text} : int\`` });
  return { name, mutable: false, type: parseType(reader), fallback: undefined };
}

/** Whether an expression ends in a send. The classic `!` gives no future, so such an expression is `void`. */
function endsInMessage(expr: Expr | undefined): boolean {
  switch (expr?.kind) {
    case 'method':
      return expr.send;
    case 'block':
      return endsInMessage(expr.body.at(-1));
    case 'if':
      return expr.branches.some(({ body }) => endsInMessage(body)) || endsInMessage(expr.otherwise);
    case 'match':
      return expr.clauses.some(({ body }) => endsInMessage(body));
    case 'while':
    case 'for':
      return endsInMessage(expr.body);
    default:
      return false;
  }
}
