/** Brings a checked expression to the type that its context wants. */
import type { Code } from '../../diagnostics/codes.ts';
import type { Span } from '../../diagnostics/source.ts';
import { listOf } from '../../diagnostics/wording.ts';
import { convertScript, enterAs } from '../javascript/conversions.ts';
import { holdsJavaScript } from '../javascript/hints.ts';
import { isDynamic, JS_VALUE, scriptOf } from '../javascript/script.ts';
import { ignoring, withEnds } from '../javascript/unchecked.ts';
import { CONTAGIOUS, Mode, modeNames, modesOf, STICKY } from '../modes.ts';
import { quoted, showType } from '../show.ts';
import { converts, isSubtype, join } from '../subtype.ts';
import type { Expr } from '../tree.ts';
import { ERROR, isIncomplete, isNumeric, isString, isVoid, NEVER, sameType, type Type, UNIT } from '../type.ts';
import { type Body, failed, type Reason } from './body.ts';
import { convertCString } from './embedded-c.ts';

export function coerce(body: Body, expr: Expr, type: Type, why: Reason): Expr {
  const { span } = expr;
  if (isVoid(expr.type) || sameType(expr.type, type)) return expr;
  const entered =
    enterAs(expr, type) ??
    (isDynamic(type) ? withEnds(expr, JS_VALUE, (part) => coerce(body, part, type, why)) : undefined);
  if (entered) return entered;
  if (converts(expr.type, type)) return convertNumber(expr, type);
  if (isSubtype(expr.type, type)) return { kind: 'convert', value: expr, type, span };
  const rebuilt = convertScript(body, expr, type) ?? rebuild(body, expr, type, why) ?? convertCString(expr, type);
  if (rebuilt) return rebuilt;
  const { code, message, hint } = explainMismatch(expr, type, why);
  body.report(code, span, message, {
    label: `this is ${quoted(expr.type)}`,
    hint,
    notes: why.span && [{ span: why.span, text: 'expected because of this' }],
  });
  return failed(span, [expr]);
}

function convertNumber(expr: Expr, type: Type): Expr {
  if (expr.kind !== 'constant' || typeof expr.value !== 'bigint')
    return { kind: 'convert', value: expr, type, span: expr.span };
  if (type.kind === 'real') return { ...expr, value: Number(expr.value), type };
  return {
    ...expr,
    value: type.kind === 'uint' ? BigInt.asUintN(64, expr.value) : BigInt.asIntN(64, expr.value),
    type,
  };
}

/** A value that is built on the spot has no other reference yet, so its parts can be coerced one by one. */
function rebuild(body: Body, expr: Expr, type: Type, why: Reason): Expr | undefined {
  const to = (part: Expr, partType: Type): Expr => coerce(body, part, partType, why);
  switch (expr.kind) {
    case 'just':
      return type.kind === 'maybe' ? { ...expr, item: to(expr.item, type.item), type } : undefined;
    case 'array':
      return type.kind === 'array'
        ? { ...expr, items: expr.items.map((item) => to(item, type.item)), type }
        : undefined;
    case 'tuple':
      if (type.kind !== 'tuple' || type.items.length !== expr.items.length) return undefined;
      return { ...expr, items: expr.items.map((item, index) => to(item, type.items[index]!)), type };
    case 'block':
      return expr.body.length === 0
        ? undefined
        : { ...expr, body: expr.body.with(-1, to(expr.body.at(-1)!, type)), type };
    case 'if':
      if (expr.type.kind === 'unit') return undefined;
      return {
        ...expr,
        branches: expr.branches.map((branch) => ({ ...branch, body: to(branch.body, type) })),
        otherwise: to(expr.otherwise, type),
        type,
      };
    case 'match':
      if (expr.type.kind === 'unit') return undefined;
      return { ...expr, clauses: expr.clauses.map((clause) => ({ ...clause, body: to(clause.body, type) })), type };
    case 'closure': {
      if (type.kind !== 'function' || expr.type.kind !== 'function' || expr.origin !== 'inferred') return undefined;
      const retyped = { ...expr.type, result: type.result };
      return isSubtype(retyped, type)
        ? to({ ...expr, body: to(expr.body, type.result), type: retyped }, type)
        : undefined;
    }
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
    case 'convert':
    case 'call':
    case 'method':
    case 'send':
    case 'invoke':
    case 'new':
    case 'declare':
    case 'assign':
    case 'consume':
    case 'borrow':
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
      return undefined;
  }
}

