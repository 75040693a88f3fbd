/** The Encore side of embedded C. `rt/c` moves the values, by the descriptions made here. */
import { placeOf } from '../diagnostics/source.ts';
import * as ir from '../ir/ir.ts';
import { embeddedCOf } from '../types/c.ts';
import type { CheckedModule } from '../types/symbols.ts';
import { type Expr, type ExprOf, someExpr } from '../types/tree.ts';
import { isString, type Type, unborrowed } from '../types/type.ts';
import type { Builder } from './builder.ts';
import { into, value } from './expressions.ts';

/** The part of the runtime that runs C. It holds the C library, so it is a file of its own, beside the rest. */
export const C_RUNTIME = 'encorec/runtime-c';

const MODULE = '$c';

/** How a value crosses. `bytes` is any type of C's own, and `maybe` is a handle for which `NULL` is `Nothing`. */
export type Crossing = 'int' | 'uint' | 'real' | 'bool' | 'char' | 'unit' | 'string' | 'bytes' | 'maybe' | 'handle';

export function crossingOf(lent: Type): Crossing {
  const type = unborrowed(lent);
  switch (type.kind) {
    case 'int':
    case 'uint':
    case 'real':
    case 'bool':
    case 'char':
    case 'unit':
    case 'maybe':
      return type.kind;
    case 'never':
      return 'unit';
    case 'c':
      return 'bytes';
    case 'range':
    case 'null':
    case 'error':
    case 'array':
    case 'future':
    case 'stream':
    case 'par':
    case 'object':
    case 'composite':
    case 'function':
    case 'union':
    case 'tuple':
    case 'param':
    case 'borrowed':
      return isString(type) ? 'string' : 'handle';
  }
}

function list(items: readonly ir.Expr[]): ir.Expr {
  return { kind: 'array', items };
}

/** The constant that holds a module's WebAssembly, if it has any. */
export function lowerCModule(checked: CheckedModule): ir.Definition[] {
  const { c, syntax } = checked.module;
  if (!c) return [];
  const sites = embeddedCOf(checked).map(({ code, args, type, span }) => {
    const holes = code.holes.map(({ access }, index) => list([crossingOf(args[index]!.type), access].map(ir.constant)));
    return list([ir.constant(placeOf(span)), ir.constant(crossingOf(type)), list(holes)]);
  });
  const links = c.links.map((id): ir.Expr => ({ kind: 'global', home: { kind: 'module', id }, name: MODULE }));
  const make: ir.Expr = { kind: 'global', home: { kind: 'foreign', specifier: C_RUNTIME }, name: 'cModule' };
  // The links are behind a function because modules may import each other.
  const parts = [list(sites), ir.arrow([], list(links)), list(c.inherited.map(ir.constant)), ir.constant(c.wasm)];
  return [{ kind: 'constant', name: MODULE, value: ir.call(make, parts), isExported: syntax.embeds.length > 0 }];
}

function callback(builder: Builder, params: readonly ir.Local[], build: () => void): ir.Expr {
  return { kind: 'function', code: { params, body: builder.block(build), isGenerator: false } };
}

export function lowerEmbeddedC(builder: Builder, { code, args, span }: ExprOf<'embedC'>): ir.Expr {
  const reader = (arg: Expr, isValue: boolean): ir.Expr => {
    // WebAssembly cannot be suspended, so what may wait is evaluated before the C starts.
    const isEarly = isValue || someExpr(arg, (expr) => builder.blocksAt(expr));
    const early = isEarly ? builder.stable(value(builder, arg), 'value') : undefined;
    if (isValue) return early!;
    return callback(builder, [], () => builder.push({ kind: 'return', value: early ?? value(builder, arg) }));
  };
  const readers = code.holes.map(({ access }, index) => reader(args[index]!, access === 'value'));
  const writers = code.holes.map(({ store }) =>
    store
      ? callback(builder, [builder.introduce(store.incoming)], () => into(builder, args[store.index]!, 'drop'))
      : ir.UNDEFINED,
  );
  const run = ir.member({ kind: 'global', home: { kind: 'here' }, name: MODULE, span }, 'run', span);
  const site = ir.constant(builder.context.module.c!.sites.get(code.span));
  return ir.call(run, [site, list(readers), ...(code.holes.some(({ store }) => store) ? [list(writers)] : [])]);
}
