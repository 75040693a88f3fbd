/** Lowers expressions: to an IR expression where there is one, with any statements that it needs before it. */
import { mayShowObjects } from '../analyse/recursion.ts';
import { unreachable } from '../diagnostics/unreachable.ts';
import * as ir from '../ir/ir.ts';
import { printsByContent } from '../types/content.ts';
import { isLinear } from '../types/modes.ts';
import { childrenOf, type Expr, type ExprOf } from '../types/tree.ts';
import { contains, isInteger, isString, type Type } from '../types/type.ts';
import { lowerEmbed } from './boundary/foreign.ts';
import { lowerScript } from './boundary/scripts.ts';
import type { Builder, Destination } from './builder.ts';
import { lowerCall, lowerInvoke, lowerMethod, lowerNew, lowerOneWay, lowerSend } from './calls.ts';
import { lowerClosure, lowerSpecialised } from './closures.ts';
import { areEqual } from './comparisons.ts';
import { lowerIf, lowerIfValue, lowerLoop } from './control.ts';
import { lowerEmbeddedC } from './embedded-c.ts';
import { lowerTry } from './exceptions.ts';
import { endLoans, startsLoans, withLoans } from './loans.ts';
import { lowerMatch } from './match.ts';
import { arithmetic, convertNumber } from './numbers.ts';
import { lowerOperation } from './operations.ts';
import { received, startTie, splitting } from './parts.ts';
import { lowerAssign, lowerConsume, readField, readIndex } from './places.ts';
import { frameAt, markRecursive } from './recursion.ts';
import { joinedText } from './text.ts';
import { lowerCast } from './type-tests.ts';
import { startWatch } from './unfinished.ts';
import { just, show, showWaiting } from './values.ts';

/** Lowers an expression whose value goes to a destination. */
export function into(builder: Builder, expr: Expr, destination: Destination): void {
  if (startsLoans(builder, expr))
    return withLoans(builder, expr, builder.context.loans.get(expr)!, () => into(builder, expr, destination));
  if (expr === builder.callable.body) startTie(builder);
  const done = (): void => builder.deliver(ir.UNDEFINED, destination);
  switch (expr.kind) {
    case 'block':
      expr.body.forEach((statement, index) =>
        into(builder, statement, index === expr.body.length - 1 ? destination : 'drop'),
      );
      return expr.body.length === 0 ? done() : undefined;
    case 'borrow':
      builder.declare(expr.variable, value(builder, expr.value));
      return into(builder, expr.body, destination);
    case 'if':
    case 'match':
    case 'try': {
      const inner = expr.type.kind === 'unit' ? 'drop' : destination;
      if (expr.kind === 'if') lowerIf(builder, expr, inner);
      else if (expr.kind === 'match') lowerMatch(builder, expr, inner);
      else lowerTry(builder, expr, inner);
      return inner === destination ? undefined : done();
    }
    case 'while':
    case 'repeat':
    case 'for':
      lowerLoop(builder, expr);
      return done();
    case 'declare': {
      const initial = inlineValue(builder, expr.value);
      const shared = expr.variables.length > 1 ? builder.stable(initial, 'whole') : initial;
      if (expr.variables.length > 1 && isLinear(expr.value.type)) splitting(builder, expr, shared);
      for (const variable of expr.variables) builder.declare(variable, shared);
      startWatch(builder, expr.variables[0]!);
      return done();
    }
    case 'assign':
      lowerAssign(builder, expr);
      return done();
    case 'break':
    case 'continue':
      return builder.push({ kind: expr.kind, label: builder.loop! });
    case 'return':
      return into(builder, expr.value, 'return');
    case 'convert':
      if (expr.test || (expr.type.kind !== 'unit' && destination !== 'drop'))
        return valueInto(builder, expr, destination);
      into(builder, expr.value, 'drop');
      return done();
    case 'send':
      return destination === 'drop' ? lowerOneWay(builder, expr) : valueInto(builder, expr, destination);
    // A message in a value that is dropped has no reader either, so its fault is reported at once.
    case 'just':
    case 'tuple':
    case 'array':
      if (destination !== 'drop') return valueInto(builder, expr, destination);
      return childrenOf(expr).forEach((item) => into(builder, item, 'drop'));
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'format':
    case 'field':
    case 'index':
    case 'item':
    case 'operation':
    case 'binary':
    case 'call':
    case 'method':
    case 'invoke':
    case 'new':
    case 'closure':
    case 'consume':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return valueInto(builder, expr, destination);
  }
  unreachable(expr);
}

