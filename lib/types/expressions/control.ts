/** Blocks, branches and jumps. */
import type { Span } from '../../diagnostics/source.ts';
import { MAX_NESTING } from '../../syntax/cursor.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { endsInJavaScript } from '../javascript/unchecked.ts';
import type { Expr } from '../tree.ts';
import { BOOL, NEVER, type Type, UNIT } from '../type.ts';
import { type Body, DISCARDED, failed, type Hint, type Requirement, unitValue } from './body.ts';
import { coerce, discard, requireComplete, unify } from './coerce.ts';
import { inferDestructuring } from './destructuring.ts';
import { check, checkStatement, infer } from './infer.ts';

export function inferBlock(
  body: Body,
  statements: readonly Syntax.Expr[],
  span: Span,
  hint: Hint | undefined,
  isBranch = false,
): Expr {
  return body.scoped(() => {
    const deferred = statements.findIndex(({ kind }) => kind === 'defer');
    const exprs = statements.slice(0, deferred < 0 ? undefined : deferred + 1).flatMap((statement, index) => {
      const isLast = index === statements.length - 1;
      if (statement.kind === 'destructure') {
        const declarations = inferDestructuring(body, statement);
        return isLast && hint?.why
          ? [...declarations, coerce(body, unitValue(statement.span), hint.type, hint.why)]
          : declarations;
      }
      if (statement.kind === 'defer')
        return inferDefer(body, statement, () => inferBlock(body, statements.slice(index + 1), span, hint, isBranch));
      if (!isLast || (hint === DISCARDED && !isBranch)) return checkStatement(body, statement);
      return hint?.why ? check(body, statement, hint.type, hint.why) : infer(body, statement, hint);
    });
    return { kind: 'block', body: exprs, type: exprs.at(-1)?.type ?? UNIT, span };
  });
}

/** `defer` is a `finally` for the rest of its block. */
function inferDefer(body: Body, syntax: Syntax.ExprOf<'defer'>, inferRest: () => Expr): Expr {
  const { frame } = body;
  const { loop, isDeferred } = frame;
  if (frame.tries >= MAX_NESTING)
    return body.fail('limit/nesting', syntax.span, `more than ${MAX_NESTING} \`defer\`s are waiting here`, {
      hint: 'put several into one `defer` block',
    });
  Object.assign(frame, { loop: undefined, isDeferred: true });
  const cleanup = body.scoped(() => checkStatement(body, syntax.body));
  Object.assign(frame, { loop, isDeferred });
  frame.tries += 1;
  const rest = inferRest();
  frame.tries -= 1;
  return { kind: 'try', body: rest, handlers: [], cleanup, type: rest.type, span: syntax.span };
}

/** One of the alternatives of an `if` or a `match`. Its value is kept until `joinBranches` has seen them all. */
export function inferBranch(body: Body, syntax: Syntax.Expr, hint: Hint | undefined): Expr {
  const guide = hint?.why && hint.type.kind === 'unit' ? DISCARDED : hint;
  const branch = inferBlock(body, syntax.kind === 'block' ? syntax.body : [syntax], syntax.span, guide, true);
  return guide?.why ? coerce(body, branch, guide.type, guide.why) : branch;
}

/**
 * If one branch gives `()`, they all do. Otherwise they need a type in common, even where the value is not used, unless
 * it comes from JavaScript.
 */
export function joinBranches(
  body: Body,
  branches: readonly Expr[],
  hint: Hint | undefined,
  span: Span,
): { type: Type; values: Expr[] } {
  if (branches.every((branch) => branch.type.kind === 'never')) return { type: NEVER, values: [...branches] };
  if (hint?.why && hint.type.kind !== 'unit') return { type: hint.type, values: [...branches] };
  const isIgnored = (hint === DISCARDED || hint?.why) && branches.some(endsInJavaScript);
  if (isIgnored || branches.some((branch) => branch.type.kind === 'unit'))
    return { type: UNIT, values: branches.map(discard) };
  return unify(body, branches, 'branches', span);
}

export function inferIf(body: Body, syntax: Syntax.ExprOf<'if'>, hint: Hint | undefined): Expr {
  const { otherwise, span } = syntax;
  const checked = syntax.branches.map((branch) => ({
    condition: check(body, branch.condition, BOOL, { text: 'as a condition' }),
    body: otherwise ? inferBranch(body, branch.body, hint) : checkStatement(body, branch.body),
  }));
  if (!otherwise) return { kind: 'if', branches: checked, otherwise: unitValue(span), type: UNIT, span };
  const { type, values } = joinBranches(
    body,
    [...checked.map((branch) => branch.body), inferBranch(body, otherwise, hint)],
    hint,
    span,
  );
  const branches = checked.map(({ condition }, index) => ({ condition, body: values[index]! }));
  const expr: Expr = { kind: 'if', branches, otherwise: values.at(-1)!, type, span };
  return hint === DISCARDED ? requireComplete(body, expr, 'this `if`') : expr;
}

export function inferJump(body: Body, kind: 'break' | 'continue', span: Span): Expr {
  const { loop, outer, isDeferred } = body.frame;
  if (!loop && isDeferred) return body.fail('control/misplaced-defer', span, `deferred code cannot \`${kind}\``);
  if (!loop) {
    const hint = outer?.loop ? 'a closure cannot leave the loop around it' : undefined;
    return body.fail('control/outside-loop', span, `\`${kind}\` is not inside a loop`, { hint });
  }
  loop.isContinued ||= kind === 'continue';
  return { kind, type: NEVER, span };
}

export function inferReturn(body: Body, { value: written, span }: Syntax.ExprOf<'return'>): Expr {
  const { result, isDeferred } = body.frame;
  if (isDeferred) return body.fail('control/misplaced-defer', span, 'deferred code cannot `return`');
  if (!result) {
    body.report('control/untyped-return', span, 'this closure must state its result type to use `return`');
    return failed(span, written ? [infer(body, written)] : []);
  }
  const value = written
    ? check(body, written, result.type, result.why)
    : coerce(body, unitValue(span), result.type, result.why);
  return { kind: 'return', value, type: NEVER, span };
}

/** The body of a function or closure. One that gives `unit` may end in any value. */
export function checkResult(body: Body, syntax: Syntax.Expr, result: Requirement): Expr {
  body.frame.result = result;
  return result.type.kind === 'unit' ? checkStatement(body, syntax) : check(body, syntax, result.type, result.why);
}
