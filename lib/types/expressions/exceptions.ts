/** `throw` and `try`. */
import type * as Syntax from '../../syntax/tree.ts';
import { resolveType } from '../declarations/annotations.ts';
import { scriptOf } from '../javascript/script.ts';
import { hasTrait } from '../members.ts';
import { isLinear, Mode, modesOf } from '../modes.ts';
import { quoted } from '../show.ts';
import { isSubtype } from '../subtype.ts';
import type { Expr } from '../tree.ts';
import { ERROR, NEVER, type Type } from '../type.ts';
import type { Body, Hint } from './body.ts';
import { coerce } from './coerce.ts';
import { inferBranch, joinBranches } from './control.ts';
import type { CallSite } from './generics.ts';
import { checkStatement, infer } from './infer.ts';

/** A thrown object may be caught by any number of actors, so it has to be one that can be shared. */
export function inferThrow(body: Body, { args, span }: CallSite): Expr {
  const { exceptionType } = body.checker.environment;
  const thrown = infer(body, args[0]!, { type: exceptionType });
  let value = thrown;
  if (hasTrait(thrown.type, 'Exception') && isLinear(thrown.type)) {
    body.report('type/not-an-exception', thrown.span, `${quoted(thrown.type)} is linear, so it cannot be thrown`, {
      hint: 'make it a `read` class',
    });
  } else if (hasTrait(thrown.type, 'Exception') || isSubtype(thrown.type, exceptionType)) {
    value = coerce(body, thrown, exceptionType, { text: 'to be thrown' });
  } else
    body.report(
      'type/not-an-exception',
      thrown.span,
      `${quoted(thrown.type)} does not include \`Exception\`, so it cannot be thrown`,
      { hint: scriptOf(thrown.type) && 'throw an exception of Encore; JavaScript gets it as an `Error`' },
    );
  return { kind: 'operation', operation: 'throw', args: [value], type: NEVER, span };
}

export function inferTry(body: Body, syntax: Syntax.ExprOf<'try'>, hint: Hint | undefined): Expr {
  const { frame } = body;
  const { span } = syntax;
  frame.tries += 1;
  const attempt = inferBranch(body, syntax.body, hint);
  const seen: Type[] = [];
  const handlers = syntax.handlers.map(({ name, type: written, body: inner }) =>
    body.scoped(() => {
      const type = written ? caughtType(body, written) : body.checker.environment.exceptionType;
      if (
        type.kind !== 'error' &&
        seen.some((earlier) => isSubtype(type, earlier) || earlier === body.checker.environment.exceptionType)
      ) {
        body.report('pattern/unreachable', name.span, 'this `catch` is never reached');
      }
      if (type.kind !== 'error') seen.push(type);
      return { variable: body.declare(name, type, false), body: inferBranch(body, inner, hint) };
    }),
  );
  frame.tries -= 1;
  const { type, values } = joinBranches(body, [attempt, ...handlers.map((handler) => handler.body)], hint, span);
  return {
    kind: 'try',
    body: values[0]!,
    handlers: handlers.map(({ variable }, index) => ({ variable, body: values[index + 1]! })),
    cleanup: syntax.cleanup && checkStatement(body, syntax.cleanup),
    type,
    span,
  };
}

function caughtType(body: Body, written: Syntax.Type): Type {
  const type = resolveType(body.types, written);
  const refuse = (problem: string, hint?: string): Type => {
    body.report('type/not-an-exception', written.span, `${quoted(type)} ${problem}, so it cannot be caught`, { hint });
    return ERROR;
  };
  if (type.kind === 'error') return type;
  if (scriptOf(type)) return refuse("is a type of JavaScript's", 'catch `JsError`, and look at its `name` or `code`');
  if (type.kind !== 'object') return refuse('is not one class or trait');
  if (type.args.length > 0)
    return refuse('has type arguments, which are erased', 'catch a trait without type parameters that it includes');
  if (type.nominal.kind === 'class' && !hasTrait(type, 'Exception')) return refuse('does not include `Exception`');
  return modesOf(type) === Mode.read ? type : refuse('is not `read`', 'only what can be shared is ever thrown');
}
