import { cover } from '../../diagnostics/source.ts';
import type { Cursor } from '../cursor.ts';
import type { Token } from '../token.ts';
import type { Callable, Declaration, ExternBinding, Field, ModeWord, Name, Nominal, Type, Typedef } from '../tree.ts';
import { afterAnnotations, parseAnnotated } from './annotations.ts';
import { atDeclaration, expectEnd, EXTRA_END, hasLeft, parseBlock } from './blocks.ts';
import { parseParams } from './control.ts';
import { parseExpression } from './expressions.ts';
import { modeOf, parseIncludes, parseSimpleType, parseType, parseTypeName, parseTypeParams } from './types.ts';

const memberWords = new Set(['def', 'stream', 'require', 'static', 'val', 'var']);
const plain = { isStream: false, isPrivate: false, isExtractor: false };

export function parseDeclaration(cursor: Cursor): Declaration {
  return parseAnnotated(cursor, () => parseBareDeclaration(cursor));
}

function parseBareDeclaration(cursor: Cursor): Declaration {
  const start = cursor.token;
  if (cursor.is('val') || cursor.is('var')) return parseConstant(cursor, start);
  if (cursor.is('annotation') && cursor.peek().kind === 'name') return parseAnnotationType(cursor);
  if (cursor.is('fun')) return parseFunction(cursor);
  if (cursor.is('typedef')) return parseTypedef(cursor);
  if (cursor.is('case')) return parseCase(cursor);
  if (cursor.accept('extern')) return parseExtern(cursor, start);
  if (atRecord(cursor)) return parseRecord(cursor);
  const mode = modeOf(start);
  if (mode) cursor.advance();
  if (mode && atRecord(cursor)) {
    cursor.complain('syntax/unexpected', start, 'a record is always `read`, so it takes no mode', {
      hint: `remove \`${mode}\`, or declare a class`,
    });
    return parseRecord(cursor);
  }
  if (cursor.is('class') || cursor.is('trait') || cursor.is('data')) return parseNominal(cursor, start, mode);
  if (mode) cursor.unexpected('`class` or `trait`');
  if (cursor.is('end')) cursor.fail('syntax/unexpected', start, ...EXTRA_END);
  if (cursor.is('def') && start.indent === 0) cursor.forgetFailure();
  return cursor.fail('syntax/unexpected', start, 'expected a declaration here', {
    hint: cursor.is('def')
      ? 'a method belongs in a class; a function starts with `fun`'
      : "a file holds classes, traits, data types, functions, constants and typedefs; statements go in `Main`'s `main`",
  });
}

function parseHeader(cursor: Cursor, start: Token, name: Name, flags: typeof plain): Callable {
  const typeParams = parseTypeParams(cursor);
  const params = parseParams(cursor);
  cursor.expect(':', { hint: 'state the result type; it is `: unit` if there is no result' });
  const result = parseType(cursor);
  const span = cursor.spanFrom(start);
  return {
    kind: 'function',
    name,
    typeParams,
    params,
    result,
    ...flags,
    body: undefined,
    helpers: [],
    extern: undefined,
    span,
  };
}

function parseBody(cursor: Cursor, opener: Token, header: Callable): Callable {
  if (!cursor.token.startsLine)
    cursor.unexpected('a new line', { hint: 'the body starts on the next line and closes with `end`' });
  const body = parseBlock(cursor, opener);
  const helpers: Callable[] = [];
  if (cursor.accept('where')) {
    while (cursor.is('fun') && !hasLeft(cursor, opener)) {
      const helper = cursor.recovering(() => cursor.nested(() => parseFunction(cursor)));
      if (helper) helpers.push(helper);
    }
  }
  expectEnd(cursor, opener);
  return { ...header, body, helpers, span: cursor.spanFrom(opener) };
}

function parseFunction(cursor: Cursor): Callable {
  const opener = cursor.advance();
  return parseBody(cursor, opener, parseHeader(cursor, opener, cursor.name('the name of a function'), plain));
}

function parseExtern(cursor: Cursor, start: Token): Callable {
  cursor.expect('fun');
  const header = parseHeader(cursor, start, cursor.name('the name of a function'), plain);
  const text = (): string => (cursor.token.kind === 'string' ? cursor.advance().text : cursor.unexpected('a string'));
  const specifier = cursor.accept('from') ? text() : undefined;
  const extern: ExternBinding = {
    specifier,
    exportName: specifier !== undefined && cursor.accept('as') ? text() : header.name.text,
  };
  return { ...header, extern, span: cursor.spanFrom(start) };
}