function explainMismatch(expr: Expr, wanted: Type, why: Reason): { code: Code; message: string; hint?: string } {
  const found = expr.type;
  const message = `expected ${quoted(wanted)} ${why.text}, but found ${quoted(found)}`;
  if (found.kind === 'borrowed' && isSubtype(found.item, wanted)) {
    return {
      code: 'capability/borrow-escapes',
      message: `a borrowed value cannot be kept ${why.text}`,
      hint: `only a parameter or a variable can be \`${showType(found)}\`; to keep the value, take it with \`consume\``,
    };
  }
  const dropped = modeNames(modesOf(found) & ~modesOf(wanted) & (STICKY | CONTAGIOUS));
  if (dropped.length > 0 && !(modesOf(found) & Mode.borrowed) && isSubtype(found, wanted, ~0)) {
    const code = 'capability/dropped-mode';
    if (found.kind === 'function') {
      const hint = `expect \`${showType({ ...(wanted.kind === 'function' ? wanted : found), modes: found.modes })}\`, or copy what it needs into variables first`;
      return {
        code,
        message: `this closure captures ${listOf(dropped)} state, which the type ${quoted(wanted)} would hide`,
        hint,
      };
    }
    const hint =
      expr.kind === 'this'
        ? 'a trait that is `read` or has no mode cannot give `this` away; a `borrowed` parameter can take it'
        : undefined;
    return { code, message: `this value is ${listOf(dropped)}, which the type ${quoted(wanted)} would hide`, hint };
  }
  if (expr.kind === 'assign' && !expr.operator && wanted.kind === 'bool')
    return { code: 'type/mismatch', message, hint: '`=` assigns; compare with `==`' };
  return { code: 'type/mismatch', message, hint: mismatchHint(found, wanted) };
}

function mismatchHint(found: Type, wanted: Type): string | undefined {
  const fits = (sub: Type, sup: Type): boolean => isSubtype(sub, sup) || converts(sub, sup);
  if (found.kind === 'future' && fits(found.item, wanted)) return 'wait for the value with `get(…)`';
  if (found.kind === 'maybe' && fits(found.item, wanted))
    return 'take the value out with `??` or `match`, and say what `Nothing` means';
  if (wanted.kind === 'maybe' && found.kind === 'null') return 'write `Nothing`';
  if (wanted.kind === 'maybe' && fits(found, wanted.item)) return 'wrap it: `Just(…)`';
  if (found.kind === 'maybe' && wanted.kind === 'bool')
    return 'compare it with `Nothing`, or give it a default with `??`';
  if (found.kind === 'array' && wanted.kind === 'object' && wanted.nominal.statics.has('from_array'))
    return `write \`${wanted.nominal.name}.of(…)\`, or convert it with \`${wanted.nominal.name}.from_array(…)\``;
  if (found.kind === 'function' && fits(found.result, wanted)) return 'call it, by adding `(…)`';
  if (found.kind === 'real' && isNumeric(wanted))
    return 'a `real` is never cut to an integer silently; use `truncate(…)`';
  if (isString(wanted) && ['int', 'real', 'bool', 'char'].includes(found.kind)) return 'make text of it with `f"{…}"`';
  if (scriptOf(found))
    return isString(wanted)
      ? 'call its `toString()`'
      : 'if its declared type is wrong, write `value : JsValue`, which fits everywhere';
  if (found.kind === 'unit') return 'an assignment, a loop and an `if` without `else` all give `()`';
  if (found.kind === 'param' && wanted.kind === 'param' && (found.param.openedAt ?? wanted.param.openedAt))
    return "a case's hidden type may be another one in each pattern, so it fits only itself";
  const sameShape =
    found.kind === 'object' && wanted.kind === 'object'
      ? found.nominal === wanted.nominal
      : found.kind === 'array' && wanted.kind === 'array';
  return sameShape
    ? 'type arguments must be exactly the same: through the other type, a wrong value could be stored'
    : undefined;
}

/** Converts an expression to `()`, discarding its value. */
export function discard(expr: Expr): Expr {
  return expr.type.kind === 'unit' || isVoid(expr.type)
    ? expr
    : (ignoring(expr, discard) ?? { kind: 'convert', value: expr, type: UNIT, span: expr.span });
}

/** Brings several values to the narrowest type that they all fit. `what` is a plural: `branches`. */
export function unify(body: Body, values: readonly Expr[], what: string, span: Span): { type: Type; values: Expr[] } {
  let type = NEVER;
  for (const value of values) {
    const joined = join(type, value.type);
    if (!joined) {
      const first = values.find((earlier) => !isVoid(earlier.type))!;
      body.report(
        'type/no-common-type',
        span,
        `these ${what} have no type in common: ${quoted(type)} and ${quoted(value.type)}`,
        {
          notes: [first, value].map((each) => ({ span: lastOf(each).span, text: `this is ${quoted(each.type)}` })),
          hint: [type, value.type].some(holdsJavaScript) ? 'state the type of the whole, such as `JsValue`' : undefined,
        },
      );
      return { type: ERROR, values: [...values] };
    }
    type = joined;
  }
  return { type, values: values.map((value) => coerce(body, value, type, { text: `like the other ${what}` })) };
}

function lastOf(expr: Expr): Expr {
  const last = expr.kind === 'block' && expr.body.at(-1);
  return last ? lastOf(last) : expr;
}

/** Reports a value whose type is still incomplete, such as a bare `Nothing`, where nothing else will settle it. */
export function requireComplete(body: Body, expr: Expr, what: string): Expr {
  if (!isIncomplete(expr.type)) return expr;
  const example =
    expr.type.kind === 'null' ? 'null : Node' : expr.type.kind === 'array' ? '[] : [int]' : 'Nothing : Maybe[int]';
  body.report('type/cannot-infer', expr.span, `nothing here tells the whole type of ${what}`, {
    label: `only ${quoted(expr.type)} is known`,
    hint: `state the type, as in \`${example}\``,
  });
  return failed(expr.span, [expr]);
}
