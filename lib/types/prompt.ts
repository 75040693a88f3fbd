/** Checks the statements of one input of the REPL, as the next part of a function body that never ends. */
import type { Span } from '../diagnostics/source.ts';
import type { Module } from '../resolve/module.ts';
import type * as Syntax from '../syntax/tree.ts';
import type { Captures } from './capabilities/captures.ts';
import { checkConfinement } from './capabilities/confinement.ts';
import { checkHeldOperands } from './capabilities/held.ts';
import { checkOwnership } from './capabilities/ownership.ts';
import { conclude } from './check.ts';
import { impliedFunction } from './declarations/implied.ts';
import { type Environment, newChecker } from './environment.ts';
import { Body } from './expressions/body.ts';
import { discard } from './expressions/coerce.ts';
import { inferDestructuring } from './expressions/destructuring.ts';
import { checkStatement, infer } from './expressions/infer.ts';
import { type Callable, type Variable } from './symbols.ts';
import { type Expr, walk } from './tree.ts';
import { ERROR, UNIT } from './type.ts';

/** No Encore name has a `$`, so the input's own functions cannot clash with it. */
export const PROMPT_FUNCTION = 'prompt$';

export interface CheckedStatements {
  /** The function that runs the statements, and gives the value of the last. */
  readonly callable: Callable;
  /** The variables that later inputs can see. */
  readonly declared: readonly Variable[];
}

/**
 * @param earlier The variables of earlier inputs.
 * @param captures Which of those variables closures have captured. This call updates it.
 */
export function checkStatements(
  environment: Environment,
  module: Module,
  statements: readonly Syntax.Expr[],
  earlier: readonly Variable[],
  captures: Captures,
): CheckedStatements {
  const { reporter } = environment;
  const checker = newChecker(environment);
  const span: Span = { ...statements[0]!.span, end: statements.at(-1)!.span.end };
  const header = impliedFunction({ text: PROMPT_FUNCTION, span }, module, UNIT);
  const body = new Body(checker, header);
  // Any `return` fits the type `error`, so a `return` at the prompt draws only the one diagnostic below.
  body.frame.result = { type: ERROR, why: { text: 'here' } };
  for (const variable of earlier) body.add(variable);
  const exprs = statements.flatMap((statement, index) => {
    if (statement.kind === 'destructure') return inferDestructuring(body, statement);
    return index < statements.length - 1 ? checkStatement(body, statement) : infer(body, statement);
  });
  const block: Expr = { kind: 'block', body: exprs, type: exprs.at(-1)!.type, span };
  const callable: Callable = { ...header, result: block.type, body: block };
  walk(block, (expr) => {
    if (expr.kind === 'return')
      reporter.report('control/return-at-prompt', expr.span, '`return` is not inside a function');
    return expr.kind !== 'closure';
  });

  // The last value is only looked at, so showing a linear one gives it no second owner.
  checkOwnership(
    reporter,
    [...earlier, ...captures.aliased],
    { ...block, body: exprs.map(discard), type: UNIT },
    captures,
  );
  checkHeldOperands(reporter, block);
  checkConfinement(reporter, block);
  conclude(checker, [], [callable]);
  // A variable that is out of scope already is the checker's own, or has been declared again.
  const variables = exprs.flatMap((expr) => (expr.kind === 'declare' ? expr.variables : []));
  return { callable, declared: variables.filter((variable) => body.peek(variable.name) === variable) };
}
