/** Closures with type parameters of their own: `fun [a](x : a) => x`. */
import { excerpt } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { declareTypeParams, resolveBounds } from '../declarations/type-params.ts';
import type { Expr } from '../tree.ts';
import { substitute, unborrowed } from '../type.ts';
import type { Body, Hint } from './body.ts';
import { inferClosure } from './closures.ts';
import { Inference } from './generics.ts';

export function inferGenericClosure(body: Body, syntax: Syntax.ExprOf<'closure'>, hint: Hint | undefined): Expr {
  const { typeParams: written = [], span } = syntax;
  const outer = body.types;
  const typeParams = declareTypeParams(body.checker, 'function', written, outer.typeParams);
  body.types = { ...outer, typeParams: [...outer.typeParams, ...typeParams] };
  resolveBounds(body.types, typeParams, written);
  const closure = inferClosure(body, { ...syntax, typeParams: [] }, undefined);
  body.types = outer;
  // A generic closure may stand for a plain one whose callers pass no evidence, and these kinds have no default.
  const shown = typeParams.find((param) => param.isShown || param.retention);
  if (shown) {
    return body.fail(
      'type/bound',
      shown.span,
      `a closure's type parameter cannot be ${shown.retention ? `\`${shown.retention}\`` : 'bounded by `Show`'}`,
      {
        hint: 'use a named function',
      },
    );
  }
  if (closure.type.kind !== 'function') {
    return body.fail(
      'capability/borrow-escapes',
      span,
      'a closure with type parameters cannot capture what is borrowed',
    );
  }
  return specialise(body, { ...closure, type: { ...closure.type, typeParams } }, hint);
}

export function isGenericClosure(body: Body, syntax: Syntax.Expr): boolean {
  if (syntax.kind === 'closure') return Boolean(syntax.typeParams?.length);
  const type = syntax.kind === 'name' && !syntax.path.namespace ? body.use(syntax.path.name.text)?.type : undefined;
  return type?.kind === 'function' && type.typeParams !== undefined;
}

/** Where a function type is expected of a generic closure, that type settles the type parameters. */
export function specialise(body: Body, value: Expr, hint: Hint | undefined): Expr {
  const { type, span } = value;
  const wanted = hint && unborrowed(hint.type);
  if (type.kind !== 'function' || !type.typeParams || wanted?.kind !== 'function' || wanted.typeParams) return value;
  const { typeParams, ...plain } = type;
  const signature = { name: excerpt(span), typeParams, params: [], result: type.result };
  const inference = new Inference(body, signature, { typeArgs: [], span, hint: undefined });
  const declared = [...type.params, type.result];
  [...wanted.params, wanted.result].forEach((each, index) => {
    if (each.kind !== 'error' && declared[index]) inference.relate(declared[index], each);
  });
  const { typeArgs, bindings } = inference.finish(false);
  return { kind: 'convert', value, closureTypeArgs: typeArgs, type: substitute(plain, bindings), span };
}
