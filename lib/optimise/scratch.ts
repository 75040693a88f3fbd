import * as ir from '../ir/ir.ts';

/** The variables of one function that hold a value for the rest of an expression. */
export class Scratch {
  private readonly variables: (ir.Expr & { kind: 'local' })[] = [];
  private readonly assigned = new Set<ir.Expr>();
  private taken = 0;

  /** A variable that is not given out again until the enclosing `scoped` ends. */
  take(): ir.Expr {
    const hint = `$${String.fromCharCode(97 + (this.taken % 26))}`;
    return (this.variables[this.taken++] ??= { kind: 'local', local: { hint }, changes: true });
  }

  set(variable: ir.Expr, value: ir.Expr): ir.Expr {
    this.assigned.add(variable);
    return ir.assignment(variable, value);
  }

  scoped<T>(build: () => T): T {
    const { taken } = this;
    const result = build();
    this.taken = taken;
    return result;
  }

  declarations(): ir.Stmt[] {
    return this.variables
      .filter((variable) => this.assigned.has(variable))
      .map(({ local }) => ({ kind: 'declare', local, value: undefined, changes: true }));
  }
}