/** `into` for an expression that has no better form as a statement. */
function valueInto(builder: Builder, expr: Expr, destination: Destination): void {
  const result = inlineValue(builder, expr);
  if (expr.type.kind === 'unit' && destination === 'return') {
    builder.deliver(result, 'drop');
    builder.deliver(ir.UNDEFINED, destination);
  } else if (expr.type.kind !== 'never' || result !== ir.UNDEFINED) builder.deliver(result, destination);
}

/**
 * Lowers an expression for its value. In a function that passes streams, one that blocks gets a statement of its own: a
 * generator that stops in mid-expression saves the registers set aside for the rest of it, with whatever an earlier
 * call left there. That may be the start of a stream, and would keep all its items alive.
 */
export function value(builder: Builder, expr: Expr): ir.Expr {
  const result = inlineValue(builder, expr);
  const waitsApart =
    builder.passesStreams && builder.blocksAt(expr) && hasValue(expr.type) && expr.type.kind !== 'stream';
  return waitsApart ? builder.stable(result, 'arrived') : result;
}

function inlineValue(builder: Builder, expr: Expr): ir.Expr {
  if (startsLoans(builder, expr)) return viaStatements(builder, expr);
  const { span } = expr;
  switch (expr.kind) {
    case 'constant':
      if (expr.value === undefined) return ir.UNDEFINED;
      return typeof expr.value === 'bigint' ? ir.integer(expr.value) : ir.constant(expr.value);
    case 'variable': {
      const local = { ...builder.lookup(expr.variable), span };
      return builder.lastUses.has(expr) ? handOver(local) : local;
    }
    case 'this':
      return builder.self;
    case 'nothing':
      return ir.constant(undefined);
    case 'just':
      return just(expr.item.type, value(builder, expr.item));
    case 'tuple':
    case 'array':
      return { kind: 'array', items: values(builder, expr.items), nonNull: true };
    case 'format': {
      const items = values(builder, expr.items);
      // All the values are computed before any is shown, since a later one may change an earlier array.
      const changeable = expr.items.findIndex(({ type }) =>
        contains(
          type,
          (part) =>
            part.kind === 'array' ||
            part.kind === 'param' ||
            (part.kind === 'object' && !isString(part) && (expr.byContent ?? printsByContent(part))),
        ),
      );
      const waits = changeable >= 0 && !items.slice(changeable + 1).every(ir.isPath);
      const parts = items.map((item, index) => {
        const { type } = expr.items[index]!;
        const shown = waits ? builder.stable(item, 'item') : item;
        if (builder.blocksAt(expr)) return showWaiting(builder, type, shown, frameAt(builder, span), expr.byContent);
        const text = show(builder, type, shown, expr.byContent);
        return builder.context.recursion && text !== shown && mayShowObjects(type, expr.byContent)
          ? markRecursive(builder, expr, text)
          : text;
      });
      const text = (some: ir.Expr[]): ir.Expr => ({ kind: 'template', parts: some, nonNull: true });
      // `s = f"{s}…"` grows a string, which the runtime has to see as it sees `+`.
      const mayGrow =
        expr.byContent && parts.length > 1 && parts[0]!.kind !== 'constant' && isString(expr.items[0]!.type);
      return mayGrow ? joinedText(builder, text(parts.slice(0, 1)), text(parts.slice(1)), span) : text(parts);
    }
    case 'field':
      return readField(builder, expr);
    case 'index':
      return readIndex(builder, expr);
    case 'item':
      return { kind: 'index', object: value(builder, expr.tuple), index: ir.constant(expr.index) };
    case 'operation':
      if (expr.operation === 'get') return received(expr, lowerOperation(builder, expr));
      return expr.operation === 'forward' ? lowerForward(builder, expr) : lowerOperation(builder, expr);
    case 'binary':
      return lowerBinary(builder, expr);
    case 'convert':
      if (expr.test) return lowerCast(builder, expr, expr.test);
      if (expr.closureTypeArgs) return lowerSpecialised(builder, expr, expr.closureTypeArgs);
      if (expr.type.kind !== 'unit') return convertNumber(value(builder, expr.value), expr.value.type, expr.type);
      return viaStatements(builder, expr);
    case 'call':
      return lowerCall(builder, expr);
    case 'method':
      return lowerMethod(builder, expr);
    case 'send':
      return lowerSend(builder, expr, true);
    case 'invoke':
      return lowerInvoke(builder, expr);
    case 'new':
      return lowerNew(builder, expr);
    case 'closure':
      return lowerClosure(builder, expr);
    case 'consume':
      return lowerConsume(builder, expr);
    case 'block': {
      const last = expr.body.at(-1);
      for (const statement of expr.body.slice(0, -1)) into(builder, statement, 'drop');
      return last ? value(builder, last) : ir.UNDEFINED;
    }
    case 'if':
      return hasValue(expr.type) ? lowerIfValue(builder, expr) : viaStatements(builder, expr);
    case 'embed':
      return lowerEmbed(builder, expr);
    case 'embedC':
      return lowerEmbeddedC(builder, expr);
    case 'script':
      return lowerScript(builder, expr);
    case 'match':
    case 'borrow':
    case 'while':
    case 'repeat':
    case 'for':
    case 'declare':
    case 'assign':
    case 'break':
    case 'continue':
    case 'return':
    case 'try':
      return viaStatements(builder, expr);
    // In a program without errors, this is an operation on something that gives no value, as in `abort() + 1`.
    case 'error':
      for (const arg of expr.args) into(builder, arg, 'drop');
      return ir.UNDEFINED;
  }
}

