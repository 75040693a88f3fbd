/** The checks of assignments and of `consume`. */
import { fieldName } from '../analyse/mangle.ts';
import { isLinear } from '../types/modes.ts';
import type { Callable } from '../types/symbols.ts';
import { type Expr, type ExprOf } from '../types/tree.ts';
import { INT, UNIT } from '../types/type.ts';
import { constant, hook, sequence, type Temporaries, through, use } from './nodes.ts';
import { classMode, expectation } from './shapes.ts';

import type { Stamps } from './stamps.ts';

/** What is known of the body that is being rewritten. */
interface Context {
  readonly callable: Callable;
  readonly stamps: Stamps;
  readonly temporaries: Temporaries;
  readonly visit: (expr: Expr) => Expr;
}

/** What an assignment writes, and how it tells of that once it has the value. */
interface Place {
  readonly place: Expr;
  readonly record: (value: Expr) => Expr;
  readonly after?: Expr;
}

/** The place of a `consume`, which is read and then written. */
function emptied(context: Context, expr: Expr): Expr {
  const { span, type } = expr;
  if (expr.kind === 'item') return { ...expr, tuple: emptied(context, expr.tuple) };
  if (expr.kind === 'field')
    return {
      ...expr,
      target: through('take', context.visit(expr.target), span, fieldName(expr.field), expectation(type)),
    };
  if (expr.kind !== 'index') return expr.kind === 'variable' ? expr : context.visit(expr);
  const [array, again] = context.temporaries.keep('array', context.visit(expr.array));
  return { ...expr, array, index: hook('takeItem', INT, span, again, context.visit(expr.index), expectation(type)) };
}

export function instrumentConsume(context: Context, expr: ExprOf<'consume'>): Expr {
  const { span, type, place } = expr;
  const taken = sequence(place.kind === 'variable' ? context.stamps.checkUse(place) : [], {
    ...expr,
    place: emptied(context, place),
  });
  return isLinear(type) ? through('move', taken, span, expectation(type)) : taken;
}

function written(context: Context, expr: Expr): Place {
  const { span, type } = expr;
  const wanted = expectation(type);
  if (expr.kind === 'field') {
    const name = fieldName(expr.field);
    const [target, again] = context.temporaries.keep('object', context.visit(expr.target));
    const record = (value: Expr): Expr => through('write', value, span, again, name, wanted);
    if (classMode(expr.field.owner) !== 'read' || context.callable.owner?.init !== context.callable)
      return { place: { ...expr, target }, record };
    // The code's own check of an early read goes first, so that the sanitizer reports only what that has missed.
    const after = hook('initialised', UNIT, span, again, name);
    return {
      place: { ...expr, target },
      record: (value) => through('initialise', value, span, again, name, wanted),
      after,
    };
  }
  if (expr.kind === 'index') {
    const [array, sameArray] = context.temporaries.keep('array', context.visit(expr.array));
    const [index, sameIndex] = context.temporaries.keep('index', context.visit(expr.index));
    return {
      place: { ...expr, array, index },
      record: (value) => through('write', value, span, sameArray, sameIndex, wanted),
    };
  }
  const followedBy = (value: Expr, step: Expr): Expr => {
    const [first, again] = context.temporaries.keep('value', value);
    return sequence([first, step], again);
  };
  if (expr.kind === 'item') {
    // A tuple never changes, so the write is one of the place that holds it.
    const { place: tuple, record, after } = written(context, expr.tuple);
    return {
      place: { ...expr, tuple },
      record: (value) => followedBy(value, record(constant(undefined, span))),
      after,
    };
  }
  if (expr.kind !== 'variable') return { place: context.visit(expr), record: (value) => value };
  const stamp = context.stamps.of(expr.variable);
  if (!stamp?.changes) return { place: expr, record: (value) => value };
  const now = hook('now', INT, span);
  const renew: Expr = { kind: 'assign', target: use(stamp), operator: undefined, value: now, type: UNIT, span };
  return {
    place: expr,
    record: (value) => followedBy(type.kind === 'borrowed' ? value : through('move', value, span, wanted), renew),
  };
}

export function instrumentAssign(context: Context, expr: ExprOf<'assign'>): Expr {
  const { place, record, after } = written(context, expr.target);
  const made = { ...expr, target: place, value: record(context.visit(expr.value)) };
  return after ? sequence([made], after) : made;
}
