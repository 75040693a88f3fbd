/** What lowering has to know of the functions that a module's kernels call. */
import { directCallee } from '../../analyse/dispatch.ts';
import type { RaceChecks } from '../../analyse/race-checks.ts';
import { findTailCalls, type TailCalls } from '../../analyse/tail-calls.ts';
import type { Module } from '../../resolve/module.ts';
import type { Callable, CheckedModule } from '../../types/symbols.ts';
import { type Expr, someExpr, walk } from '../../types/tree.ts';

export interface Sources {
  /** Whether a module's bodies may be copied into the module at hand. */
  canRead(module: Module): boolean;
  checkedOf(module: Module): CheckedModule;
  raceChecksOf(checked: CheckedModule): RaceChecks;
}

const PURE_OPERATIONS = new Set(['not', 'negate', 'length', 'newArray', 'range', 'assertionFailed']);
const PURE_LIBRARY = new Set(['Math', 'Data.Array.new_with_default', 'Std.truncate']);

export class Callees {
  private readonly calls = new Map<Callable, { readonly size: number; readonly callees: ReadonlySet<Callable> }>();
  private readonly reached = new Map<Callable, ReadonlySet<Callable>>();
  private readonly tails = new Map<Module, ReadonlyMap<Callable, TailCalls>>();

  constructor(private readonly sources: Sources) {}

  bodyOf({ body, module, syntax }: Callable): Expr | undefined {
    return !syntax.extern && this.sources.canRead(module) ? body : undefined;
  }

  private summaryOf(callable: Callable): { readonly size: number; readonly callees: ReadonlySet<Callable> } {
    if (!this.calls.has(callable)) {
      const summary = { size: 0, callees: new Set<Callable>() };
      const body = this.bodyOf(callable);
      if (body)
        walk(body, (expr) => {
          const callee = directCallee(expr);
          summary.size++;
          if (callee) summary.callees.add(callee);
          return true;
        });
      this.calls.set(callable, summary);
    }
    return this.calls.get(callable)!;
  }

  /** In nodes of the typed tree. */
  sizeOf(callable: Callable): number {
    return this.summaryOf(callable).size;
  }

  /** All that a function calls, directly or not. */
  reachedFrom(callable: Callable): ReadonlySet<Callable> {
    if (!this.reached.has(callable)) {
      const found = new Set(this.summaryOf(callable).callees);
      for (const each of found) for (const callee of this.summaryOf(each).callees) found.add(callee);
      this.reached.set(callable, found);
    }
    return this.reached.get(callable)!;
  }

  isRecursive(callable: Callable): boolean {
    return this.reachedFrom(callable).has(callable);
  }

  /** The tail calls of a function to itself. */
  restartsOf(callable: Callable): ReadonlySet<Expr> {
    const { module } = callable;
    if (!this.tails.has(module)) this.tails.set(module, findTailCalls(this.sources.checkedOf(module)));
    return this.tails.get(module)!.get(callable)?.loops ?? new Set();
  }

  /** Whether its JavaScript tells the runtime about the owners or readers of objects, as a kernel would not. */
  checksRaces(callable: Callable): boolean {
    if (!callable.owner) return false;
    const { ties, watches } = this.sources.raceChecksOf(this.sources.checkedOf(callable.module));
    return ties.methods.has(callable) || watches.has(callable);
  }

  /** Whether nothing could tell that a constant was computed before its first use. */
  isPureConstant(constant: Callable): boolean {
    return [constant, ...this.reachedFrom(constant)].every((callable) => {
      const { module, name } = callable;
      if (module.isStandard) return PURE_LIBRARY.has(module.stem) || PURE_LIBRARY.has(`${module.stem}.${name}`);
      const body = this.bodyOf(callable);
      return body !== undefined && !someExpr(body, hasEffect);
    });
  }
}

function hasEffect(expr: Expr): boolean {
  if (expr.kind === 'operation') return !PURE_OPERATIONS.has(expr.operation);
  if (expr.kind === 'method' || expr.kind === 'new') return !directCallee(expr);
  if (expr.kind === 'match') return expr.clauses.some(({ pattern }) => pattern.kind === 'extractor');
  return ['send', 'invoke', 'closure', 'format', 'embed', 'embedC', 'script'].includes(expr.kind);
}
