import { type Cursor, MAX_NESTING } from '../cursor.ts';
import type { Token } from '../token.ts';
import type { Branch, Clause, Expr, Handler, Param, Pattern, Type } from '../tree.ts';
import { atBlockEnd, expectEnd, parseBindings, parseBlock, parseBlockToEnd } from './blocks.ts';
import { parseNames } from './destructuring.ts';
import { parseExpression } from './expressions.ts';
import { parsePattern } from './patterns.ts';
import { parseType, parseTypeParams } from './types.ts';

const forms = new Map<string, (cursor: Cursor, opener: Token) => Expr>(
  Object.entries({
    'if': parseIf,
    'unless': parseUnless,
    'match': parseMatch,
    'let': parseLet,
    'while': parseWhile,
    'do': parseDo,
    'for': parseFor,
    'repeat': parseRepeat,
    'fun': parseClosure,
    'return': parseReturn,
    'break': parseJump,
    'continue': parseJump,
    '{': parseBraces,
  }),
);
const valueStarters = new Set(['new', 'this', 'consume', 'if', 'match']);
const deferredStarters = new Set([
  ...valueStarters,
  'unless',
  'while',
  'for',
  'repeat',
  'let',
  'return',
  'break',
  'continue',
  'EMBED',
]);
const openers = new Set(['(', '[', '{']);
const closers = new Set([')', ']', '}']);
const otherElseIfs = new Set(['elif', 'elsif', 'elseif']);
const valueEnders = new Set([')', ']', ',', ';', 'in']);

/** A construct that begins with a keyword, if one stands here. */
export function parseControl(cursor: Cursor): Expr | undefined {
  const { token } = cursor;
  const next = cursor.peek();
  if (token.kind === 'name') {
    if (token.text === 'async' && next.startsLine && next.indent > token.indent)
      return parseAsync(cursor, cursor.advance());
    if (token.text === 'try' && next.startsLine && next.indent > token.indent)
      return parseTry(cursor, cursor.advance());
    if (
      token.text === 'throw' &&
      !next.startsLine &&
      (next.kind === 'name' || next.kind === 'string' || cursor.isAny(valueStarters, next))
    )
      return parseThrow(cursor);
    if (token.text === 'unsafe' && cursor.is('fun', next) && !next.startsLine)
      return parseClosure(cursor, (cursor.advance(), cursor.advance()), token);
    if (token.text === 'defer' && opensDeferred(cursor)) return parseDefer(cursor, cursor.advance());
    const lends = token.text === 'borrow' && !next.startsLine && next.kind !== 'symbol' && !cursor.is('end', next);
    return lends ? parseBorrow(cursor, cursor.advance()) : undefined;
  }
  return cursor.is(token.text) ? forms.get(token.text)?.(cursor, cursor.advance()) : undefined;
}

/** An expression that a keyword ends, so that it may run over several lines. */
function parseHead(cursor: Cursor, ender: string): Expr {
  const expr = cursor.within(true, () => parseExpression(cursor));
  cursor.expect(ender, { hint: `this part ends with \`${ender}\`, without braces or a colon` });
  return expr;
}

/** `elif` and its like are ordinary names, so only a `then` later on the line shows that `else if` was meant. */
function atMisspeltElseIf(cursor: Cursor): boolean {
  if (!cursor.token.startsLine || !cursor.isAny(otherElseIfs)) return false;
  for (let distance = 1; !cursor.peek(distance).startsLine && !cursor.is('if', cursor.peek(distance)); distance++) {
    if (cursor.is('then', cursor.peek(distance))) return true;
  }
  return false;
}

