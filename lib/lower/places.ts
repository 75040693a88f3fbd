/** Reading and writing variables, fields and the items of arrays. */
import { isCaseField, partOf } from '../analyse/loans.ts';
import { fieldName } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { slotOf } from '../types/capabilities/paths.ts';
import { isLinear } from '../types/modes.ts';
import { type Expr, type ExprOf, someExpr } from '../types/tree.ts';
import { isInteger, isString } from '../types/type.ts';
import type { Builder } from './builder.ts';
import { globalFunction } from './calls.ts';
import { give, take } from './cases.ts';
import { handOver, into, value, values } from './expressions.ts';
import { borrowerOf, holderAndKey, holdKept, readLent } from './loans.ts';
import { arithmetic } from './numbers.ts';
import { joinedText } from './text.ts';
import { isWatched } from './unfinished.ts';
import { zeroOf } from './values.ts';

/** Reads a field or an item and marks it, if it is one that is lent. */
function readIfLent(builder: Builder, place: Expr): ir.Expr | undefined {
  const borrower = borrowerOf(builder, place);
  if (!borrower) return undefined;
  const slot = locate(builder, place, true);
  const lent = readLent(builder, borrower, slot, borrower.places.get(place)!, place.span);
  holdKept(builder, borrower, place, slot, lent);
  return lent;
}

export function readField(builder: Builder, expr: ExprOf<'field'>): ir.Expr {
  const { target, field, span } = expr;
  const lent = readIfLent(builder, expr);
  if (lent) return lent;
  const object = builder.nullChecked(value(builder, target), span);
  // A string is JavaScript's own, so each of its fields is computed by the method of that name.
  if (field.owner.builtin === 'String')
    return ir.call(globalFunction(field.owner.methods.get(field.name)!, 'plain', span), [object]);
  return {
    ...ir.member(object, fieldName(field), span),
    nonNull: target.kind === 'this' && builder.context.nonNullFields.has(field) && builder.callable.name !== 'init',
  };
}

/** Whether evaluating an expression can neither fault nor change anything. */
export function isInert(expr: Expr): boolean {
  return !someExpr(expr, (part) => {
    switch (part.kind) {
      case 'field':
        return part.target.kind !== 'this';
      case 'binary':
        return (
          (part.operator === '/' || part.operator === '%') && !(part.right.kind === 'constant' && part.right.value)
        );
      case 'convert':
        return part.test !== undefined;
      case 'constant':
      case 'variable':
      case 'this':
      case 'item':
      case 'nothing':
      case 'just':
        return false;
      case 'tuple':
      case 'array':
      case 'format':
      case 'index':
      case 'operation':
      case 'call':
      case 'method':
      case 'send':
      case 'invoke':
      case 'new':
      case 'closure':
      case 'declare':
      case 'assign':
      case 'consume':
      case 'borrow':
      case 'block':
      case 'if':
      case 'match':
      case 'while':
      case 'repeat':
      case 'for':
      case 'try':
      case 'break':
      case 'continue':
      case 'return':
      case 'embed':
      case 'embedC':
      case 'script':
      case 'error':
        return true;
    }
  });
}

/** An array and an index, such that the array can be mentioned again after the index is evaluated. */
function arrayAndIndex(builder: Builder, expr: ExprOf<'index'>): [ir.Expr, ir.Expr] {
  const array = value(builder, expr.array);
  const isPlain = ir.isPath(array) && isInert(expr.index);
  return values(builder, [expr.index], [isPlain ? array : builder.checked(array, expr.span, 'array')]) as [
    ir.Expr,
    ir.Expr,
  ];
}

/** Reading outside an array gives `undefined`, so the bounds are looked at only when an item is missing or empty. */
export function readIndex(builder: Builder, expr: ExprOf<'index'>): ir.Expr {
  const { span } = expr;
  const lent = readIfLent(builder, expr);
  if (lent) return lent;
  const [array, index] = arrayAndIndex(builder, expr);
  const again = ir.isPath(index) ? index : builder.scratch();
  const item: ir.Expr = {
    kind: 'index',
    object: builder.nullChecked(array, span),
    index: again === index ? index : ir.assignment(again, index),
  };
  return ir.binary('??', item, ir.primitive('emptyItem', [array, again, builder.site(span)], span));
}

/**
 * Evaluates the parts of a place, and gives the IR that names it.
 * @param lasting Whether it has to name the same place again, after other code has run.
 */
