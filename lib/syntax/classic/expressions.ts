import type { Span } from '../../diagnostics/source.ts';
import { parseLiteral } from '../modern/patterns.ts';
import type { Expr } from '../tree.ts';
import { parseControl } from './control.ts';
import { assign, call, named } from './nodes.ts';
import { parseOperation } from './operations.ts';
import { Binds, operators } from './operators.ts';
import { atClause } from './patterns.ts';
import type { Reader } from './reader.ts';
import { parseSimpleType, parseType } from './types.ts';

export function parseExpression(reader: Reader): Expr {
  return reader.nested(() => {
    const target = parseBinary(reader, 0);
    if (!reader.accept('=')) return target;
    if (target.kind === 'name') reader.variables.noteAssignment(target.path.name);
    return assign(target, parseExpression(reader), reader.spanFrom(target.span));
  });
}

/** An expression whose operators all bind tighter than `floor`. */
export function parseOperand(reader: Reader, floor: number): Expr {
  return reader.nested(() => parseBinary(reader, floor));
}

function parseBinary(reader: Reader, floor: number): Expr {
  return continueBinary(reader, parsePrefix(reader), floor);
}

/** Precedence climbing. A chain of operators is a loop, so its length is not nesting. */
export function continueBinary(reader: Reader, first: Expr, floor: number, ceiling = Infinity): Expr {
  for (let left = first; ;) {
    const { kind, text, startsLine } = reader.token;
    const sign = reader.isPair('>', '>') ? '>>' : reader.isPair('>', '=') ? '>=' : text;
    const [binds, operator] = ((kind === 'symbol' || kind === 'keyword') && operators.get(sign)) || [0];
    if (!operator || binds <= floor || binds > ceiling || (sign === '-' && startsLine && atClause(reader))) return left;
    reader.advance();
    if (sign !== text) reader.advance();
    if (operator === ':') {
      reader.deepen();
      left = { kind: 'ascription', value: left, type: parseType(reader), span: reader.spanFrom(first.span) };
    } else {
      left = { kind: 'binary', operator, left, right: parseBinary(reader, binds), span: reader.spanFrom(first.span) };
    }
  }
}

function parsePrefix(reader: Reader): Expr {
  const start = reader.token;
  const literal = parseLiteral(reader);
  if (literal) return parsePostfix(reader, { kind: 'literal', literal, span: literal.span }, false);
  if (reader.accept('-'))
    return { kind: 'unary', operator: '-', operand: parseOperand(reader, Binds.product), span: reader.spanFrom(start) };
  if (reader.accept('not'))
    return { kind: 'unary', operator: 'not', operand: parseOperand(reader, Binds.logic), span: reader.spanFrom(start) };
  if (reader.accept('Just')) return parseJust(reader, start);
  return (
    parseControl(reader) ?? parseOperation(reader) ?? parsePostfix(reader, parsePrimary(reader), start.kind === 'name')
  );
}

/** `Just null : Node` annotates the item, and `Just 1 : Maybe int` the whole. */
function parseJust(reader: Reader, start: Span): Expr {
  let item = parseOperand(reader, Binds.annotation);
  if (reader.is(':') && (item.kind === 'nothing' || !reader.is('Maybe', reader.peek())))
    item = continueBinary(reader, item, Binds.chain);
  return { kind: 'just', item, span: reader.spanFrom(start) };
}

/** @param isName Only a name is called. Nothing ends the head of a loop, so after anything else `(` begins the body. */
function parsePostfix(reader: Reader, primary: Expr, isName: boolean): Expr {
  const isCalled = isName && reader.isAttached('(');
  if (!isCalled && !reader.isAttached('[') && !reader.is('.') && !reader.is('!')) return primary;
  return reader.nested(() => {
    let expr = isCalled ? call(primary, parseArguments(reader), reader.spanFrom(primary.span)) : primary;
    for (; ; reader.deepen()) {
      if (reader.is('.') || reader.is('!')) expr = parseSelection(reader, expr);
      else if (reader.isAttached('[')) {
        const opener = reader.advance();
        const index = parseExpression(reader);
        reader.close(opener, ']');
        expr = call(expr, [index], reader.spanFrom(expr.span));
      } else if (reader.is('(') && reader.token.start === reader.previous.end) {
        expr = call(expr, parseArguments(reader), reader.spanFrom(expr.span));
      } else return expr;
    }
  });
}

