/** The entry to checking expressions, and the expressions that build values. */
import { replaceWith } from '../../diagnostics/fix.ts';
import { excerpt, type Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { isBitOperator } from '../../syntax/tree.ts';
import { bounded, resolveType } from '../declarations/annotations.ts';
import { inferObject } from '../javascript/conversions.ts';
import { conversionHint } from '../javascript/hints.ts';
import { inferImported } from '../javascript/names.ts';
import { quoted } from '../show.ts';
import { enclosingClass } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import {
  BOOL,
  borrowed,
  CHAR,
  hasError,
  INT,
  isVoid,
  NEVER,
  NULL,
  RANGE,
  REAL,
  type Type,
  UINT,
  unborrowed,
} from '../type.ts';
import { reportSpread } from './arguments.ts';
import { consumingFuture } from './await.ts';
import { inferBitAssign } from './bits.ts';
import { type Body, DISCARDED, failed, type Hint, type Reason, unitValue } from './body.ts';
import { inferCall, inferName, inferNew } from './calls.ts';
import { inferAsync, inferClosure } from './closures.ts';
import { coerce, discard, unify } from './coerce.ts';
import { inferBlock, inferIf, inferJump, inferReturn } from './control.ts';
import { inferEmbeddedC } from './embedded-c.ts';
import { inferTry } from './exceptions.ts';
import { warnOfPlaceholder } from './habits.ts';
import { inferLoopValue } from './loop-values.ts';
import { inferLoop } from './loops.ts';
import { inferMatch } from './match.ts';
import { inferCast } from './narrowing.ts';
import { inferField, inferMethod, inferReference, inferThis } from './objects.ts';
import { inferBinary, inferUnary } from './operators.ts';
import { inferAssign, inferBorrow, inferConsume, inferDeclare } from './places.ts';
import { inferInterpolation } from './text.ts';

export function check(body: Body, syntax: Syntax.Expr, type: Type, why: Reason): Expr {
  return coerce(body, infer(body, syntax, { type, why }), type, why);
}

/** Checks an expression that runs only for its effects. */
export function checkStatement(body: Body, syntax: Syntax.Expr): Expr {
  const expr = infer(body, syntax, DISCARDED);
  if (hasNoEffect(expr))
    body.report('style/unused-value', expr.span, `the value of \`${excerpt(expr.span)}\` is not used`);
  return discard(expr);
}

function hasNoEffect(expr: Expr): boolean {
  if (expr.type.kind === 'unit' || hasError(expr.type)) return false;
  if (expr.kind === 'binary')
    return expr.right.kind === 'constant' || (expr.operator !== '&&' && expr.operator !== '||');
  return ['constant', 'variable', 'nothing', 'just', 'tuple', 'array', 'closure', 'format'].includes(expr.kind);
}

export function infer(body: Body, syntax: Syntax.Expr, hint?: Hint): Expr {
  const expr = inferImported(body, syntax, hint) ?? inferAny(body, syntax, hint);
  body.checker.environment.observer?.expression(body, syntax, expr);
  return bounded(body.checker, expr.type, expr.span) === expr.type
    ? withPrivateTraits(body, expr)
    : failed(expr.span, [expr]);
}

/** A class's own code sees the private traits of all its objects. */
function withPrivateTraits({ callable }: Body, expr: Expr): Expr {
  const type = unborrowed(expr.type);
  if (type.kind !== 'object' || type.isInside || !type.nominal.inclusions.some(({ isPrivate }) => isPrivate))
    return expr;
  if (type.nominal !== enclosingClass(callable)) return expr;
  const inside = { ...type, isInside: true };
  return { ...expr, type: type === expr.type ? inside : borrowed(inside) };
}

function inferAny(body: Body, syntax: Syntax.Expr, hint: Hint | undefined): Expr {
  const { span } = syntax;
  switch (syntax.kind) {
    case 'literal':
      if (syntax.literal.kind === 'string') warnOfPlaceholder(body, syntax.literal.span);
      return inferLiteral(body, syntax.literal, hint?.type);
    case 'interpolation':
      return inferInterpolation(body, syntax);
    case 'name':
      return inferName(body, syntax, hint);
    case 'this':
      return inferThis(body, span);
    case 'nothing':
      return { kind: 'nothing', type: { kind: 'maybe', item: NEVER }, span };
    case 'just': {
      const item = inferPart(body, syntax.item, hint, hint?.type.kind === 'maybe' ? hint.type.item : undefined);
      return { kind: 'just', item, type: { kind: 'maybe', item: item.type }, span };
    }
    case 'tuple': {
      const wanted =
        hint?.type.kind === 'tuple' && hint.type.items.length === syntax.items.length ? hint.type.items : [];
      const items = syntax.items.map((item, index) => inferPart(body, item, hint, wanted[index]));
      return { kind: 'tuple', items, type: { kind: 'tuple', items: items.map((item) => item.type) }, span };
    }
    case 'array':
      return inferArray(body, syntax, hint);
    case 'object':
      return inferObject(body, syntax, hint);
    case 'range':
      return inferRange(body, syntax);
    case 'length':
      return inferLength(body, syntax);
    case 'item':
      return inferItem(body, syntax);
    case 'new':
      return inferNew(body, syntax, hint);
    case 'call':
      return inferCall(body, syntax, hint);
    case 'field':
      return inferField(body, syntax, hint);
    case 'reference':
      return inferReference(body, syntax, hint);
    case 'infix': {
      const callee = { kind: 'name', path: syntax.path, typeArgs: [], span: syntax.path.span } as const;
      return inferCall(body, { kind: 'call', callee, args: [syntax.left, syntax.right], span }, hint);
    }
    case 'spread':
      reportSpread(body, span);
      return failed(span, [infer(body, syntax.value)]);
    case 'cast':
      return inferCast(body, syntax);
    case 'defer':
      return body.fail('control/misplaced-defer', span, '`defer` has to be a statement of a block');
    case 'method':
      return inferMethod(body, syntax, hint);
    case 'unary':
      return inferUnary(body, syntax);
    case 'binary':
      return inferBinary(body, syntax, hint);
    case 'ascription':
      return inferAscription(body, syntax);
    case 'assign':
      return isBitOperator(syntax.operator) ? inferBitAssign(body, syntax) : inferAssign(body, syntax);
    case 'consume': {
      const waiting = consumingFuture(body, syntax);
      return waiting ? infer(body, waiting, hint) : inferConsume(body, syntax);
    }
    case 'borrow':
      return inferBorrow(body, syntax, hint);
    case 'closure':
      return inferClosure(body, syntax, hint);
    case 'async':
      return inferAsync(body, syntax.body, span, hint);
    case 'declare':
      return inferDeclare(body, syntax);
    case 'destructure':
      return inferBlock(body, [syntax], span, hint);
    case 'let':
      return inferBlock(body, [...syntax.declarations, syntax.body], span, hint);
    case 'block':
      return inferBlock(body, syntax.body, span, hint);
    case 'if':
      return inferIf(body, syntax, hint);
    case 'unless': {
      const condition: Syntax.Expr = {
        kind: 'unary',
        operator: 'not',
        operand: syntax.condition,
        span: syntax.condition.span,
      };
      return inferIf(
        body,
        { kind: 'if', branches: [{ condition, body: syntax.body }], otherwise: undefined, span },
        hint,
      );
    }
    case 'match':
      return inferMatch(body, syntax, hint);
    case 'while':
    case 'repeat':
    case 'for':
      return syntax.givesValue ? inferLoopValue(body, syntax, hint) : inferLoop(body, syntax);
    case 'break':
    case 'continue':
      return inferJump(body, syntax.kind, span);
    case 'try':
      return inferTry(body, syntax, hint);
    case 'return':
      return inferReturn(body, syntax);
    case 'embed':
      return syntax.language === 'c' ? inferEmbeddedC(body, syntax) : inferEmbed(body, syntax);
    case 'error':
      return failed(span);
  }
}

/** Checks an expression whose type is a part of the type that `outer` hints at. */
function inferPart(body: Body, syntax: Syntax.Expr, outer: Hint | undefined, type: Type | undefined): Expr {
  if (type && outer?.why) return check(body, syntax, type, outer.why);
  return infer(body, syntax, type && { type });
}

export function inferLiteral(body: Body, literal: Syntax.Literal, wanted: Type | undefined): Expr {
  const { span } = literal;
  switch (literal.kind) {
    case 'integer':
      return inferInteger(body, literal.value, literal.unsigned, wanted, span);
    case 'real':
      if (!Number.isFinite(literal.value))
        return body.fail('type/number-too-large', span, 'this number does not fit in a `real`');
      return { kind: 'constant', value: literal.value, type: REAL, span };
    case 'string':
      return { kind: 'constant', value: literal.value, type: body.stringType, span };
    case 'char':
      return { kind: 'constant', value: literal.value, type: CHAR, span };
    case 'bool':
      return { kind: 'constant', value: literal.value, type: BOOL, span };
    case 'null':
      return { kind: 'constant', value: null, type: NULL, span };
    case 'unit':
      return unitValue(span);
  }
}

function inferInteger(body: Body, value: bigint, unsigned: boolean, wanted: Type | undefined, span: Span): Expr {
  if (!unsigned && BigInt.asIntN(64, value) === value) return { kind: 'constant', value, type: INT, span };
  const fitsUnsigned = BigInt.asUintN(64, value) === value;
  if (fitsUnsigned && (unsigned || wanted?.kind === 'uint')) return { kind: 'constant', value, type: UINT, span };
  return body.fail('type/number-too-large', span, `this number does not fit in ${unsigned ? 'a `uint`' : 'an `int`'}`, {
    hint: fitsUnsigned ? 'it fits in a `uint`: put `u` after it' : undefined,
    fix: fitsUnsigned ? replaceWith(span, `${span.file.text.slice(span.start, span.end)}u`) : undefined,
  });
}

function inferArray(body: Body, { items: written, span }: Syntax.ExprOf<'array'>, hint: Hint | undefined): Expr {
  const wanted = hint?.type.kind === 'array' ? hint.type.item : undefined;
  const items = written.map((item) => inferPart(body, item, hint, wanted));
  const { type, values } = wanted && hint?.why ? { type: wanted, values: items } : unify(body, items, 'items', span);
  return { kind: 'array', items: values, type: { kind: 'array', item: type }, span };
}

function inferRange(body: Body, { start, stop, step, span }: Syntax.ExprOf<'range'>): Expr {
  const args = [start, stop, step].map((part): Expr =>
    part ? check(body, part, INT, { text: 'in a range' }) : { kind: 'constant', value: 1n, type: INT, span },
  );
  const [from, to, by] = args.map((arg) =>
    arg.kind === 'constant' && typeof arg.value === 'bigint' ? arg.value : undefined,
  );
  if (from !== undefined && to !== undefined && by !== undefined && from > to && by < 0n) {
    const reversed = `[${to}..${from} by ${by}]`;
    body.report('style/empty-range', span, 'this range is empty', {
      hint: `to count down, write \`${reversed}\``,
      fix: replaceWith(span, reversed),
    });
  }
  return { kind: 'operation', operation: 'range', args, type: RANGE, span };
}

function inferLength(body: Body, syntax: Syntax.ExprOf<'length'>): Expr {
  const array = infer(body, syntax.array);
  if (unborrowed(array.type).kind !== 'array' && !isVoid(array.type)) {
    body.report('type/mismatch', array.span, `\`|…|\` measures an array, but this is ${quoted(array.type)}`, {
      hint: conversionHint(array, '[JsValue]') ?? 'a string has `length()`, and a collection has `size()`',
    });
  }
  return { kind: 'operation', operation: 'length', args: [array], type: INT, span: syntax.span };
}

function inferItem(body: Body, { tuple: written, index, span }: Syntax.ExprOf<'item'>): Expr {
  const tuple = infer(body, written);
  const type = unborrowed(tuple.type);
  if (isVoid(type)) return failed(span, [tuple]);
  if (type.kind !== 'tuple') {
    return body.fail('type/bad-position', span, `\`.${index}\` takes an item of a tuple, but this is ${quoted(type)}`, {
      hint: type.kind === 'array' ? `an array's item is \`${excerpt(tuple.span)}(${index})\`` : undefined,
    });
  }
  const item = type.items[index];
  if (item) return { kind: 'item', tuple, index, type: item, span };
  return body.fail('type/bad-position', span, `${quoted(type)} has no item ${index}`, {
    hint: `its items are \`.0\` to \`.${type.items.length - 1}\``,
  });
}

function inferAscription(body: Body, syntax: Syntax.ExprOf<'ascription'>): Expr {
  const type = resolveType(body.types, syntax.type);
  const value = check(body, syntax.value, type, { text: 'as annotated', span: syntax.type.span });
  return { kind: 'convert', value, type, span: syntax.span };
}

function inferEmbed(body: Body, { type: written, code: pieces, holes, span }: Syntax.ExprOf<'embed'>): Expr {
  const type = resolveType(body.types, written);
  const args = holes.map((hole) => infer(body, hole));
  const code = body.checker.environment.foreign.parseJavaScript(pieces, body.checker.reporter);
  if (!code) return { kind: 'error', args, type, span };
  return { kind: 'embed', code, args, type, span };
}