/** The runtime drops a call that forwards without resuming it, so no `finally` would end its loans. */
function lowerForward(builder: Builder, expr: ExprOf<'operation'>): ir.Expr {
  const result = lowerOperation(builder, expr);
  const last = builder.out.at(-1);
  if (builder.borrowers.length === 0 || last?.kind !== 'return' || last.value?.kind !== 'yield') return result;
  builder.out.pop();
  const request = builder.stable(last.value.value, 'request');
  for (const borrower of builder.borrowers.toReversed()) endLoans(builder, borrower);
  builder.push({ ...last, value: { ...last.value, value: request } });
  return result;
}

function hasValue({ kind }: Type): boolean {
  return kind !== 'unit' && kind !== 'never';
}

export function viaStatements(builder: Builder, expr: Expr): ir.Expr {
  const target = hasValue(expr.type) ? builder.temporary('result') : undefined;
  into(builder, expr, target ? { target } : 'drop');
  return target ?? ir.UNDEFINED;
}

/** Takes the value out of a variable. */
export function handOver(local: ir.Expr): ir.Expr {
  return ir.primitive('handOver', [local, ir.assignment(local, ir.NULL)]);
}

/** Lowers operands, keeping their order: if one needs statements, those before it are evaluated first. */
export function values(builder: Builder, exprs: readonly Expr[], earlier: readonly ir.Expr[] = []): ir.Expr[] {
  const results = [...earlier];
  let evaluated = 0;
  for (const expr of exprs) {
    const mark = builder.out.length;
    const result = value(builder, expr);
    if (builder.out.length > mark) {
      const statements = builder.out.splice(mark);
      for (; evaluated < results.length; evaluated++) {
        const operand = results[evaluated]!;
        // A variable that kept the start of a stream would keep all its items alive.
        const isStream = exprs[evaluated - earlier.length]?.type.kind === 'stream' && !ir.isStable(operand);
        results[evaluated] = isStream
          ? handOver(builder.temporary('operand', operand))
          : builder.stable(operand, 'operand');
      }
      builder.pushAll(statements);
    }
    results.push(result);
  }
  return results;
}

const comparisons = { '==': '===', '!=': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' } as const;

function lowerBinary(builder: Builder, expr: ExprOf<'binary'>): ir.Expr {
  const { operator, span } = expr;
  if (operator === '&&' || operator === '||') {
    const left = value(builder, expr.left);
    const { body, result: right } = builder.apart(() => value(builder, expr.right));
    if (body.length === 0) return ir.binary(operator, left, right);
    const result = builder.temporary('holds', left);
    builder.push(
      ir.when(
        operator === '&&' ? result : ir.not(result),
        ir.endsInJump(body) ? body : [...body, ir.assign(result, right)],
      ),
    );
    return result;
  }
  const [left, right] = values(builder, [expr.left, expr.right]) as [ir.Expr, ir.Expr];
  const { type } = expr.left;
  if (isString(expr.type)) return joinedText(builder, left, right, span);
  if (isInteger(type) && isInteger(expr.right.type) && Object.hasOwn(comparisons, operator))
    return ir.compareIntegers(comparisons[operator as keyof typeof comparisons], left, right);
  switch (operator) {
    case '==':
      return areEqual(builder, expr, left, right);
    case '!=':
      return ir.not(areEqual(builder, expr, left, right));
    case '<':
    case '<=':
    case '>':
    case '>=': {
      const order = (operand: ir.Expr): ir.Expr => (type.kind === 'char' ? codePoint(operand) : operand);
      return ir.binary(operator, order(left), order(right));
    }
    case '+':
    case '-':
    case '*':
    case '/':
    case '%':
    case '&':
    case '|':
    case '^':
    case '<<':
    case '>>':
      return isInteger(type)
        ? arithmetic(builder, operator, type, left, right, span)
        : ir.binary(operator, left, right);
  }
}

function codePoint(char: ir.Expr): ir.Expr {
  if (char.kind === 'constant' && typeof char.value === 'string') return ir.constant(char.value.codePointAt(0));
  return ir.call(ir.member(char, 'codePointAt'), [ir.constant(0)]);
}