function parseSelection(reader: Reader, target: Expr): Expr {
  const send = reader.advance().text === '!';
  if (!send && target.kind === 'this' && reader.isInActor) reader.variables.noteActorUse();
  const name = reader.word(send ? 'the name of a method' : 'the name of a field or method');
  if (!send && !reader.isAttached('('))
    return { kind: 'field', target, optional: false, name, span: reader.spanFrom(target.span) };
  const args = parseArguments(reader);
  const span = reader.spanFrom(target.span);
  const maySend = send ? undefined : true;
  return reader.initialisers.call({
    kind: 'method',
    target,
    optional: false,
    send,
    maySend,
    name,
    typeArgs: [],
    args,
    span,
  });
}

export function parseArguments(reader: Reader): Expr[] {
  return reader.list('(', ')', () => parseExpression(reader));
}

function parsePrimary(reader: Reader): Expr {
  const start = reader.token;
  if (start.kind === 'name') {
    if (reader.variables.has(start.text)) return named(reader.name('a name'));
    return { kind: 'name', path: reader.path('a name'), typeArgs: [], span: reader.spanFrom(start) };
  }
  if (reader.is('(')) {
    const items = parseArguments(reader);
    const span = reader.spanFrom(start);
    return items.length === 1 ? { ...items[0]!, span } : { kind: 'tuple', items, span };
  }
  if (reader.is('[')) return parseArrayOrRange(reader);
  if (reader.is('embed')) return parseEmbed(reader);
  if (reader.accept('this')) return { kind: 'this', span: reader.spanFrom(start) };
  if (reader.accept('Nothing')) return { kind: 'nothing', span: reader.spanFrom(start) };
  if (reader.accept('|')) {
    const array = parseExpression(reader);
    reader.close(start, '|');
    return { kind: 'length', array, span: reader.spanFrom(start) };
  }
  if (!reader.accept('new')) reader.unexpected('an expression');
  const type = parseSimpleType(reader);
  const isCalled = reader.isAttached('(');
  const args = isCalled ? parseArguments(reader) : [];
  return reader.initialisers.creation({ kind: 'new', type, args, span: reader.spanFrom(start) }, isCalled);
}

function parseArrayOrRange(reader: Reader): Expr {
  const opener = reader.advance();
  const item = (): Expr => parseExpression(reader);
  const start = reader.is(']') ? undefined : item();
  if (!start || !reader.accept('..'))
    return {
      kind: 'array',
      items: reader.restOfList(opener, ']', start ? [start] : [], item),
      span: reader.spanFrom(opener),
    };
  const stop = item();
  const step = reader.accept('by') ? item() : undefined;
  reader.close(opener, ']');
  return { kind: 'range', start, stop, step, span: reader.spanFrom(opener) };
}

function parseEmbed(reader: Reader): Expr {
  const start = reader.advance();
  const piece = (): Span => (reader.token.kind === 'foreign' ? reader.advance() : reader.unexpected('C'));
  if (reader.token.kind === 'foreign') {
    reader.fail('syntax/unexpected', start, 'an embedded expression has a type, and statements that end in `;`', {
      hint: 'write it like `embed int abs(#{x}); end`',
    });
  }
  const type = parseType(reader);
  const code = [piece()];
  const holes: Expr[] = [];
  while (reader.is('#{')) {
    const opener = reader.advance();
    const hole = parseExpression(reader);
    // Embedded C may assign to a variable that it names.
    if (hole.kind === 'name') reader.variables.noteAssignment(hole.path.name);
    holes.push(hole);
    reader.close(opener, '}');
    code.push(piece());
  }
  reader.expect('end');
  return { kind: 'embed', language: 'c', type, code, holes, span: reader.spanFrom(start) };
}
