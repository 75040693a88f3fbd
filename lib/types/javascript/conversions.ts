/** Changes of type between Encore's values and JavaScript's. */
import type * as Syntax from '../../syntax/tree.ts';
import { type Body, failed, type Hint, unitValue } from '../expressions/body.ts';
import { Mode, modesOf } from '../modes.ts';
import { quoted, showType } from '../show.ts';
import type { Expr } from '../tree.ts';
import { contains, isNumeric, sameType, type Type, unborrowed } from '../type.ts';
import { Arguments, reportRefusals } from './calls.ts';
import { filtered, operand, scriptNode } from './code.ts';
import { counterpartOf, hasCounterpart, holds } from './counterparts.ts';
import { holdsJavaScript } from './hints.ts';
import { isScalar } from './literals.ts';
import { isDynamic, JS_VALUE, scriptOf } from './script.ts';
import { promising, retyped } from './unchecked.ts';

/**
 * Converts between an Encore type and a JavaScript type. Gives `undefined` if neither is JavaScript's, or no value fits
 * both.
 */
export function convertScript(body: Body, value: Expr, wanted: Type): Expr | undefined {
  const type = unborrowed(wanted);
  if (reenters(value, type)) return enter(body, value, type, retyped(value, type));
  const [from, to] = [scriptOf(value.type), scriptOf(type)];
  if (from && (!to || isDynamic(value.type)))
    return value.type.kind !== 'borrowed' && from.convertsTo(type) ? enter(body, value, type) : undefined;
  if (from || !to || modesOf(value.type) & Mode.borrowed) return undefined;
  const applied = new Arguments(body, [{ checked: value }]).apply(to.callee('store')!, [], undefined);
  if (Array.isArray(applied)) return applied.length === 0 ? failed(value.span, [value]) : undefined;
  return scriptNode({ code: applied.code[0]!, args: applied.args }, type, value.span);
}

/**
 * Whether what JavaScript has given as an array, a `Maybe` or the like can enter again as a type with records, immutable
 * collections or `Bytes` in it: `[Row]` or `List[String]`, say.
 */
export function reenters(value: Expr, type: Type): boolean {
  if (!hasCounterpart(type) || scriptOf(value.type) || sameType(value.type, type)) return false;
  return (holdsJavaScript(value.type) || retyped(value, type) !== undefined) && mayBecome(value.type, type);
}

function mayBecome(from: Type, to: Type): boolean {
  if (sameType(from, to) || (isNumeric(from) && isNumeric(to))) return true;
  if (to.kind === 'maybe') return mayBecome(from.kind === 'maybe' ? from.item : from, to.item);
  if (from.kind === 'object') return scriptOf(from)?.convertsTo(to) ?? false;
  if (from.kind === 'tuple')
    return (
      to.kind === 'tuple' &&
      to.items.length === from.items.length &&
      from.items.every((item, index) => mayBecome(item, to.items[index]!))
    );
  if (from.kind === 'array' && to.kind === 'object') {
    const counterpart = counterpartOf(to);
    if (counterpart === 'map') return mayBecome(from.item, { kind: 'tuple', items: to.args });
    return (counterpart === 'list' || counterpart === 'set') && mayBecome(from.item, to.args[0]!);
  }
  const hasItems = from.kind === 'array' || from.kind === 'future' || from.kind === 'stream';
  return hasItems && to.kind === from.kind && mayBecome(from.item, to.item);
}

/** Has what JavaScript gives enter as a wider type than its declaration says: with `JsValue`s, or as a `Maybe`. */
export function enterAs(value: Expr, type: Type): Expr | undefined {
  if (type.kind === 'future') return isDynamic(type.item) ? promising(value, type.item) : undefined;
  if (type.kind === 'array')
    return value.type.kind === 'array' && isDynamic(type.item) ? retyped(value, type) : undefined;
  const isWider =
    isDynamic(unborrowed(type)) || (type.kind === 'maybe' && isScalar(value.type) && sameType(type.item, value.type));
  return isWider ? retyped(value, unborrowed(type)) : undefined;
}

/**
 * A conversion that is checked when it runs.
 * @param direct The value as that type, if it comes straight from JavaScript.
 */
function enter(body: Body, value: Expr, type: Type, direct?: Expr): Expr {
  const refuse = (problem: string, hint: string): Expr =>
    body.fail('foreign/bad-value', value.span, `JavaScript's value cannot become ${quoted(type)}, ${problem}`, {
      hint,
    });
  if (contains(type, ({ kind }) => kind === 'param'))
    return refuse('as a type parameter cannot be checked', 'convert it to a type that is known');
  if (holds(type, (part) => part.kind === 'function' && !(part.modes & Mode.local)))
    return refuse("as JavaScript's functions have to stay in their actor", 'expect a function type that is `local`');
  const hasItems = type.kind === 'array' || counterpartOf(type) === 'list';
  return direct ?? scriptNode(hasItems ? filtered('itemsOf', operand(value)) : operand(value), type, value.span);
}

/** What `for` goes over in place of a JavaScript iterable. */
export function iterated(body: Body, source: Expr): Expr {
  const items = scriptOf(source.type)?.items();
  return items ? enter(body, source, items) : source;
}

/** What `get` and its like wait for in place of a JavaScript object: a promise with more members, or an async iterable. */
export function awaited(body: Body, source: Expr, kinds: readonly Type['kind'][]): Expr {
  const script = scriptOf(source.type);
  const type = script && [script.promised(), script.items()].find((each) => each && kinds.includes(each.kind));
  return type ? enter(body, source, type) : source;
}

/** `{name: value}` has the JavaScript type that is expected of it, and is otherwise a `JsValue`. So `{}` is `()` unless one is expected. */
export function inferObject(body: Body, syntax: Syntax.ExprOf<'object'>, hint: Hint | undefined): Expr {
  const { span } = syntax;
  const wanted = hint?.why && (hint.type.kind === 'maybe' ? hint.type.item : hint.type);
  if (wanted?.kind === 'object' && wanted.nominal.syntax.isRecord) {
    const { name } = wanted.nominal;
    const fields = syntax.entries.slice(0, 2).map(({ name: { text } }) => `${text} = …`);
    return body.fail(
      'type/mismatch',
      span,
      `braces make an object of JavaScript, but this has to be the record \`${name}\``,
      {
        hint: `write \`${name}(${fields.join(', ')})\``,
      },
    );
  }
  if (syntax.entries.length === 0 && !(hint && scriptOf(hint.type))) return unitValue(span);
  const type = hint?.why && scriptOf(hint.type) ? unborrowed(hint.type) : JS_VALUE;
  const args = new Arguments(body, [syntax]);
  const applied = args.apply(scriptOf(type)!.callee('store')!, [], undefined);
  if (!Array.isArray(applied)) return scriptNode({ code: applied.code[0]!, args: applied.args }, type, span);
  reportRefusals(body, showType(type), applied, span);
  return failed(span, args.values);
}