function parseIf(cursor: Cursor, opener: Token): Expr {
  const branches: Branch[] = [];
  for (;;) {
    branches.push({
      condition: parseHead(cursor, 'then'),
      body: parseBlock(cursor, opener, () => atMisspeltElseIf(cursor)),
    });
    const belongsFurtherOut = cursor.trustsLayout && cursor.token.startsLine && cursor.token.indent < opener.indent;
    if (!belongsFurtherOut && atMisspeltElseIf(cursor)) {
      cursor.complain('syntax/unexpected', cursor.token, `there is no \`${cursor.token.text}\``);
      cursor.advance();
      continue;
    }
    const hasElse = !belongsFurtherOut && cursor.accept('else');
    if (!hasElse || !cursor.isAttached('if')) {
      const otherwise = hasElse ? parseBlock(cursor, opener) : undefined;
      expectEnd(cursor, opener);
      return { kind: 'if', branches, otherwise, span: cursor.spanFrom(opener) };
    }
    cursor.advance();
  }
}

function parseUnless(cursor: Cursor, opener: Token): Expr {
  const condition = parseHead(cursor, 'then');
  return { kind: 'unless', condition, body: parseBlockToEnd(cursor, opener), span: cursor.spanFrom(opener) };
}

function parseMatch(cursor: Cursor, opener: Token): Expr {
  const subject = parseHead(cursor, 'with');
  const clauses: Clause[] = [];
  if (!cursor.is('case')) cursor.unexpected('`case`');
  let faulty = false;
  while (
    cursor.is('case') &&
    !(cursor.trustsLayout && cursor.token.startsLine && cursor.token.indent < opener.indent)
  ) {
    const clause = cursor.recovering(() => parseClause(cursor, opener));
    if (clause) clauses.push(clause);
    else faulty = true;
  }
  expectEnd(cursor, opener);
  const span = cursor.spanFrom(opener);
  if (faulty) {
    const pattern = { kind: 'name', name: { text: '_', span }, span } as const;
    clauses.push({ pattern, guard: undefined, body: { kind: 'error', span } });
  }
  return { kind: 'match', subject, clauses, span };
}

/** A clause whose body starts on the line of its arrow is one expression; any other is a block with its own `end`. */
function parseClause(cursor: Cursor, match: Token): Clause {
  const opener = cursor.advance();
  const pattern = parsePattern(cursor);
  const guard = cursor.accept('when') ? cursor.within(true, () => parseExpression(cursor)) : undefined;
  cursor.expect('=>');
  if (!cursor.token.startsLine) {
    const body = cursor.within(false, () => parseExpression(cursor));
    if (!cursor.token.startsLine && !atBlockEnd(cursor)) cursor.unexpected('the end of the case');
    return { pattern, guard, body };
  }
  const body = parseBlock(cursor, opener);
  const { indent } = cursor.token;
  const endsTheMatch =
    indent < opener.indent &&
    indent >= match.indent &&
    cursor.peek().indent <= indent &&
    !(cursor.is('end', cursor.peek()) && cursor.peek().indent >= match.indent);
  if (!cursor.is('case') && !endsTheMatch) expectEnd(cursor, opener);
  return { pattern, guard, body };
}

function parseLet(cursor: Cursor, opener: Token): Expr {
  const declarations: Expr[] = [];
  const { statementIndent } = cursor;
  do {
    cursor.statementIndent = cursor.token.indent;
    declarations.push(cursor.within(false, () => parseBindings(cursor, cursor.token)));
  } while (
    cursor.accept(';') ||
    ((cursor.token.kind === 'name' || cursor.is('(')) && cursor.token.indent > opener.indent)
  );
  cursor.statementIndent = statementIndent;
  cursor.expect('in', {
    hint: '`let` is followed by `in … end`; for the rest of a block, declare with `val` or `var`',
  });
  return { kind: 'let', declarations, body: parseBlockToEnd(cursor, opener), span: cursor.spanFrom(opener) };
}

function parseWhile(cursor: Cursor, opener: Token): Expr {
  const condition = parseHead(cursor, 'do');
  return {
    kind: 'while',
    condition,
    body: parseBlockToEnd(cursor, opener),
    testsFirst: true,
    span: cursor.spanFrom(opener),
  };
}