function locate(builder: Builder, place: Expr, lasting: boolean): ir.Expr {
  const { span } = place;
  const keep = (part: ir.Expr, hint: string): ir.Expr => (lasting ? builder.stable(part, hint) : part);
  switch (place.kind) {
    case 'field':
      return ir.member(
        keep(builder.nullChecked(value(builder, place.target), span), 'object'),
        fieldName(place.field),
        span,
      );
    case 'index': {
      const [path, index] = arrayAndIndex(builder, place);
      const array = keep(path, 'array');
      const length = ir.member(builder.nullChecked(array, span), 'length');
      return {
        kind: 'index',
        object: array,
        index: keep(ir.primitive('checkIndex', [index, length, builder.site(span)], span), 'index'),
      };
    }
    case 'item':
      return { kind: 'index', object: locate(builder, place.tuple, true), index: ir.constant(place.index) };
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'format':
    case 'operation':
    case 'binary':
    case 'convert':
    case 'call':
    case 'method':
    case 'send':
    case 'invoke':
    case 'new':
    case 'closure':
    case 'declare':
    case 'assign':
    case 'consume':
    case 'borrow':
    case 'block':
    case 'if':
    case 'match':
    case 'while':
    case 'repeat':
    case 'for':
    case 'try':
    case 'break':
    case 'continue':
    case 'return':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return value(builder, place);
  }
}

/** A tuple never changes: its place gets a new one. */
function store(builder: Builder, place: Expr, target: ir.Expr, stored: ir.Expr): void {
  if (place.kind === 'item' && target.kind === 'index')
    return store(
      builder,
      place.tuple,
      target.object,
      ir.call(ir.member(target.object, 'with'), [target.index, stored]),
    );
  if (!isWatched(builder, place)) return builder.push(ir.assign(target, stored));
  const computed = builder.stable(stored, 'value');
  builder.deliver(ir.primitive('checkUnseen', [...holderAndKey(target), builder.site(place.span)], place.span), 'drop');
  builder.push(ir.assign(target, computed));
}

export function lowerAssign(
  builder: Builder,
  { target: place, operator, value: assigned, span }: ExprOf<'assign'>,
): void {
  // A clean-up runs after its branch has given the value, and must neither see it stored nor fail once it is.
  const cleansUp = (expr: Expr): boolean => expr.kind === 'try' && expr.cleanup !== undefined;
  if (place.kind === 'variable' && !operator && assigned.kind === 'match' && !someExpr(assigned, cleansUp))
    return into(builder, assigned, { target: value(builder, place) });
  let target = locate(builder, place, operator !== undefined);
  if (operator) {
    const [old, operand] = values(builder, [assigned], [target]) as [ir.Expr, ir.Expr];
    const result = isInteger(place.type)
      ? arithmetic(builder, operator, place.type, old, operand, span)
      : isString(place.type)
        ? joinedText(builder, old, operand, span)
        : ir.binary(operator, old, operand);
    // The rest of a tuple is copied only after the operand has run, which may have changed it.
    return store(builder, place, target, place.kind === 'item' ? builder.stable(result, 'item') : result);
  }
  const mark = builder.out.length;
  const stored = place.kind === 'item' ? builder.stable(value(builder, assigned), 'item') : value(builder, assigned);
  // The place is found before the value is computed.
  const statements = builder.out.splice(mark);
  if (statements.length > 0 && place.kind !== 'item') {
    if ('object' in target) target = { ...target, object: builder.stable(target.object, 'object') };
    if (target.kind === 'index') target = { ...target, index: builder.stable(target.index, 'index') };
  }
  builder.pushAll(statements);
  store(builder, place, target, stored);
}

export function lowerConsume(builder: Builder, { place, span }: ExprOf<'consume'>): ir.Expr {
  const target = locate(builder, place, true);
  if (place.kind === 'variable' && place.type.kind === 'stream' && !place.variable.keptByCase) return handOver(target);
  if (isLinear(place.type) && slotOf(place).kind !== 'variable') {
    let slot = target;
    for (let part = place; part.kind === 'item' && slot.kind === 'index'; part = part.tuple) slot = slot.object;
    const operands = [...holderAndKey(slot), ir.constant(partOf(place)), builder.site(span)];
    builder.deliver(ir.primitive('checkNotLent', operands, span), 'drop');
  }
  const taken = builder.stable({ ...target, nonNull: false }, 'moved');
  const slot = slotOf(place);
  if (isCaseField(slot)) take(builder, target, taken, span);
  if (slot.kind === 'variable' && slot.variable.keptByCase) give(builder, taken, span);
  store(builder, place, target, zeroOf(builder, place.type));
  return taken;
}