function parseConstant(cursor: Cursor, start: Token): Callable {
  if (cursor.is('var')) {
    cursor.complain('syntax/unexpected', cursor.token, 'all actors can reach this, so it cannot be a `var`', {
      hint: 'write `val`, and keep what changes in an actor',
    });
  }
  cursor.advance();
  const name = cursor.name('the name of a constant');
  const result: Type = cursor.accept(':') ? parseType(cursor) : { kind: 'inferred', span: name.span };
  cursor.expect('=', { hint: 'a constant gets its value where it is declared' });
  cursor.statementIndent = start.indent;
  const body = parseExpression(cursor);
  const span = cursor.spanFrom(start);
  return {
    kind: 'function',
    name,
    typeParams: [],
    params: [],
    result,
    ...plain,
    isConstant: true,
    body,
    helpers: [],
    extern: undefined,
    span,
  };
}

function parseStatic(cursor: Cursor, start: Token): Callable {
  if (cursor.is('val') || cursor.is('var')) return { ...parseConstant(cursor, start), isStatic: true };
  if (!cursor.is('def')) cursor.unexpected('`def` or `val`');
  const header = parseMethodHeader(cursor);
  if (header.isExtractor)
    cursor.complain('syntax/unexpected', start, 'an extractor takes an object apart, so it cannot be `static`', {
      hint: 'remove `static`',
    });
  return { ...parseBody(cursor, start, header), isStatic: true };
}

function parseMethodHeader(cursor: Cursor): Callable {
  const opener = cursor.advance();
  const flags = { ...plain, isStream: opener.text === 'stream' };
  while (cursor.peek().kind !== 'symbol') {
    if (cursor.accept('private')) flags.isPrivate = true;
    else if (cursor.accept('match')) flags.isExtractor = true;
    else break;
  }
  return parseHeader(cursor, opener, cursor.word('the name of a method'), flags);
}

function parseField(cursor: Cursor): Field {
  const start = cursor.advance();
  const name = cursor.word('the name of a field');
  cursor.expect(':', { hint: `a field states its type: \`${start.text} ${name.text} : int\`` });
  const type = parseType(cursor);
  const initial = cursor.accept('=') ? parseExpression(cursor) : undefined;
  const mutable = start.text === 'var';
  return {
    name,
    mutable,
    valSpan: mutable ? undefined : cover(start, start),
    type,
    initial,
    span: cursor.spanFrom(start),
  };
}

interface Members {
  readonly fields: Field[];
  readonly methods: Callable[];
}

type Holder = Nominal['kind'] | 'record';

function parseMembers(cursor: Cursor, opener: Token, kind: Holder): Members {
  const members: Members = { fields: [], methods: [] };
  while (!hasLeft(cursor, opener) && !cursor.is('end') && !cursor.is('case')) {
    const misplacedFunction = cursor.is('fun') && cursor.token.indent > opener.indent;
    if (!cursor.isAny(memberWords, afterAnnotations(cursor)) && !misplacedFunction && atDeclaration(cursor)) break;
    cursor.statementIndent = cursor.token.indent;
    const member = cursor.recovering(() => parseAnnotated(cursor, () => parseMember(cursor, kind)));
    if (member && 'body' in member) members.methods.push(member);
    else if (member) members.fields.push(member);
  }
  expectEnd(cursor, opener);
  return members;
}

function parseMember(cursor: Cursor, kind: Holder): Callable | Field {
  const start = cursor.token;
  const misplaced = (message: string, hint: string): never =>
    cursor.fail('syntax/unexpected', start, message, { hint });
  if (cursor.is('fun')) cursor.forgetFailure();
  if (cursor.accept('static')) return parseStatic(cursor, start);
  const required = cursor.accept('require');
  if (required && kind !== 'trait' && kind !== 'data')
    misplaced('only a trait can `require` a member', 'remove `require`');
  if (cursor.is('def') || cursor.is('stream')) {
    const header = parseMethodHeader(cursor);
    return required ? header : parseBody(cursor, start, header);
  }
  if (!cursor.is('val') && !cursor.is('var'))
    misplaced('expected a field or a method here', 'a field starts with `val` or `var`, and a method with `def`');
  if (kind === 'trait' && !required) misplaced('a trait has no fields of its own', `write \`require ${start.text}\``);
  if (kind === 'record')
    misplaced(
      'a record lists its fields after its name',
      'write `record Seat(row : int)`; a constant is a `static val`',
    );
  if (kind !== 'class' && kind !== 'trait')
    misplaced(
      'a data type has no fields of its own',
      'list the fields after the name of a case: `case Circle(radius : real)`',
    );
  const field = parseField(cursor);
  if (required && field.initial) misplaced('a required field has no value of its own', 'give the value in the class');
  return field;
}

