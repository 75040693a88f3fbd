/** `if` and `match` in a kernel. */
import * as k from '../../ir/kernel.ts';
import { boundVariables, type Expr, type ExprOf, type Pattern } from '../../types/tree.ts';
import type { Type } from '../../types/type.ts';
import { lower, single } from './expressions.ts';
import { comparison, constantOf } from './numbers.ts';
import { refuse, type Scope, type Value } from './scope.ts';

export function lowerIf(scope: Scope, expr: ExprOf<'if'>): Value {
  const results = scope.localsFor(expr);
  const arm = (body: Expr): k.Stmt[] => scope.branch(() => scope.assign(results, lower(scope, body)));
  if (expr.branches.length === 1) {
    const { condition, body } = expr.branches[0]!;
    const test = single(scope, condition);
    const [then, otherwise] = [arm(body), arm(expr.otherwise)];
    const [a, b] = [then, otherwise].map(([only, more]) =>
      only?.kind === 'set' && !more && results.length === 1 && only.local === results[0] ? only.value : undefined,
    );
    if (a && b) return [k.conditional(test, a, b)];
    scope.push(k.when(test, then, otherwise));
    return results.map(k.read);
  }
  const label = { hint: 'choice' };
  const body = scope.block(() => {
    for (const branch of expr.branches) {
      const test = single(scope, branch.condition);
      scope.push(k.when(test, [...arm(branch.body), { kind: 'leave', label }]));
    }
    scope.push(...arm(expr.otherwise));
  });
  scope.push({ kind: 'block', label, body });
  return results.map(k.read);
}

export function lowerMatch(scope: Scope, expr: ExprOf<'match'>): Value {
  const results = scope.localsFor(expr);
  const subject = lower(scope, expr.subject).map((part) => scope.stable(part));
  const label = { hint: 'match' };
  const body = scope.block(() => {
    for (const { pattern, guard, body: chosen } of expr.clauses) {
      const test = testOf(scope, pattern, subject, scope.typeOf(expr.subject));
      const fitting = scope.branch(() => {
        const holds = guard ? single(scope, guard) : k.i32(1);
        const taken = scope.block(() => scope.assign(results, lower(scope, chosen)));
        scope.push(k.when(holds, [...taken, { kind: 'leave', label }]));
      });
      scope.push(k.when(test, fitting));
    }
  });
  scope.push({ kind: 'block', label, body: [...body, k.TRAP] });
  return results.map(k.read);
}

/** Binds a pattern's variables, and gives the test of whether it fits. */
function testOf(scope: Scope, pattern: Pattern, subject: Value, type: Type): k.Expr {
  const { span } = pattern;
  if (pattern.kind === 'bind') scope.bind(pattern.variable, subject);
  if (pattern.kind === 'bind' || pattern.kind === 'wildcard') return k.i32(1);
  if (pattern.kind === 'constant') {
    const shape = scope.shapeOf({ type, span });
    return comparison(
      '==',
      shape,
      subject[0] ?? refuse('matches no value', pattern),
      constantOf(pattern.value, shape, pattern),
    );
  }
  if (pattern.kind === 'either' && boundVariables(pattern).length === 0)
    return pattern.alternatives
      .map((each) => testOf(scope, each, subject, type))
      .reduce((a, b) => k.op('i32.or', a, b));
  if (pattern.kind !== 'tuple' || type.kind !== 'tuple') refuse('matches something other than numbers', pattern);
  const rest = [...subject];
  const tests = pattern.items.map((item, index) => {
    const own = type.items[index]!;
    return testOf(scope, item, rest.splice(0, scope.localsFor({ type: own, span }).length), own);
  });
  return tests.reduce((a, b) => k.op('i32.and', a, b), k.i32(1));
}
