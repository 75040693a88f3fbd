/**
 * Which functions and methods give a stream that they have just started, and keep no hold on it. Their caller is its only
 * reader, so when JavaScript leaves such a stream, its producers can be ended rather than paused.
 */
import { type Callable, callablesOf, type CheckedModule, type Variable } from '../types/symbols.ts';
import { type Expr, walk } from '../types/tree.ts';
import { isVirtual } from './dispatch.ts';
import { finalExpressions } from './inline-sends.ts';

/** It reads no other module's bodies, so that the result holds while the module stays the same. */
export function findSoleStreams(checked: CheckedModule): ReadonlySet<Callable> {
  const answers = new Map<Callable, boolean>();
  const givesSole = (callable: Callable): boolean => {
    const { module, body, result, syntax } = callable;
    if (module !== checked.module || !body || result.kind !== 'stream' || syntax.isConstant || syntax.isStream)
      return false;
    if (!answers.has(callable)) {
      // A recursive call reads this entry before the answer replaces it.
      answers.set(callable, false);
      answers.set(callable, bodyGivesSole(body, givesSole));
    }
    return answers.get(callable)!;
  };
  return new Set(callablesOf(checked).filter(givesSole));
}

function bodyGivesSole(body: Expr, givesSole: (callable: Callable) => boolean): boolean {
  const results = [body];
  const values = new Map<Variable, Expr>();
  const uses = new Map<Variable, number>();
  walk(body, (expr) => {
    if (expr.kind === 'return') results.push(expr.value);
    else if (expr.kind === 'declare' && expr.variables.length === 1) values.set(expr.variables[0]!, expr.value);
    else if (expr.kind === 'variable') uses.set(expr.variable, (uses.get(expr.variable) ?? 0) + 1);
    return true;
  });
  const isSole = (whole: Expr): boolean =>
    finalExpressions(whole).every((expr) => {
      if (expr.kind === 'send') return expr.callee.syntax.isStream;
      if (expr.kind === 'method') return !isVirtual(expr) && givesSole(expr.callee);
      if (expr.kind === 'variable')
        return uses.get(expr.variable) === 1 && values.has(expr.variable) && isSole(values.get(expr.variable)!);
      // A `return` is among the results itself, and a `throw` gives none.
      if (expr.kind !== 'call') return expr.type.kind === 'never';
      if (expr.callee.module.id !== 'std:Stream.Chain') return givesSole(expr.callee);
      return expr.args.every((arg) => arg.type.kind !== 'stream' || isSole(arg));
    });
  return results.every(isSole);
}
