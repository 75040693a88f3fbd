/**
 * Finds which locals each loop and closure assigns. `remove-checks.ts` makes one forward pass, so it needs that
 * beforehand.
 */
import type * as ir from '../ir/ir.ts';
import { assignedBy, contentsOf, declaredBy, mapParts } from '../ir/traverse.ts';
import { isArithmetic } from './arithmetic.ts';

export interface LoopAssignments {
  /** The locals that the loop declares or assigns, including those of nested loops. */
  readonly written: Set<ir.Local>;
  /** The locals that the loop declares outside its nested loops. */
  readonly declared: Set<ir.Local>;
  /** The locals that it sets to a sum or product of themselves, apart from those that only count. */
  readonly accumulators: Set<ir.Local>;
  isInnermost: boolean;
}

export interface Assignments {
  readonly loops: Map<ir.Stmt, LoopAssignments>;
  /** The locals that may change otherwise than by a statement of their own function. Nothing is concluded of them. */
  readonly volatile: Set<ir.Local>;
}

function isComputedFrom(value: ir.Expr, local: ir.Local): boolean {
  const operands =
    value.kind === 'binary' && '+-*/'.includes(value.operator)
      ? [value.left, value.right]
      : isArithmetic(value)
        ? value.args
        : [];
  return operands.some((each) => (each.kind === 'local' ? each.local === local : isComputedFrom(each, local)));
}

/** The result also covers the functions nested in the code. */
export function findAssignments(code: ir.Code): Assignments {
  const result: Assignments = { loops: new Map(), volatile: new Set() };
  const owners = new Map<ir.Local, ir.Code>();
  const assigned = new Set<ir.Local>();
  const captured = new Set<ir.Local>();
  let current = code;
  let loops: LoopAssignments[] = [];

  const write = (local: ir.Local): void => loops.forEach(({ written }) => written.add(local));
  const declare = (local: ir.Local): void => {
    owners.set(local, current);
    loops.at(-1)?.declared.add(local);
    write(local);
  };
  const inExpression = (expr: ir.Expr): ir.Expr => {
    if (expr.kind === 'local' && owners.get(expr.local) !== current) captured.add(expr.local);
    for (const local of assignedBy(expr)) result.volatile.add(local);
    if (expr.kind === 'function') inCode(expr.code);
    return mapParts(expr, inExpression);
  };
  const inStatement = (statement: ir.Stmt): void => {
    if (statement.kind === 'run' && statement.value.kind === 'assign' && statement.value.target.kind === 'local') {
      const { target, value } = statement.value;
      const counts = isArithmetic(value) && value.args[1]!.kind === 'constant' && value.args[1]!.value === 1;
      if (!counts && isComputedFrom(value, target.local)) loops.at(-1)?.accumulators.add(target.local);
      assigned.add(target.local);
      write(target.local);
      return void [target, value].forEach(inExpression);
    }
    if (statement.kind === 'loop') {
      if (loops.length > 0) loops.at(-1)!.isInnermost = false;
      loops.push({ written: new Set(), declared: new Set(), accumulators: new Set(), isInnermost: true });
    }
    declaredBy(statement).forEach(declare);
    const [exprs, bodies] = contentsOf(statement);
    exprs.forEach(inExpression);
    for (const body of bodies) body.forEach(inStatement);
    if (statement.kind === 'loop') result.loops.set(statement, loops.pop()!);
  };
  const inCode = (inner: ir.Code): void => {
    const outer = { current, loops };
    [current, loops] = [inner, []];
    inner.params.forEach(declare);
    inner.body.forEach(inStatement);
    ({ current, loops } = outer);
  };

  inCode(code);
  for (const local of captured) if (assigned.has(local)) result.volatile.add(local);
  return result;
}
