/** Loops. Over anything but an array or a range, `for` is written out as a `while`. */
import type { Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { iterated } from '../javascript/conversions.ts';
import { findMethod } from '../members.ts';
import { isLinear } from '../modes.ts';
import { quoted } from '../show.ts';
import { newVariable, type Variable } from '../symbols.ts';
import type { Expr, Operation } from '../tree.ts';
import { BOOL, borrowed, ERROR, INT, isString, isVoid, type Type, unborrowed, UNIT } from '../type.ts';
import { type Body, unitValue, variableUse } from './body.ts';
import { coerce } from './coerce.ts';
import { withItemsOf } from './destructuring.ts';
import { check, checkStatement, infer } from './infer.ts';
import { callMethod } from './objects.ts';
import { viewType } from './places.ts';
import { declaration } from './temporaries.ts';

type For = Syntax.ExprOf<'for'>;

export function inferLoop(
  body: Body,
  syntax: Syntax.ExprOf<'while' | 'repeat' | 'for'>,
  checkTurn = checkStatement,
): Expr {
  const { span } = syntax;
  const inLoop = <T>(run: () => T): T => {
    const { frame } = body;
    const outer = frame.loop;
    frame.loop = { isContinued: false };
    const result = body.scoped(run);
    frame.loop = outer;
    return result;
  };
  switch (syntax.kind) {
    case 'while':
      return inLoop(() => {
        const condition = check(body, syntax.condition, BOOL, { text: 'as a condition' });
        return {
          kind: 'while',
          condition,
          body: checkTurn(body, syntax.body),
          testsFirst: syntax.testsFirst,
          type: UNIT,
          span,
        };
      });
    case 'repeat': {
      const times = check(body, syntax.times, INT, { text: 'as a count' });
      return inLoop(() => ({
        kind: 'repeat',
        variable: body.declare(syntax.name, INT, false),
        times,
        body: checkTurn(body, syntax.body),
        type: UNIT,
        span,
      }));
    }
    case 'for': {
      const written = iterated(body, infer(body, syntax.source));
      const source = isString(unborrowed(written.type)) ? call(body, written, 'to_array') : written;
      const type = unborrowed(source.type);
      const isIterator = findMethod(type, 'has_next') && findMethod(type, 'next');
      if (type.kind === 'stream' || isIterator || findMethod(type, 'iterator')) {
        if (syntax.step)
          body.report(
            'type/mismatch',
            syntax.step.span,
            `\`by\` steps through an array or a range, not ${type.kind === 'stream' ? 'a stream' : 'a collection'}`,
            { hint: 'remove it' },
          );
        if (type.kind === 'stream') return inLoop(() => readStream(body, syntax, source, type.item));
        const iterator = findMethod(type, 'iterator') ? call(body, source, 'iterator') : source;
        return inLoop(() => iterate(body, syntax, iterator));
      }
      const item = itemType(body, source);
      const step = syntax.step && check(body, syntax.step, INT, { text: 'as a step' });
      return inLoop(() => {
        const { variable, turn } = turnOf(body, syntax, item, checkTurn);
        return { kind: 'for', variable, source, step, body: turn, type: UNIT, span };
      });
    }
  }
}

/** Declares the variable for a loop's item, and checks the code that runs for each. */
function turnOf(body: Body, syntax: For, item: Type, checkTurn = checkStatement): { variable: Variable; turn: Expr } {
  const { name, pattern } = syntax;
  const variable = pattern ? newVariable(name, item, isLinear(item)) : body.declare(name, item, false);
  const checkIt = (): Expr => checkTurn(body, syntax.body);
  return { variable, turn: pattern ? withItemsOf(body, pattern, variable, checkIt) : checkIt() };
}

function call(body: Body, target: Expr, text: string): Expr {
  const { span } = target;
  return callMethod(body, target, { text, span }, false, { typeArgs: [], args: [], span, hint: undefined });
}

function block(statements: readonly Expr[], span: Span): Expr {
  return { kind: 'block', body: statements, type: UNIT, span };
}

/** Runs `use` with a variable bound to a value. A linear value that has an owner is only lent to the variable. */
function holding(variable: Variable, value: Expr, use: Expr): Expr {
  if (variable.type.kind !== 'borrowed') return block([declaration(variable, value), use], use.span);
  return { kind: 'borrow', variable, value, body: use, type: UNIT, span: use.span };
}

/** Asks an iterator for `next()` as long as it `has_next()`. */
function iterate(body: Body, syntax: For, start: Expr): Expr {
  const { span } = syntax;
  const iterator = newVariable({ text: 'iterator', span: start.span }, viewType(start, start.type), false);
  const ask = (method: string): Expr => call(body, variableUse(iterator, start.span), method);
  const condition = coerce(body, ask('has_next'), BOOL, { text: "from the iterator's `has_next`" });
  const next = ask('next');
  const { variable, turn } = turnOf(body, syntax, next.type);
  const iteration = block([declaration(variable, next), turn], span);
  return holding(iterator, start, { kind: 'while', condition, body: iteration, testsFirst: true, type: UNIT, span });
}

/** A loop that is left early tells the stream so, and an endless one then stops, unless other loops read it. */
function readStream(body: Body, syntax: For, source: Expr, item: Type): Expr {
  const { span } = syntax;
  const at = source.span;
  const position = { ...newVariable({ text: 'position', span: at }, source.type, true), changes: true };
  const current = (): Expr => variableUse(position, at);
  const apply = (operation: Operation, operand: Expr, type: Type): Expr => ({
    kind: 'operation',
    operation,
    args: [operand],
    type,
    span: at,
  });
  const { variable, turn } = turnOf(body, syntax, isLinear(item) ? borrowed(item) : item);
  const iteration = holding(variable, apply('get', current(), item), turn);
  const left: Expr = isLinear(source.type)
    ? { kind: 'consume', place: current(), type: source.type, span: at }
    : current();
  const advance: Expr = {
    kind: 'assign',
    target: current(),
    operator: undefined,
    value: apply('getNext', left, source.type),
    type: UNIT,
    span: at,
  };
  const goesOn = (): Expr => apply('not', apply('eos', current(), BOOL), BOOL);
  let loop: Expr = {
    kind: 'while',
    condition: goesOn(),
    body: block([iteration, advance], span),
    testsFirst: true,
    type: UNIT,
    span,
  };
  // A `continue` leads to the loop's condition, so the step to the next item has to be there.
  if (body.frame.loop!.isContinued) {
    const condition: Expr = { kind: 'block', body: [advance, goesOn()], type: BOOL, span };
    const turns: Expr = { ...loop, condition, body: iteration, testsFirst: false };
    loop = {
      kind: 'if',
      branches: [{ condition: goesOn(), body: turns }],
      otherwise: unitValue(span),
      type: UNIT,
      span,
    };
  }
  const cleanup = apply('stopReading', current(), UNIT);
  const start = apply('startReading', current(), UNIT);
  return block(
    [declaration(position, source), start, { kind: 'try', body: loop, handlers: [], cleanup, type: UNIT, span }],
    span,
  );
}

function itemType(body: Body, source: Expr): Type {
  const type = unborrowed(source.type);
  if (type.kind === 'range') return INT;
  if (type.kind === 'array') return viewType(source, type.item);
  if (!isVoid(type)) {
    const hints: Partial<Record<Type['kind'], string>> = {
      int: 'to count from 0, write `repeat` for `for`',
      par: 'wait for its items with `extract(…)`',
      future: 'wait for the value with `get(…)`',
    };
    body.report(
      'type/mismatch',
      source.span,
      `\`for\` goes over an array, a range, a string, a stream or an object with \`iterator()\`, but this is ${quoted(type)}`,
      { hint: hints[type.kind] },
    );
  }
  return ERROR;
}