function parseNominal(cursor: Cursor, start: Token, mode: ModeWord | undefined): Nominal {
  const opener = cursor.advance();
  const kind = opener.text as 'class' | 'trait' | 'data';
  const name = parseTypeName(cursor, `the name of a ${kind === 'data' ? 'data type' : kind}`);
  const typeParams = parseTypeParams(cursor);
  const includes = kind !== 'trait' && cursor.accept(':') ? parseIncludes(cursor) : undefined;
  const members = kind === 'data' ? parseOptionalMembers(cursor, opener, kind) : parseMembers(cursor, opener, kind);
  return { kind, name, mode, typeParams, includes, ...members, span: cursor.spanFrom(start) };
}

/** A record, a data type or a case needs an `end` only if it has methods. */
function parseOptionalMembers(cursor: Cursor, opener: Token, kind: 'data' | 'case' | 'record'): Members {
  const first = afterAnnotations(cursor);
  const isConstant = cursor.is('val', first) && first.indent <= opener.indent;
  return (cursor.isAny(memberWords, first) && !isConstant) || cursor.is('end')
    ? parseMembers(cursor, opener, kind)
    : { fields: [], methods: [] };
}

function parseCase(cursor: Cursor): Nominal {
  const opener = cursor.advance();
  const name = parseTypeName(cursor, 'the name of a case');
  const typeParams = parseTypeParams(cursor);
  const fields = cursor.is('(') ? parseFields(cursor) : [];
  cursor.expect(':', { hint: `name the data type: \`case ${name.text}(…) : Shape\`` });
  const includes = parseSimpleType(cursor);
  const { methods } = parseOptionalMembers(cursor, opener, 'case');
  return { kind: 'case', name, mode: undefined, typeParams, includes, fields, methods, span: cursor.spanFrom(opener) };
}

function atRecord(cursor: Cursor): boolean {
  return cursor.is('record') && cursor.peek().kind === 'name';
}

function parseRecord(cursor: Cursor): Nominal {
  const opener = cursor.advance();
  const name = parseTypeName(cursor, 'the name of a record');
  const typeParams = parseTypeParams(cursor);
  if (!cursor.is('('))
    cursor.unexpected('`(`', { hint: `a record lists its fields after its name: \`record ${name.text}(size : int)\`` });
  const fields = parseFields(cursor);
  const includes = cursor.accept(':') ? parseIncludes(cursor) : undefined;
  const { methods } = parseOptionalMembers(cursor, opener, 'record');
  const span = cursor.spanFrom(opener);
  return { kind: 'class', isRecord: true, name, mode: undefined, typeParams, includes, fields, methods, span };
}

/** The fields of a record or a case: parameters that may have annotations. */
function parseFields(cursor: Cursor): Field[] {
  return cursor.list('(', ')', () => parseAnnotated(cursor, () => parseListedField(cursor)));
}

function parseListedField(cursor: Cursor): Field {
  const { file, start } = cursor.token;
  const mutable = cursor.accept('var');
  const valSpan = mutable ? undefined : { file, start, end: cursor.accept('val') ? cursor.previous.end : start };
  const name = cursor.name('the name of a field');
  cursor.expect(':', { hint: `a field states its type: \`${name.text} : int\`` });
  const item = parseType(cursor);
  const type: Type = cursor.accept('...') ? { kind: 'variadic', item, span: cursor.spanFrom(item.span) } : item;
  const initial = cursor.accept('=') ? parseExpression(cursor) : undefined;
  return { name, mutable, valSpan, type, initial, span: name.span };
}

function parseAnnotationType(cursor: Cursor): Nominal {
  const start = cursor.advance();
  const name = parseTypeName(cursor, 'the name of an annotation');
  const fields = cursor.isAttached('(') ? cursor.list('(', ')', () => parseListedField(cursor)) : [];
  const span = cursor.spanFrom(start);
  return { kind: 'annotation', name, mode: undefined, typeParams: [], includes: undefined, fields, methods: [], span };
}

function parseTypedef(cursor: Cursor): Typedef {
  const start = cursor.advance();
  const name = parseTypeName(cursor, 'the name of a type');
  const typeParams = parseTypeParams(cursor);
  cursor.expect('=');
  return { kind: 'typedef', name, typeParams, type: parseType(cursor), span: cursor.spanFrom(start) };
}
