/** Functions and methods as values. Each becomes a closure that makes the call. */
import type { Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { resolveType } from '../declarations/annotations.ts';
import { JSON_MODULE } from '../json/forms.ts';
import { findMethod, type Member } from '../members.ts';
import { isActor, isLinear } from '../modes.ts';
import { newVariable } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import {
  bind,
  bindingsOf,
  ERROR,
  fromOutside,
  hasError,
  selfType,
  substitute,
  type Type,
  unborrowed,
  UNIT,
} from '../type.ts';
import { type Body, DISCARDED, type Hint, NO_METHOD, variableUse } from './body.ts';
import { inferClosure } from './closures.ts';
import { type CallSite, Inference, type Signature } from './generics.ts';
import { inParameterOrder } from './ordering.ts';
import { type Target, typeBefore } from './targets.ts';

export function referToFunction(body: Body, { signature, build }: Target, site: CallSite): Expr {
  const { span, hint } = site;
  const inference = new Inference(body, signature, { ...site, hint: undefined });
  const wanted = hint && unborrowed(hint.type);
  const taken = takenParams(signature, wanted);
  if (wanted?.kind === 'function') {
    const declared = [...taken.map((param) => param.type), signature.result];
    [...wanted.params, wanted.result].forEach((type, index) => {
      if (type.kind !== 'error' && declared[index]) inference.relate(declared[index], type);
    });
  }
  const { typeArgs, bindings } = inference.finish(wanted?.kind === 'error' && hint?.why !== undefined);
  const params = taken.map(({ name = 'value', type }) =>
    newVariable({ text: name, span }, substitute(type, bindings), false),
  );
  const result = substitute(signature.result, bindings);
  const given = new Map(params.map((param, position) => [position, variableUse(param, span)]));
  const call = build({ typeArgs, args: inParameterOrder(signature.params, given, bindings, span), result }, span);
  const type: Type = { kind: 'function', params: params.map((param) => param.type), result, modes: 0 };
  return { kind: 'closure', params, body: call, captures: [], origin: 'reference', type, span };
}

/** As a value, `to_json` takes no indentation, unless a function of two parameters is wanted. */
function takenParams({ params, typeParams }: Signature, wanted: Type | undefined): Signature['params'] {
  const isJson = typeParams[0]?.home?.module.id === JSON_MODULE;
  return isJson && !(wanted?.kind === 'function' && wanted.params.length === 2) ? params.slice(0, 1) : params;
}

/** Where a function is of no use, a method without arguments is a call that lacks its parentheses. */
export function mayBeFunction(hint: Hint | undefined): boolean {
  if (hint === DISCARDED || hint === NO_METHOD) return false;
  return !hint?.why || ['function', 'error', 'param'].includes(unborrowed(hint.type).kind);
}

function nameFor(text: string, span: Span): Syntax.Expr {
  return { kind: 'name', path: { namespace: undefined, name: { text, span }, span }, typeArgs: [], span };
}

/** `object.name` and `actor ! name`. The object is found now, and the call is made later. */
export function referToMethod(
  body: Body,
  target: Expr,
  member: Member,
  name: Syntax.Name,
  send: boolean,
  site: CallSite,
): Expr {
  const { span } = site;
  const closure = (receiver: Syntax.Expr): Expr => methodClosure(body, receiver, member, name, send, site);
  if (target.kind === 'this') return closure({ kind: 'this', span: target.span });
  if (target.kind === 'variable') return closure(nameFor(target.variable.name, target.span));
  return body.scoped(() => {
    const variable = body.declare({ text: 'receiver', span: target.span }, target.type, false);
    const value = closure(nameFor(variable.name, target.span));
    const declaration: Expr = { kind: 'declare', variables: [variable], value: target, type: UNIT, span };
    return { kind: 'block', body: [declaration, value], type: value.type, span };
  });
}

/** `Type.name` takes the object as its first argument. */
export function referToUnboundMethod(body: Body, path: Syntax.Path, site: CallSite): Expr | undefined {
  const nominal = typeBefore(body, path);
  if (!nominal || !mayBeFunction(site.hint)) return undefined;
  const receiver = substitute(fromOutside(selfType(nominal)), bind(nominal.typeParams, []));
  const member = findMethod(receiver, path.name.text);
  return member && methodClosure(body, receiver, member, path.name, isActor(receiver), site);
}

/** @param receiver An expression for the object, or the type of the parameter that takes it. */
function methodClosure(
  body: Body,
  receiver: Syntax.Expr | Type,
  { method, owner }: Member,
  name: Syntax.Name,
  send: boolean,
  { typeArgs, hint, span }: CallSite,
): Expr {
  const isBound = 'span' in receiver;
  const written = typeArgs.map((arg) => resolveType(body.types, arg));
  const bindings = bind(method.typeParams, written, bindingsOf(owner));
  const declared = [...(isBound ? [] : [receiver]), ...method.params.map(({ type }) => substitute(type, bindings))];
  const wanted = hint && unborrowed(hint.type);
  const expected = wanted?.kind === 'function' && wanted.params.length === declared.length ? wanted : undefined;
  const types = declared.map((type, index) => (hasError(type) ? (expected?.params[index] ?? type) : type));
  if (types.some(hasError)) {
    return body.fail('type/cannot-infer', span, `nothing here tells the type arguments of \`${name.text}\``, {
      hint: 'state the type of the function that is wanted',
    });
  }
  // No Encore name has a `$`, so these hide nothing.
  const names = types.map((_, index) => `argument$${index}`);
  const operands = names.map((text) => nameFor(text, span));
  const target = isBound ? receiver : operands.shift()!;
  const args = operands.map((place, index): Syntax.Expr => {
    const value: Syntax.Expr = isLinear(types.at(index - operands.length)!) ? { kind: 'consume', place, span } : place;
    return method.params[index]!.isVariadic ? { kind: 'spread', value, span } : value;
  });
  const params = names.map((text): Syntax.Param => ({
    name: { text, span },
    mutable: true,
    type: { kind: 'inferred', span },
    fallback: undefined,
  }));
  const call: Syntax.Expr = { kind: 'method', target, optional: false, send, name, typeArgs, args, span };
  return inferClosure(
    body,
    { kind: 'closure', params, result: undefined, body: call, span },
    {
      type: { kind: 'function', params: types, result: expected?.result ?? ERROR, modes: 0 },
      why: hint?.why,
    },
  );
}
