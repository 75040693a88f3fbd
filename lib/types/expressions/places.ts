/** Variables and other places: declaring, assigning, consuming and lending them. */
import { excerpt } from '../../diagnostics/source.ts';
import { makeMutable } from '../../syntax/fixes.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { resolveType } from '../declarations/annotations.ts';
import { handOver } from '../javascript/hand-over.ts';
import { assignScript } from '../javascript/members.ts';
import { JS_VALUE, scriptOf } from '../javascript/script.ts';
import { promising, retyped } from '../javascript/unchecked.ts';
import { areConjoined, traitsOf } from '../members.ts';
import { isActor, isLinear, Mode } from '../modes.ts';
import { does } from '../operations.ts';
import { quoted } from '../show.ts';
import { isSubtype } from '../subtype.ts';
import type { Expr, ExprOf } from '../tree.ts';
import {
  borrowed,
  ERROR,
  hasError,
  isClass,
  isNumeric,
  isString,
  isVoid,
  type Type,
  unborrowed,
  UNIT,
} from '../type.ts';
import { type Body, failed, type Hint, NO_METHOD } from './body.ts';
import { requireComplete } from './coerce.ts';
import { warnOfAwaitedUnit } from './habits.ts';
import { check, infer } from './infer.ts';
import { reportNotNumber } from './operators.ts';
import { requireText } from './text.ts';

export function inferDeclare(body: Body, { mutable, bindings, value: written, span }: Syntax.ExprOf<'declare'>): Expr {
  const types = bindings.map(({ type }) => type && resolveType(body.types, type));
  const [{ name, type: annotation }] = bindings as [Syntax.Binding];
  const value =
    annotation && bindings.length === 1
      ? check(body, written, types[0]!, { text: `for \`${name.text}\``, span: annotation.span })
      : requireComplete(body, inferBound(body, name, written), `\`${name.text}\``);
  if (bindings.length > 1) checkSplit(body, value, bindings, types);
  const variables = bindings.map((binding, index) =>
    body.declare(binding.name, types[index] ?? (bindings.length > 1 ? ERROR : value.type), mutable, binding.valSpan),
  );
  if (value.kind === 'new' && !mutable && !isActor(value.type) && !body.frame.loop) body.fresh.add(variables[0]!);
  return { kind: 'declare', variables, value, type: UNIT, span };
}

/** The name `_` says that the value is not wanted, so what JavaScript gives for it is not checked. */
function inferBound(body: Body, name: Syntax.Name, written: Syntax.Expr): Expr {
  const value = infer(body, written);
  if (name.text !== '_') warnOfAwaitedUnit(body, value);
  return (name.text === '_' && (promising(value, JS_VALUE) ?? retyped(value, JS_VALUE))) || value;
}

/** `var a : A, b : B = consume x` gives each variable one side of `A * B`. */
function checkSplit(
  body: Body,
  value: Expr,
  bindings: readonly Syntax.Binding[],
  types: readonly (Type | undefined)[],
): void {
  if (hasError(value.type)) return;
  bindings.forEach(({ name }, index) => {
    const type = types[index];
    const refuse = (message: string): void => body.report('capability/bad-split', name.span, message);
    if (!type) return refuse(`\`${name.text}\` needs a type that says which traits it takes`);
    if (type.kind === 'error') return;
    if (
      !isSubtype(value.type, type) ||
      (type.kind === 'object' && type.nominal.kind === 'class') ||
      traitsOf(type).length === 0
    ) {
      return refuse(`${quoted(type)} is not among the traits of ${quoted(value.type)}`);
    }
    const overlapping = types
      .slice(0, index)
      .find(
        (other) =>
          other &&
          traitsOf(other).some((a) => traitsOf(type).some((b) => !areConjoined(value.type, a.nominal, b.nominal))),
      );
    if (overlapping)
      refuse(`${quoted(overlapping)} and ${quoted(type)} are not joined by \`*\` in ${quoted(value.type)}`);
  });
}

export function inferAssign(
  body: Body,
  { target: place, operator, value: written, span }: Syntax.ExprOf<'assign'>,
): Expr {
  const object =
    place.kind === 'field' && place.target.kind === 'name' ? body.use(place.target.path.name.text) : undefined;
  const isFresh = object !== undefined && body.fresh.has(object) && !body.frame.loop;
  const target = infer(body, place, NO_METHOD);
  if (target.kind === 'script') return assignScript(body, target, operator, written, span);
  if (isFresh) body.fresh.add(object);
  const writable = requireWritable(body, target, 'assigned', isFresh);
  if (operator === '+' && writable && isString(target.type)) {
    const value = infer(body, written, { type: target.type });
    if (isFresh && !body.fresh.has(object)) requireWritable(body, target, 'assigned', false);
    return requireText(body, '+=', value)
      ? { kind: 'assign', target, operator, value, type: UNIT, span }
      : failed(span, [value]);
  }
  const numeric = !operator || isNumeric(target.type) || isVoid(target.type);
  if (!numeric && writable) reportNotNumber(body, `${operator}=`, target);
  const type = writable && numeric ? target.type : ERROR;
  const value = check(body, written, type, { text: `for \`${excerpt(target.span)}\`` });
  if (isFresh && !body.fresh.has(object)) requireWritable(body, target, 'assigned', false);
  return writable
    ? { kind: 'assign', target, operator, value, type: UNIT, span }
    : failed(span, target.kind === 'error' ? [target, value] : [value]);
}

