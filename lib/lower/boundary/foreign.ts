/** Encore code that calls JavaScript. The standard library is trusted to keep to Encore's own forms of values. */
import { functionName, identifier } from '../../analyse/mangle.ts';
import { placeOf } from '../../diagnostics/source.ts';
import * as ir from '../../ir/ir.ts';
import { showType } from '../../types/show.ts';
import type { Callable } from '../../types/symbols.ts';
import type { ExprOf } from '../../types/tree.ts';
import { isString, type Type } from '../../types/type.ts';
import type { Builder, LoweringContext } from '../builder.ts';
import { values } from '../expressions.ts';

/** A value as JavaScript is to see it. */
export function toJavaScript({ converters }: LoweringContext, type: Type, value: ir.Expr): ir.Expr {
  const isSame =
    isString(type) ||
    ['real', 'bool', 'char', 'unit', 'param', 'null', 'never'].includes(type.kind) ||
    value.bounds !== undefined;
  return isSame ? value : ir.call(ir.member(converters.of(type), 'leave'), [value]);
}

/** A value from JavaScript, checked. `where` says what it is, for the error. */
export function fromJavaScript({ converters }: LoweringContext, type: Type, value: ir.Expr, where: string): ir.Expr {
  return ir.call(ir.member(converters.of(type), 'enter', value.span), [
    value,
    ir.constant(`${where} : ${showType(type)}`),
  ]);
}

export function lowerEmbed(builder: Builder, { code, args, type, span }: ExprOf<'embed'>): ir.Expr {
  const { context } = builder;
  const isTrusted = context.module.isStandard;
  for (const name of code.names) context.foreignNames.add(name);
  const holes = values(builder, args).map((arg, index) =>
    builder.path(isTrusted ? arg : toJavaScript(context, args[index]!.type, arg), 'value'),
  );
  const result: ir.Expr = { kind: 'foreign', code, args: holes, span };
  if (type.kind !== 'unit')
    return isTrusted ? result : fromJavaScript(context, type, result, `the EMBED at ${placeOf(span)}`);
  builder.deliver(result, 'drop');
  return ir.UNDEFINED;
}

export function externId(callable: Callable): string {
  return `${callable.module.id}.${callable.name}`;
}

/** What an `extern fun` is bound to. */
export function externTarget(callable: Callable): ir.Expr {
  const { specifier, exportName } = callable.syntax.extern!;
  const { span } = callable.syntax.name;
  if (specifier !== undefined) {
    const home = { kind: 'foreign', specifier } as const;
    // Node finds only some of a CommonJS module's names, so only what is surely an ES module is imported by name.
    if (callable.module.isStandard || callable.isFromModule) return { kind: 'global', home, name: exportName, span };
    const names = [exportName, specifier, placeOf(span)].map(ir.constant);
    return ir.primitive('externOf', [{ kind: 'global', home, name: '*' }, ...names], span);
  }
  return { ...ir.primitive('hostFunction', [externId(callable), callable.name].map(ir.constant), span), span };
}

export function lowerExtern(context: LoweringContext, callable: Callable): ir.Definition {
  const { name, params: declared, result, syntax } = callable;
  const params = declared.map((param) => ({ hint: identifier(param.name) }));
  const args = declared.map(({ type }, index) => toJavaScript(context, type, ir.read(params[index]!)));
  const call = declared.at(-1)?.isVariadic
    ? ir.primitive('callVariadic', [externTarget(callable), ir.UNDEFINED, { kind: 'array', items: args }])
    : ir.call(externTarget(callable), args);
  const value = fromJavaScript(context, result, { ...call, span: syntax.name.span }, `${name}: its result`);
  const code = { params, body: [{ kind: 'return', value } as const], isGenerator: false };
  return { kind: 'function', name: functionName(callable, 'plain'), code, isExported: true, span: syntax.name.span };
}
