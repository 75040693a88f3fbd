/** The words that were keywords, and are functions now: `print x`, `get f`, `async e`. The file's own names shadow them. */
import { cover, type Span } from '../../diagnostics/source.ts';
import type { Token } from '../token.ts';
import type { Expr, ExprOf } from '../tree.ts';
import { parseDetached } from './control.ts';
import { continueBinary, parseArguments, parseExpression, parseOperand } from './expressions.ts';
import { asBlock, assign, block, call, closure, declare, integer, named, text, unit } from './nodes.ts';
import { Binds } from './operators.ts';
import type { Reader } from './reader.ts';

interface Operation {
  /**
   * Whether the next token makes the word this operation rather than a name. By default, the start of any expression
   * does.
   */
  readonly applies?: (reader: Reader, next: Token) => boolean;
  readonly parse: (reader: Reader, word: Token) => Expr;
}

const always = (): boolean => true;
const isCalled = (reader: Reader, next: Token): boolean => reader.is('(', next);
const onItsLine = (reader: Reader, next: Token): boolean => !next.startsLine && reader.beginsExpression(next);
const waiting: Operation = { parse: parseWait };
const lifting = (floor: number): Operation => ({ parse: (reader, word) => parseCombinator(reader, word, floor) });

const operations = new Map<string, Operation>(
  Object.entries<Operation>({
    print: { parse: parsePrint },
    printf: { parse: parsePrintf },
    assertTrue: { applies: isCalled, parse: parseAssertion },
    assertFalse: { applies: isCalled, parse: parseAssertion },
    get: waiting,
    getNext: waiting,
    await: waiting,
    eos: { applies: (reader, next) => onItsLine(reader, next) && !reader.is('|', next), parse: parseWait },
    yield: { parse: (reader, word) => applied(reader, word, [parseExpression(reader)]) },
    return: {
      applies: (reader, next) => onItsLine(reader, next) && !isCalled(reader, next),
      parse: (reader, word) => ({ kind: 'return', value: parseExpression(reader), span: reader.spanFrom(word) }),
    },
    // `breathe` let the original compiler's garbage collector run.
    breathe: { applies: always, parse: (reader, word) => unit(reader.spanFrom(word)) },
    async: { parse: parseTask },
    finish: { applies: (reader, next) => reader.is('{', next) || next.kind !== 'symbol', parse: parseFinish },
    foreach: { applies: (_, next) => next.kind === 'name', parse: parseForeach },
    liftv: lifting(Binds.annotation),
    liftf: lifting(Binds.sequence),
    each: lifting(Binds.annotation),
    join: lifting(0),
    extract: lifting(0),
  }),
);

export function parseOperation(reader: Reader): Expr | undefined {
  const { kind, text: word } = reader.token;
  const operation = kind === 'name' && !reader.isOwnName(word) ? operations.get(word) : undefined;
  const next = reader.peek();
  if (!operation || !(operation.applies ? operation.applies(reader, next) : reader.beginsExpression(next)))
    return undefined;
  return operation.parse(reader, reader.advance());
}

function applied(reader: Reader, word: Token, args: readonly Expr[], name = word.text): Expr {
  return call(reader.builtin(name, word), args, reader.spanFrom(word));
}

/** `get f ~~> g` waits for the chained future, and `get f + 1` for `f`. */
function parseWait(reader: Reader, word: Token): Expr {
  const source = reader.nested(() =>
    continueBinary(reader, parseOperand(reader, Binds.product), Binds.sequence, Binds.annotation),
  );
  return applied(reader, word, [source]);
}

function parseCombinator(reader: Reader, word: Token, floor: number): Expr {
  const name = { text: word.text, span: cover(word, word) };
  if (!reader.combinators.has(name.text)) reader.combinators.set(name.text, name);
  return call(named(name), [parseOperand(reader, floor)], reader.spanFrom(word));
}