export function inferConsume(body: Body, syntax: Syntax.ExprOf<'consume'>): Expr {
  const place = infer(body, syntax.place, NO_METHOD);
  const { span } = syntax;
  if (body.actorArguments.has(syntax) && place.type.kind === 'object' && scriptOf(place.type))
    return handOver(place, span);
  if (requireWritable(body, place, 'consumed', false)) return { kind: 'consume', place, type: place.type, span };
  return { kind: 'error', args: place.kind === 'error' ? [place] : [], type: place.type, span };
}

function requireWritable(body: Body, place: Expr, verb: 'assigned' | 'consumed', isFresh: boolean): boolean {
  const { span } = place;
  if (place.kind === 'item') return requireWritable(body, place.tuple, verb, false);
  if (place.kind === 'variable') {
    const { variable } = place;
    const notes = [{ span: variable.span, text: 'declared here' }];
    if (body.isCaptured(variable)) {
      body.report(
        'type/immutable',
        span,
        `\`${variable.name}\` cannot be ${verb} inside a closure, which has only a copy of it`,
        {
          notes,
          hint: 'have the closure return the new value, or keep the value in an object',
        },
      );
    } else if (!variable.mutable) {
      body.report('type/immutable', span, `\`${variable.name}\` is not a \`var\`, so it cannot be ${verb}`, {
        notes,
        hint: `declare it as \`var ${variable.name}\``,
        fix: makeMutable(variable.name, variable),
      });
    } else return (variable.changes = true);
    return false;
  }
  if (place.kind === 'call' && place.callee.syntax.isConstant) {
    body.report('type/immutable', span, `\`${place.callee.name}\` is a constant, so it cannot be ${verb}`, {
      hint: 'keep what changes in an actor',
    });
    return false;
  }
  if (place.kind !== 'field' && place.kind !== 'index') {
    if (place.kind !== 'error' && !hasError(place.type))
      body.report('type/not-a-place', span, `\`${excerpt(span)}\` is not a place, so it cannot be ${verb}`);
    return false;
  }
  if (body.callable.syntax.isExtractor) {
    body.report('pattern/bad-extractor', span, `the extractor \`${body.callable.name}\` must not change anything`, {
      hint: 'do it in the body of the case, or in a method without `match`',
    });
  }
  return place.kind === 'index' || requireWritableField(body, place, verb, isFresh);
}

/** A field that never changes gets its value in an `init`: that of its own object, or of one that has just made the object. */
function requireWritableField(
  body: Body,
  { target, field, span }: ExprOf<'field'>,
  verb: string,
  isFresh: boolean,
): boolean {
  const { callable } = body;
  const inInit = callable.owner?.init === callable && !body.inClosure;
  if (
    inInit &&
    verb === 'assigned' &&
    (target.kind === 'this' || (isFresh && field.owner.module === callable.module)) &&
    field.owner.builtin !== 'String'
  )
    return true;
  const notes = [{ span: field.syntax.name.span, text: 'declared here' }];
  if (field.owner.syntax.isRecord) {
    body.report('type/immutable', span, `\`${field.owner.name}\` is a record, so \`${field.name}\` cannot be ${verb}`, {
      notes,
      hint: `make a changed copy: \`${excerpt(target.span)}.copy(${field.name} = …)\``,
    });
  } else if (field.owner.syntax.kind === 'case' && !isClass(unborrowed(target.type))) {
    body.report('type/immutable', span, `the field \`${field.name}\` can only be read through ${quoted(target.type)}`, {
      notes,
      hint: `make a new value: \`${field.owner.name}(…)\``,
    });
  } else if (!field.mutable) {
    const isEditable = !field.owner.module.compiled && !field.owner.module.isStandard;
    body.report('type/immutable', span, `the field \`${field.name}\` is a \`val\`, so it cannot be ${verb} here`, {
      notes,
      hint: `set it in \`init\`, or declare it as \`var ${field.name}\``,
      fix: isEditable ? makeMutable(field.name, field.syntax) : undefined,
    });
  } else if (field.owner.modes === Mode.read && !field.owner.declaredMode) {
    body.report(
      'capability/read-mutation',
      span,
      `all the traits of \`${field.owner.name}\` are \`read\`, so \`${field.name}\` cannot be ${verb} here`,
      { notes },
    );
  } else return true;
  return false;
}

export function inferBorrow(body: Body, syntax: Syntax.ExprOf<'borrow'>, hint: Hint | undefined): Expr {
  const value = requireComplete(body, infer(body, syntax.value), `\`${syntax.name.text}\``);
  return body.scoped(() => {
    const variable = body.declare(syntax.name, borrowed(value.type), false);
    const inner = infer(body, syntax.body, hint);
    return inner.kind === 'error'
      ? failed(syntax.span, [value, inner])
      : { kind: 'borrow', variable, value, body: inner, type: inner.type, span: syntax.span };
  });
}

/** Whether nothing else holds the linear parts of an expression's value. */
function isOwned(expr: Expr): boolean {
  if (expr.type.kind === 'borrowed') return false;
  if (!isLinear(expr.type) && expr.kind !== 'convert') return true;
  switch (expr.kind) {
    case 'variable':
    case 'this':
    case 'field':
    case 'index':
      return false;
    case 'item':
      return isOwned(expr.tuple);
    case 'just':
      return isOwned(expr.item);
    case 'tuple':
      return expr.items.every(isOwned);
    case 'convert':
      return isOwned(expr.value);
    case 'operation':
      return !does(expr, 'projects') || isOwned(expr.args[0]!);
    // The check of ownership makes these give up any linear value that they yield.
    case 'constant':
    case 'nothing':
    case 'array':
    case 'format':
    case 'binary':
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
}

/** The type of a name for a part of `whole`. A linear part of something that has another owner is only borrowed. */
export function viewType(whole: Expr, part: Type): Type {
  return isLinear(part) && !isOwned(whole) ? borrowed(part) : part;
}
