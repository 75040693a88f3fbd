/** Whether a program can reach JavaScript, and so has to run on the main thread. */
import { isFormula } from '../analyse/affinity/library.ts';
import { callablesOf, type CheckedModule } from '../types/symbols.ts';
import { someExpr } from '../types/tree.ts';
import type { Program } from './pipeline.ts';

/** An interface file has no bodies, but its flows give these reasons for pinning code. */
const FOREIGN_FLOWS = /has an EMBED|calls the extern/;

function usesJavaScript(checked: CheckedModule): boolean {
  const { isStandard, syntax, compiled } = checked.module;
  if (isStandard) return false;
  if (syntax.imports.some(({ isJavaScript }) => isJavaScript)) return true;
  if (compiled?.package && (compiled.flows === undefined || FOREIGN_FLOWS.test(compiled.flows))) return true;
  return callablesOf(checked).some(
    ({ syntax: { extern }, body }) =>
      extern || (body && someExpr(body, (expr) => expr.kind === 'embed' && !isFormula(expr))),
  );
}

export function reachesJavaScript({ modules }: Pick<Program, 'modules'>): boolean {
  return modules.some(usesJavaScript);
}