function parseDo(cursor: Cursor, opener: Token): Expr {
  const body = parseBlock(cursor, opener, () => cursor.is('while') && !opensLoop(cursor));
  if (!cursor.accept('while')) {
    expectEnd(cursor, opener);
    return { ...body, span: cursor.spanFrom(opener) };
  }
  return { kind: 'while', condition: parseExpression(cursor), body, testsFirst: false, span: cursor.spanFrom(opener) };
}

/** A `while` that begins a loop has a `do` on its lines, outside brackets; the one that ends a `do` block has none. */
function opensLoop(cursor: Cursor): boolean {
  const { indent } = cursor.token;
  for (let distance = 1, depth = 0; ; distance++) {
    const token = cursor.peek(distance);
    if (token.kind === 'eof' || (token.startsLine && token.indent < indent + Number(depth === 0))) return false;
    depth += Number(cursor.isAny(openers, token)) - Number(cursor.isAny(closers, token));
    if (depth === 0 && cursor.is('do', token)) return true;
    if (depth < 0 || depth > MAX_NESTING || (depth === 0 && cursor.is('while', token))) return false;
  }
}

function parseFor(cursor: Cursor, opener: Token): Expr {
  const pattern = cursor.is('(') ? parseNames(cursor) : undefined;
  const name = pattern ? { text: 'item', span: pattern.span } : cursor.name('the name of a variable');
  cursor.expect('<-', { hint: 'a loop reads `for item <- items do`' });
  const source = cursor.within(true, () => parseExpression(cursor));
  const step = cursor.accept('by') ? parseHead(cursor, 'do') : void cursor.expect('do');
  return {
    kind: 'for',
    name,
    pattern,
    source,
    step,
    body: parseBlockToEnd(cursor, opener),
    span: cursor.spanFrom(opener),
  };
}

function parseRepeat(cursor: Cursor, opener: Token): Expr {
  const name = cursor.name('the name of a variable');
  cursor.expect('<-', { hint: 'a loop reads `repeat i <- 10 do`' });
  const times = parseHead(cursor, 'do');
  return { kind: 'repeat', name, times, body: parseBlockToEnd(cursor, opener), span: cursor.spanFrom(opener) };
}

/** @param mayInfer Whether a type may be left out. */
export function parseParams(cursor: Cursor, mayInfer = false): Param[] {
  let tuples = 0;
  return cursor.list('(', ')', (): Param => {
    const { file, start } = cursor.token;
    if (mayInfer && cursor.is('(')) return tupleParam(parseNames(cursor), ++tuples);
    const mutable = cursor.accept('var');
    const valSpan = mutable ? undefined : { file, start, end: cursor.accept('val') ? cursor.previous.end : start };
    const name = cursor.name('the name of a parameter');
    if (mayInfer && (cursor.is(',') || cursor.is(')')))
      return { name, mutable, valSpan, type: { kind: 'inferred', span: name.span }, fallback: undefined };
    cursor.expect(':', { hint: `a parameter states its type: \`${name.text} : int\`` });
    const item = parseType(cursor);
    const type: Type = cursor.accept('...') ? { kind: 'variadic', item, span: cursor.spanFrom(item.span) } : item;
    return { name, mutable, valSpan, type, fallback: cursor.accept('=') ? parseExpression(cursor) : undefined };
  });
}

function tupleParam(written: Pattern, number: number): Param {
  const pattern = written.kind === 'typed' ? written.pattern : written;
  const { span } = pattern;
  const type: Type = written.kind === 'typed' ? written.type : { kind: 'inferred', span };
  return { name: { text: `tuple$${number}`, span }, mutable: false, type, fallback: undefined, pattern };
}