/** One value gets a line of its own. A format is printed as it is. */
function parsePrint(reader: Reader, word: Token): Expr {
  const first = reader.peek();
  const value = parseExpression(reader);
  if (value.kind === 'tuple' && first.kind === 'string') return applied(reader, word, value.items);
  const isEmpty = value.kind === 'literal' && value.literal.kind === 'unit' && value.span.end === first.end;
  return applied(reader, word, isEmpty ? [] : [value], 'println');
}

function parsePrintf(reader: Reader, word: Token): Expr {
  if (reader.is('(')) return applied(reader, word, parseArguments(reader), 'print');
  const args = [parseExpression(reader)];
  while (reader.accept(',')) args.push(parseExpression(reader));
  return applied(reader, word, args, 'print');
}

/** A failed assertion is no fault: it prints its message, or else the claim, and ends the program. */
function parseAssertion(reader: Reader, word: Token): Expr {
  const [claim, ...message] = parseArguments(reader);
  if (!claim) return applied(reader, word, []);
  const span = reader.spanFrom(word);
  const end = { ...span, start: span.end };
  const { file, start, end: stop } = claim.span;
  const [format = text(file.text.slice(start, stop), end), ...values] = message;
  const args =
    format.kind === 'literal' && format.literal.kind === 'string'
      ? [text(`Assertion failed: ${format.literal.value}`, format.span), ...values]
      : [text('Assertion failed: {}', format.span), format, ...values];
  const report = call(reader.builtin('println', format.span), args, cover(format.span, end));
  const body = block([report, call(reader.builtin('exit', end), [integer(0n, end)], end)], report.span);
  return word.text === 'assertTrue'
    ? { kind: 'unless', condition: claim, body, span }
    : { kind: 'if', branches: [{ condition: claim, body }], otherwise: undefined, span };
}

function parseTask(reader: Reader, word: Token): Expr {
  const { body, isUnsafe } = parseDetached(reader, []);
  const span = reader.spanFrom(word);
  const start = (work: Expr): ExprOf<'async'> => ({ kind: 'async', body: asBlock(work), span });
  if (!isUnsafe) return finished(reader, start(body), span);
  const work = reader.vocabulary.fresh('work', span);
  const declaration = declare(work, { ...closure(body, span), isUnsafe }, false);
  return finished(reader, block([declaration, start(call(named(work), [], span))], span), span);
}

/** Inside `finish`, a task adds itself to what the finisher waits for. */
function finished(reader: Reader, started: Expr, span: Span): Expr {
  if (!reader.finisher) return started;
  const end = { ...span, start: span.end };
  const finisher = named({ ...reader.finisher, span: end });
  const [task, earlier] = [reader.vocabulary.fresh('task', span), reader.vocabulary.fresh('earlier', end)];
  const future = named({ ...task, span: end });
  const waits = block([call(named(earlier), [], end), call(reader.builtin('get', end), [future], end), unit(end)], end);
  // Unlike a variable, a call may be left unused without a warning.
  const result = call(named({ text: 'id', span: end }, 'Std'), [future], end);
  return block(
    [
      declare(task, started, false),
      declare(earlier, finisher, false),
      assign(finisher, closure(waits, end), end),
      result,
    ],
    span,
  );
}

function parseFinish(reader: Reader, word: Token): Expr {
  const finisher = reader.vocabulary.fresh('finish_tasks', cover(word, word));
  const body = reader.having({ finisher }, () => parseExpression(reader));
  const span = reader.spanFrom(word);
  const end = { ...span, start: span.end };
  const declaration = declare(finisher, closure(unit(finisher.span), finisher.span), true);
  return block([declaration, body, call(named({ ...finisher, span: end }), [], end)], span);
}

/** `foreach x in xs e` starts a task for each item. */
function parseForeach(reader: Reader, word: Token): Expr {
  const name = reader.name('the name of a variable');
  reader.expect('in', { hint: 'this loop reads `foreach item in items`' });
  const source = parseExpression(reader);
  const task = reader.variables.scoped(() => {
    reader.variables.add(name, { mutable: false });
    return parseTask(reader, reader.token);
  });
  return { kind: 'for', name, source, step: undefined, body: asBlock(task), span: reader.spanFrom(word) };
}
