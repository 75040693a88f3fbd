/** Uses of what `import js` has brought, and of `JsValue`. */
import { excerpt, placeOf } from '../../diagnostics/source.ts';
import * as ir from '../../ir/ir.ts';
import type { Crossing, Script } from '../../types/javascript/code.ts';
import { codeSpecifier, GLOBALS, isDynamic, scriptOf } from '../../types/javascript/script.ts';
import { type Expr, type ExprOf, withoutConversion } from '../../types/tree.ts';
import { isString, unborrowed } from '../../types/type.ts';
import type { Builder } from '../builder.ts';
import { values } from '../expressions.ts';
import { fromJavaScript, toJavaScript } from './foreign.ts';

const PROPERTY = /^[a-z_$][\w$]*$/i;

export function lowerScript(builder: Builder, { code, args, type, span, mention }: ExprOf<'script'>): ir.Expr {
  const lowered = values(builder, args);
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
      case 'items':
        return ir.primitive('itemsOf', [lower(script.source)], span);
    }
  };
  const result = lower(code);
  if (type.kind !== 'unit') return fromJavaScript(builder.context, type, { ...result, span: at }, where);
  builder.deliver(result, 'drop');
  return ir.UNDEFINED;
}

function splitProperty(expr: ir.Expr): [object: ir.Expr, key: ir.Expr] | undefined {
  if (expr.kind === 'member') return [expr.object, ir.constant(expr.name)];
  return expr.kind === 'index' ? [expr.object, expr.index] : undefined;
}

/** An argument as JavaScript is to see it. */
function cross(builder: Builder, arg: Expr, value: ir.Expr, { isBigint, isNull, answer }: Crossing): ir.Expr {
  const { converters, blocking } = builder.context;
  const type = unborrowed(arg.type);
  if (type.kind === 'function') {
    const fact = builder.effects.closures.get(withoutConversion(arg));
    const waits = fact ? blocking.holds(fact) : blocking.closuresBlock(type);
    return ir.call(ir.member(converters.callback(type, waits, answer), 'leave'), [value]);
  }
  const item = type.kind === 'maybe' ? type.item : type;
  const isSame = isString(item) || (scriptOf(item) && !isDynamic(item));
  const left = isBigint
    ? ir.primitive('toBigints', [value])
    : isSame
      ? value
      : toJavaScript(builder.context, type, value);
  return isNull ? ir.binary('??', left, ir.NULL) : left;
}