function parseClosure(cursor: Cursor, opener: Token, unsafe?: Token): Expr {
  const typeParams = parseTypeParams(cursor);
  const params = parseParams(cursor, true);
  const result = cursor.accept(':') ? parseType(cursor) : undefined;
  if (!cursor.is('=>') && !cursor.token.startsLine) cursor.unexpected('`=>` or a new line');
  const body = cursor.accept('=>') ? parseExpression(cursor) : parseBlockToEnd(cursor, opener);
  return {
    kind: 'closure',
    typeParams,
    isUnsafe: unsafe && true,
    params,
    result,
    body,
    span: cursor.spanFrom(unsafe ?? opener),
  };
}

function parseAsync(cursor: Cursor, opener: Token): Expr {
  return { kind: 'async', body: parseBlockToEnd(cursor, opener), span: cursor.spanFrom(opener) };
}

function parseTry(cursor: Cursor, opener: Token): Expr {
  const part = (): Expr =>
    parseBlock(
      cursor,
      opener,
      () => cursor.token.startsLine && (cursor.is('finally') || (cursor.is('catch') && cursor.peek().kind === 'name')),
    );
  const body = part();
  const handlers: Handler[] = [];
  while (cursor.accept('catch')) {
    const name = cursor.name('a name for the exception');
    handlers.push({ name, type: cursor.accept(':') ? parseType(cursor) : undefined, body: part() });
  }
  const cleanup = cursor.accept('finally') ? parseBlock(cursor, opener) : undefined;
  if (handlers.length === 0 && !cleanup)
    cursor.complain('syntax/unexpected', opener, 'this `try` has no `catch` or `finally`', {
      hint: 'add `catch e : Exception`',
    });
  expectEnd(cursor, opener);
  return { kind: 'try', body, handlers, cleanup, span: cursor.spanFrom(opener) };
}

/** `defer` is a name, unless a word follows it on its line, or a block below it. */
function opensDeferred(cursor: Cursor): boolean {
  const next = cursor.peek();
  if (next.startsLine)
    return next.indent > cursor.token.indent && (next.kind !== 'symbol' || cursor.isAny(openers, next));
  return next.kind === 'name' ? next.text !== 'by' && next.text !== 'as' : cursor.isAny(deferredStarters, next);
}

function parseDefer(cursor: Cursor, opener: Token): Expr {
  const body = cursor.token.startsLine ? parseBlockToEnd(cursor, opener) : parseExpression(cursor);
  return { kind: 'defer', body, span: cursor.spanFrom(opener) };
}

/** `throw e` is `throw(e)`, so that a program's own function of that name keeps working. */
function parseThrow(cursor: Cursor): Expr {
  const name = cursor.name('`throw`');
  const callee: Expr = {
    kind: 'name',
    path: { namespace: 'Std', name, span: name.span },
    typeArgs: [],
    span: name.span,
  };
  return { kind: 'call', callee, args: [parseExpression(cursor)], span: cursor.spanFrom(name.span) };
}

function parseBorrow(cursor: Cursor, opener: Token): Expr {
  const { isInLoanHead } = cursor;
  cursor.isInLoanHead = true;
  const value = parseHead(cursor, 'as');
  cursor.isInLoanHead = isInLoanHead;
  const name = cursor.name('the name of a variable');
  cursor.expect('in');
  return { kind: 'borrow', value, name, body: parseBlockToEnd(cursor, opener), span: cursor.spanFrom(opener) };
}

function parseReturn(cursor: Cursor, opener: Token): Expr {
  const bare = cursor.token.startsLine || atBlockEnd(cursor) || cursor.isAny(valueEnders);
  return { kind: 'return', value: bare ? undefined : parseExpression(cursor), span: cursor.spanFrom(opener) };
}

function parseJump(cursor: Cursor, opener: Token): Expr {
  return { kind: opener.text === 'break' ? 'break' : 'continue', span: cursor.spanFrom(opener) };
}

function parseBraces(cursor: Cursor, opener: Token): Expr {
  const block = parseBlock(cursor, opener);
  cursor.close(opener, '}');
  return { ...block, span: cursor.spanFrom(opener) };
}
