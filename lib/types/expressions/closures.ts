import { excerpt, type Span } from '../../diagnostics/source.ts';
import { count } from '../../diagnostics/wording.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { resolveKept } from '../declarations/annotations.ts';
import { declareParams } from '../declarations/params.ts';
import { isLinear, Mode } from '../modes.ts';
import type { Param } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { borrowed, ERROR, type FunctionType, hasError, type Type, unborrowed } from '../type.ts';
import type { Body, Hint, Requirement } from './body.ts';
import { requireClosed } from './cases.ts';
import { coerce } from './coerce.ts';
import { checkResult } from './control.ts';
import { inferGenericClosure } from './generic-closures.ts';
import { infer } from './infer.ts';

export function inferClosure(
  body: Body,
  syntax: Syntax.ExprOf<'closure'>,
  hint: Hint | undefined,
  isTask = false,
): Expr {
  if (syntax.typeParams?.length) return inferGenericClosure(body, syntax, hint);
  const expected = hint && unborrowed(hint.type);
  const wantedCount = expected?.kind === 'function' ? expected.params.length : syntax.params.length;
  if (wantedCount !== syntax.params.length && syntax.params.some(({ type }) => type.kind === 'inferred')) {
    const message = `this closure has ${count(syntax.params.length, 'parameter')}, but is given ${wantedCount}`;
    return body.fail('type/argument-count', syntax.span, message, {
      hint:
        wantedCount > syntax.params.length
          ? 'write `_` for a parameter that is not used'
          : 'a tuple is taken apart by `fun ((a, b)) => …`, and `indexed()` pairs items with their positions',
    });
  }
  const params = declareParams(body.types, syntax.params).map((param, index) => {
    const written = syntax.params[index]!;
    const type = written.type.kind === 'inferred' ? inferParam(body, syntax, index, hint) : param.type;
    // The program has no name by which to consume a linear tuple, so `withTuplesOpened` does that.
    return { ...param, type, mutable: param.mutable || (written.pattern !== undefined && isLinear(type)) };
  });
  const variadic = params.find((param) => param.isVariadic);
  if (variadic) body.report('type/bad-variadic', variadic.span, "a closure's parameter cannot be variadic");
  const optional = syntax.params.find((param) => param.fallback);
  if (optional) {
    body.report('type/default-order', optional.name.span, "a closure's parameter cannot have a default value", {
      hint: 'use a `where` function',
    });
  }
  const wanted = expected?.kind === 'function' ? expected.result : undefined;
  let result: Requirement | undefined;
  if (syntax.result) {
    result = {
      type: resolveKept(body.types, syntax.result, 'a result'),
      why: { text: "as the closure's result", span: syntax.result.span },
    };
  } else if (wanted && !hasError(wanted) && (hint?.why || wanted.kind === 'unit')) {
    result = { type: wanted, why: { text: "as the closure's result", span: hint?.why?.span } };
  }
  return body.inNewFrame((frame) => {
    for (const param of params) body.add(param, true);
    const inner = result
      ? checkResult(body, withTuplesOpened(syntax, params), result)
      : infer(body, withTuplesOpened(syntax, params), wanted && { type: wanted });
    if (!isTask) requireClosed(body, frame.result?.type ?? inner.type, syntax.span, 'closure');
    const type: FunctionType = {
      kind: 'function',
      params: params.map((param) => param.type),
      modes: frame.capturedModes & ~Mode.open & ~Mode.borrowed & ~(syntax.isUnsafe ? Mode.local : 0),
      // A `forward` may have settled the result type.
      result: frame.result?.type ?? inner.type,
    };
    return {
      kind: 'closure',
      params,
      captures: [...frame.captures],
      origin: frame.result ? 'declared' : 'inferred',
      span: syntax.span,
      body: frame.result && !result ? coerce(body, inner, frame.result.type, frame.result.why) : inner,
      type: frame.capturedModes & Mode.borrowed ? borrowed(type) : type,
    };
  });
}

/** The body, after a `val (a, b) = …` for each parameter that is written as a tuple. */
function withTuplesOpened({ params, body }: Syntax.ExprOf<'closure'>, declared: readonly Param[]): Syntax.Expr {
  const openings = params.flatMap(({ name: { text, span }, pattern }, index): Syntax.Expr[] => {
    const name = { text, span: { ...span, end: span.start } };
    const place = { kind: 'name', path: { namespace: undefined, name, span: name.span }, typeArgs: [], span } as const;
    const value = declared[index]!.mutable ? ({ kind: 'consume', place, span } as const) : place;
    return pattern ? [{ kind: 'destructure', mutable: false, pattern, value, span }] : [];
  });
  return openings.length === 0 ? body : { kind: 'block', body: [...openings, body], span: body.span };
}

/** The type of a parameter that states none is the one that the context expects. */
function inferParam(body: Body, { params }: Syntax.ExprOf<'closure'>, index: number, hint: Hint | undefined): Type {
  const expected = hint && unborrowed(hint.type);
  const type = expected?.kind === 'function' ? expected.params[index]! : ERROR;
  // If the required type has an error in it, that error has been reported already.
  if (hasError(type) && !(hint?.why && hasError(hint.type)) && !hint?.isCascading) {
    const at = params[index]!.name.span;
    const text = excerpt(at);
    body.report('type/cannot-infer', at, `nothing here tells the type of \`${text}\``, {
      hint: `state it: \`${text} : Type\``,
    });
  }
  return hasError(type) ? ERROR : type;
}

export function inferAsync(body: Body, task: Syntax.Expr, span: Span, hint: Hint | undefined): Expr {
  const wanted = hint?.type.kind === 'future' ? hint.type.item : undefined;
  const syntax = { kind: 'closure', params: [], result: undefined, body: task, span } as const;
  const closure = inferClosure(
    body,
    syntax,
    wanted && { ...hint, type: { kind: 'function', params: [], result: wanted, modes: 0 } },
    true,
  );
  const { result } = unborrowed(closure.type) as FunctionType;
  return { kind: 'operation', operation: 'async', args: [closure], type: { kind: 'future', item: result }, span };
}
