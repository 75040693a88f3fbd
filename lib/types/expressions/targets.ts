/** What a name in an expression stands for. */
import type { Span } from '../../diagnostics/source.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { type Callable, enclosingClass, type Nominal } from '../symbols.ts';
import type { Expr } from '../tree.ts';
import { ERROR, fromOutside, paramType, selfType, type Type } from '../type.ts';
import type { Body } from './body.ts';
import { isBuiltin } from './builtins.ts';
import type { Applied, Signature } from './generics.ts';

/** Something that a name can call: a function, a constant, or a case of a data type. */
export interface Target {
  readonly signature: Signature;
  /** Set if the target is a constant, which is used without arguments. */
  readonly constant?: Callable;
  readonly build: (applied: Applied, span: Span) => Expr;
}

export function signatureOf({ name, syntax, typeParams, params, result }: Callable): Signature {
  return { name, declaredAt: syntax.name.span, typeParams, params, result };
}

export function functionTarget(callee: Callable): Target {
  return {
    signature: signatureOf(callee),
    constant: callee.syntax.isConstant && callee,
    build: ({ typeArgs, args, result }, span) => {
      const inherited = callee.inherited.map(paramType);
      return { kind: 'call', callee, typeArgs: [...inherited, ...typeArgs], args, type: result, span };
    },
  };
}

export function constructorTarget(nominal: Nominal, result: Type): Target {
  const { name, typeParams, init, syntax } = nominal;
  return {
    signature: { name, declaredAt: (init?.syntax ?? syntax).name.span, typeParams, params: init?.params ?? [], result },
    build: ({ typeArgs, args, result: type }, span) => {
      const value: Expr = {
        kind: 'new',
        nominal,
        typeArgs,
        args,
        type: { kind: 'object', nominal, args: typeArgs, given: 0 },
        span,
      };
      return type.kind === 'object' && type.nominal === nominal ? value : { kind: 'convert', value, type, span };
    },
  };
}

export function findTarget(body: Body, path: Syntax.Path): Target | undefined {
  const helper = path.namespace ? undefined : body.findHelper(path.name.text);
  if (helper) return functionTarget(helper);
  const definition = body.names.find('function', path);
  if (!definition && path.namespace) return findStatic(body, path);
  // `Task` has an `await` of its own for old programs' sake, but the built-in one knows its caller's place.
  if (!definition || (definition.module.isStandard && !path.namespace && isBuiltin(path))) return undefined;
  const { functions, types } = body.checker.environment;
  const callable = functions.get(definition);
  if (callable) return functionTarget(callable);
  const nominal = types.get(definition) as Nominal;
  return constructorTarget(
    nominal,
    nominal.syntax.isRecord ? fromOutside(selfType(nominal)) : (nominal.composition ?? ERROR),
  );
}

function findStatic(body: Body, path: Syntax.Path): Target | undefined {
  const home = typeBefore(body, path);
  const member = home?.statics.get(path.name.text);
  if (!home || !member) return undefined;
  if (member.syntax.isPrivate && enclosingClass(body.callable) !== home) {
    body.report('class/private', path.name.span, `\`${member.name}\` is private to \`${home.name}\``, {
      notes: [{ span: member.syntax.name.span, text: 'declared here' }],
    });
  }
  return functionTarget(member);
}

export function isVariable(body: Body, { namespace, name }: Syntax.Path): boolean {
  return !namespace && body.has(name.text);
}

function pathOf(parts: readonly string[], span: Span): Syntax.Path {
  return { namespace: parts.slice(0, -1).join('.') || undefined, name: { text: parts.at(-1)!, span }, span };
}

/** The class or trait that stands before the last dot of a path. */
export function typeBefore(body: Body, { namespace, span }: Syntax.Path): Nominal | undefined {
  const definition = namespace === undefined ? undefined : body.names.find('type', pathOf(namespace.split('.'), span));
  const symbol = definition && body.checker.environment.types.get(definition);
  return symbol?.kind === 'alias' ? undefined : symbol;
}

/** What stands before the last dot of `Point.x`, if `Point` is a variable or a constant, and was only read as a module. */
export function objectIn(body: Body, path: Syntax.Path): Syntax.Expr | undefined {
  const { namespace, span } = path;
  if (namespace === undefined) return undefined;
  const parts = namespace.split('.');
  const isConstant = (_: string, index: number): boolean =>
    findTarget(body, pathOf(parts.slice(0, index + 1), span))?.constant !== undefined;
  const last = body.has(parts[0]!) ? 0 : body.names.hasNamespace(namespace) ? -1 : parts.findIndex(isConstant);
  if (last < 0) return undefined;
  return parts
    .slice(last + 1)
    .reduce<Syntax.Expr>(
      (target, text) => ({ kind: 'field', target, optional: false, name: { ...path.name, text }, span }),
      { kind: 'name', path: pathOf(parts.slice(0, last + 1), span), typeArgs: [], span },
    );
}
