/** The operations that are written like calls but have typing rules of their own. A program's names shadow them. */
import type { Span } from '../../diagnostics/source.ts';
import { count } from '../../diagnostics/wording.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { awaited } from '../javascript/conversions.ts';
import { JS_VALUE } from '../javascript/script.ts';
import { promising } from '../javascript/unchecked.ts';
import { hasTrait, unprintablePart } from '../members.ts';
import { ACTOR, isActor } from '../modes.ts';
import { quoted, showType } from '../show.ts';
import type { Expr, Operation } from '../tree.ts';
import { BOOL, INT, isVoid, NEVER, type Type, unborrowed, UNIT } from '../type.ts';
import { type Body, failed, NO_METHOD, unitValue } from './body.ts';
import { unchecked } from './calls.ts';
import { inferAsync } from './closures.ts';
import { inferThrow } from './exceptions.ts';
import type { CallSite } from './generics.ts';
import { warnOfAwaitedUnit } from './habits.ts';
import { check, infer } from './infer.ts';
import { callMethod } from './objects.ts';

interface Builtin {
  readonly arity: readonly [least: number, most: number];
  /** The operation may be written without parentheses. */
  readonly bare?: true;
  readonly infer: (body: Body, site: CallSite) => Expr;
}

const builtins = new Map<string, Builtin>(
  Object.entries<Builtin>({
    print: {
      arity: [0, Infinity],
      infer: (body, { args, span }) => operation('print', [format(body, args, span)], UNIT, span),
    },
    println: {
      arity: [0, Infinity],
      infer: (body, { args, span }) => operation('print', [format(body, args, span, '\n')], UNIT, span),
    },
    perror: {
      arity: [0, Infinity],
      infer: (body, { args, span }) => operation('perror', [format(body, args, span)], UNIT, span),
    },
    abort: {
      arity: [0, Infinity],
      bare: true,
      infer: (body, { args, span }) => operation('abort', [format(body, args, span)], NEVER, span),
    },
    exit: {
      arity: [1, 1],
      infer: (body, { args, span }) =>
        operation('exit', [check(body, args[0]!, INT, { text: 'as the exit status' })], NEVER, span),
    },
    assertTrue: { arity: [1, Infinity], infer: (body, site) => assertion(body, site, true) },
    assertFalse: { arity: [1, Infinity], infer: (body, site) => assertion(body, site, false) },
    async: { arity: [1, 1], infer: (body, { args, span, hint }) => inferAsync(body, args[0]!, span, hint) },
    get: { arity: [1, 1], infer: (body, site) => wait(body, site, 'get', ['future', 'stream'], (_, item) => item) },
    await: { arity: [1, 1], infer: (body, site) => wait(body, site, 'await', ['future'], () => UNIT) },
    getNext: { arity: [1, 1], infer: (body, site) => wait(body, site, 'getNext', ['stream'], (stream) => stream) },
    suspend: { arity: [0, 0], bare: true, infer: (_, { span }) => operation('suspend', [], UNIT, span) },
    eos: {
      arity: [0, 1],
      bare: true,
      infer: (body, site) =>
        site.args.length > 0 ? wait(body, site, 'eos', ['stream'], () => BOOL) : produce(body, site),
    },
    yield: { arity: [1, 1], infer: produce },
    throw: { arity: [1, 1], infer: (body, site) => inferThrow(body, site) },
    forward: { arity: [1, 1], infer: forward },
  }),
);

export const builtinNames: readonly string[] = [...builtins.keys()];

export function isBuiltin({ namespace = 'Std', name }: Syntax.Path): boolean {
  return namespace === 'Std' && builtins.has(name.text);
}

export function inferBuiltin(body: Body, name: string, site: CallSite, isCalled: boolean): Expr {
  const {
    arity: [least, most],
    bare,
    infer: inferIt,
  } = builtins.get(name)!;
  const { args, span } = site;
  if (!isCalled && !bare) {
    return body.fail('type/not-callable', span, `\`${name}\` is built in, so it can only be called`, {
      hint: `wrap it in a closure: \`fun (x : int) => ${name}(x)\``,
    });
  }
  if (args.length >= least && args.length <= most) return inferIt(body, site);
  const wanted =
    args.length < least && least !== most ? `at least ${count(least, 'argument')}` : count(most, 'argument');
  body.report('type/argument-count', span, `\`${name}\` takes ${wanted}, but is given ${args.length}`);
  return unchecked(body, args, span);
}

function operation(name: Operation, args: readonly Expr[], type: Type, span: Span): Expr {
  return { kind: 'operation', operation: name, args, type, span };
}

