/** Uses of what `import js` has brought, and of `JsValue`. */
import { needsBox } from '../../analyse/exports.ts';
import { excerpt, placeOf } from '../../diagnostics/source.ts';
import * as ir from '../../ir/ir.ts';
import type { Crossing, Script } from '../../types/javascript/code.ts';
import { counterpartOf, hasCounterpart } from '../../types/javascript/counterparts.ts';
import { codeSpecifier, GLOBALS, isDynamic, scriptOf } from '../../types/javascript/script.ts';
import { type Expr, type ExprOf, withoutConversion } from '../../types/tree.ts';
import { contains, isInteger, isString, REAL, type Type, unborrowed } from '../../types/type.ts';
import type { Builder } from '../builder.ts';
import { values } from '../expressions.ts';
import type { Converters } from './converters.ts';
import { fromJavaScript, toJavaScript } from './foreign.ts';

const PROPERTY = /^[a-z_$][\w$]*$/i;

export function lowerScript(builder: Builder, { code, args, type, span, mention }: ExprOf<'script'>): ir.Expr {
  const lowered = values(builder, args);
  if (code.kind === 'filter' && code.name === 'startAtOnce') return ir.primitive(code.name, lowered, span);
  let used = 0;
  const where = `\`${excerpt(span)}\` at ${placeOf(span)}`;
  const at = mention?.span ?? span;
  const property = (object: ir.Expr, name: string): ir.Expr =>
    PROPERTY.test(name) ? ir.member(object, name, at) : { kind: 'index', object, index: ir.constant(name) };
  /** An object that is about to be used. A field that has not been set yet holds `null`. */
  const receiver = (script: Script): ir.Expr => {
    const arg = script.kind === 'operand' ? args[used]! : undefined;
    const object = lower(script);
    return arg && arg.kind !== 'script' && !isDynamic(arg.type) ? builder.nullChecked(object, arg.span) : object;
  };
  const lower = (script: Script): ir.Expr => {
    switch (script.kind) {
      case 'operand':
        return cross(builder, args[used]!, lowered[used++]!, script.crossing ?? {});
      case 'export': {
        const { specifier, name, isModule } = script;
        if (specifier === GLOBALS) return name === '*' ? ir.runtime('globals') : property(ir.runtime('globals'), name);
        const home = { kind: 'foreign', specifier: codeSpecifier(specifier) } as const;
        if (isModule || name === '*') return { kind: 'global', home, name, span: at };
        return property(ir.primitive('exporter', [{ kind: 'global', home, name: '*' }, ir.constant(name)]), name);
      }
      case 'member':
        return property(receiver(script.object), script.name);
      case 'bound': {
        const method = lower(script.method);
        const parts = splitProperty(method);
        return parts ? ir.primitive('boundMethod', parts) : method;
      }
      case 'call':
      case 'new': {
        const callee = receiver(script.callee);
        return { kind: script.kind, callee, args: script.args.map(lower), span: at };
      }
      case 'index':
        return { kind: 'index', object: receiver(script.callee), index: lower(script.args[0]!) };
      case 'apply': {
        const callee = receiver(script.callee);
        const owner = script.callee.kind === 'operand' ? undefined : splitProperty(callee);
        return ir.primitive(
          'applyScript',
          [ir.constant(where), ...(owner ?? [callee, ir.UNDEFINED]), ...script.args.map(lower)],
          at,
        );
      }
      case 'array':
        return { kind: 'array', items: script.items.map(lower) };
      case 'object': {
        const entries = script.entries.map(([key, value]) => [key, lower(value)] as const);
        // In a literal, this key would set the prototype.
        if (!entries.some(([key]) => key === '__proto__')) return { kind: 'object', entries };
        return ir.primitive(
          'objectOf',
          entries.map(([key, value]) => ({ kind: 'array', items: [ir.constant(key), value] })),
        );
      }
      case 'assign': {
        const { target } = script;
        return ir.assignment(
          lower(target.kind === 'apply' ? { ...target, kind: 'index' } : target),
          lower(script.value),
        );
      }
      case 'filter':
        return ir.primitive(script.name, [lower(script.source)], span);
    }
  };
  const result = lower(code);
  if (type.kind === 'never') return ir.primitive('hasReturned', [{ ...result, span: at }, ir.constant(where)], at);
  if (type.kind !== 'unit') return fromJavaScript(builder.context, type, { ...result, span: at }, where);
  builder.deliver(result, 'drop');
  return ir.UNDEFINED;
}

function splitProperty(expr: ir.Expr): [object: ir.Expr, key: ir.Expr] | undefined {
  if (expr.kind === 'member') return [expr.object, ir.constant(expr.name)];
  return expr.kind === 'index' ? [expr.object, expr.index] : undefined;
}

/** An argument as JavaScript is to see it. */
function cross(
  builder: Builder,
  arg: Expr,
  value: ir.Expr,
  { isBigint, isAnyInteger, isNull, answer }: Crossing,
): ir.Expr {
  const { converters, blocking } = builder.context;
  const type = unborrowed(arg.type);
  if (type.kind === 'function') {
    const fact = builder.effects.closures.get(withoutConversion(arg));
    const waits = fact ? blocking.holds(fact) : blocking.closuresBlock(type);
    return ir.call(ir.member(converters.callback(type, waits, answer, undefined, builder.site(arg.span)), 'leave'), [
      value,
    ]);
  }
  const item = type.kind === 'maybe' ? type.item : type;
  let left: ir.Expr;
  if (isBigint) left = ir.primitive('toBigints', [value]);
  else if (isString(item) || (isAnyInteger && isInteger(item))) left = value;
  else if (scriptOf(item) && !isDynamic(item)) left = ir.primitive('usable', [value, builder.site(arg.span)]);
  else if (isAnyInteger && (contains(type, isInteger) || hasCounterpart(type)))
    left = ir.call(ir.member(keepingIntegers(converters, type), 'leave'), [value]);
  else left = toJavaScript(builder.context, type, value);
  return isNull ? ir.binary('??', left, ir.NULL) : left;
}

/** A converter that leaves integers as Encore has them: numbers where those are exact, and otherwise bigints. */
function keepingIntegers(converters: Converters, type: Type): ir.Expr {
  const part = (inner: Type): ir.Expr => keepingIntegers(converters, inner);
  if (isInteger(type)) return converters.of(REAL);
  if (counterpartOf(type)) return ir.primitive('exactType', [converters.of(type)]);
  if (type.kind === 'tuple') return ir.primitive('tupleType', [{ kind: 'array', items: type.items.map(part) }]);
  if (
    type.kind === 'array' ||
    type.kind === 'future' ||
    type.kind === 'stream' ||
    (type.kind === 'maybe' && !needsBox(type.item))
  )
    return ir.primitive(`${type.kind}Type`, [part(type.item)]);
  return converters.of(type);
}