/** One value is printed as it is. With more, the first is a literal whose each `{}` takes the next value. */
function format(body: Body, args: readonly Syntax.Expr[], span: Span, ending = ''): Expr {
  const [first, ...rest] = args;
  const text = (value: string): Expr[] => (value ? [{ kind: 'constant', value, type: body.stringType, span }] : []);
  const result = (items: readonly Expr[]): Expr => ({
    kind: 'format',
    items: [...items, ...text(ending)],
    type: body.stringType,
    span,
  });
  if (!first || rest.length === 0) return result(args.map((arg) => printable(body, infer(body, arg, NO_METHOD))));
  const values = rest.map((arg) => printable(body, infer(body, arg, NO_METHOD)));
  if (first.kind !== 'literal' || first.literal.kind !== 'string') {
    body.report(
      'type/bad-format',
      first.span,
      'with several values, the first must be a string literal that has a `{}` for each',
    );
    return failed(span, [infer(body, first), ...values]);
  }
  const pieces = first.literal.value.split('{}');
  if (pieces.length - 1 !== values.length) {
    body.report(
      'type/bad-format',
      first.span,
      `this text has room for ${count(pieces.length - 1, 'value')}, but is given ${values.length}`,
    );
  }
  return result(pieces.flatMap((piece, index) => [...text(piece), ...values.slice(index, index + 1)]));
}

export function printable(body: Body, value: Expr): Expr {
  warnOfAwaitedUnit(body, value);
  const { type, span } = value;
  const part = unprintablePart(type);
  if (part) {
    body.report(
      'type/not-printable',
      span,
      `${quoted(type)} cannot be printed, because nothing is known about ${quoted(part)}`,
      {
        hint:
          part.kind === 'c'
            ? 'print it in C, or have C give it as a type of Encore'
            : `bound the type parameter: \`[${showType(part)} : Show]\``,
      },
    );
  }
  if (!hasTrait(type, 'Show') || isActor(type)) return value;
  return callMethod(body, value, { text: 'show', span }, false, { typeArgs: [], args: [], span, hint: undefined });
}

function assertion(body: Body, { args: [claim, ...message], span }: CallSite, holds: boolean): Expr {
  const value = check(body, claim!, BOOL, { text: 'as what is asserted' });
  const condition = holds ? operation('not', [value], BOOL, span) : value;
  const failure = operation('assertionFailed', [format(body, message, span)], NEVER, span);
  return { kind: 'if', branches: [{ condition, body: failure }], otherwise: unitValue(span), type: UNIT, span };
}

function wait(
  body: Body,
  { args, span, hint }: CallSite,
  name: Operation,
  kinds: readonly ('future' | 'stream')[],
  result: (source: Type, item: Type) => Type,
): Expr {
  const written = infer(
    body,
    args[0]!,
    name === 'get' && hint?.why ? { type: { kind: 'future', item: hint.type } } : undefined,
  );
  const waited = awaited(body, written, kinds);
  const source = (name === 'await' && promising(waited, JS_VALUE)) || waited;
  const type = unborrowed(source.type);
  if ((type.kind === 'future' || type.kind === 'stream') && kinds.includes(type.kind))
    return operation(name, [source], result(type, type.item), span);
  if (!isVoid(type)) {
    const wanted = kinds.map((kind) => (kind === 'future' ? 'a future' : 'a stream')).join(' or ');
    body.report('type/mismatch', source.span, `\`${name}\` waits for ${wanted}, but this is ${quoted(type)}`, {
      hint:
        source.kind === 'method'
          ? 'a call with `.` gives its result at once; only a message sent with `!` has to be waited for'
          : undefined,
    });
  }
  return failed(span, [source]);
}

/** `yield(value)`, and `eos` without an argument. */
function produce(body: Body, { args, span }: CallSite): Expr {
  const { callable } = body;
  const [item] = args;
  if (!callable.syntax.isStream || body.inClosure) {
    body.report('control/outside-stream', span, `\`${item ? 'yield' : 'eos'}\` is not directly inside a stream method`);
    return unchecked(body, args, span);
  }
  if (!item && body.frame.isDeferred)
    return body.fail('control/misplaced-defer', span, 'deferred code cannot end the stream');
  if (!item) return operation('endStream', [], NEVER, span);
  return operation(
    'yield',
    [check(body, item, callable.result, { text: 'as an item of this stream', span: callable.syntax.result.span })],
    UNIT,
    span,
  );
}

function forward(body: Body, { args, span }: CallSite): Expr {
  const {
    callable: { owner, syntax },
    frame,
  } = body;
  if (!body.inClosure && (!owner || !(owner.modes & ACTOR) || syntax.isStream)) {
    body.report(
      'control/misplaced-forward',
      span,
      `\`forward\` cannot be used in ${!owner ? 'a function' : syntax.isStream ? 'a stream method' : 'a passive object'}`,
    );
    return unchecked(body, args, span);
  }
  if (frame.tries > 0 || frame.isDeferred) {
    body.report('control/misplaced-forward', span, '`forward` cannot be used inside `try`, or after `defer`', {
      hint: 'to catch what the future fails with, wait for it with `get`',
    });
  }
  if (frame.result) {
    const why = { text: 'to be forwarded', span: frame.result.why.span };
    return operation('forward', [check(body, args[0]!, { kind: 'future', item: frame.result.type }, why)], NEVER, span);
  }
  return wait(body, { args, span, typeArgs: [], hint: undefined }, 'forward', ['future'], (_, type) => {
    frame.result = { type, why: { text: "as the closure's result", span } };
    return NEVER;
  });
}
