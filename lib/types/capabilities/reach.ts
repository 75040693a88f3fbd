/** What evaluating an expression may lead to, through the calls that it makes. */
import type { Callable } from '../symbols.ts';
import { childrenOf, type Expr, someExpr, walk } from '../tree.ts';
import { unborrowed } from '../type.ts';

/** Tells whether evaluating an expression may, directly or through calls, evaluate one that passes a certain test. */
export type Reach = (expr: Expr) => boolean;

/** The function or method that an expression calls by name, leaving aside its operands. */
export function calleeOf(expr: Expr): Callable | undefined {
  switch (expr.kind) {
    case 'call':
    case 'method':
      return expr.callee;
    case 'new':
      return expr.nominal.init;
    case 'constant':
    case 'variable':
    case 'this':
    case 'nothing':
    case 'just':
    case 'tuple':
    case 'array':
    case 'format':
    case 'field':
    case 'index':
    case 'item':
    case 'operation':
    case 'binary':
    case 'convert':
    case 'send':
    case 'invoke':
    case 'closure':
    case 'declare':
    case 'assign':
    case 'consume':
    case 'borrow':
    case 'block':
    case 'if':
    case 'match':
    case 'while':
    case 'repeat':
    case 'for':
    case 'try':
    case 'break':
    case 'continue':
    case 'return':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return undefined;
  }
}

/** Whether a closure is passed to a compiled module, whose bodies cannot be looked into and may call it. */
function takesClosureUnseen(expr: Expr): boolean {
  const isUnseen = calleeOf(expr)?.module.compiled !== undefined;
  return isUnseen && childrenOf(expr).some(({ type }) => unborrowed(type).kind === 'function');
}

/** A group's callables and all that they call. It is built on first use, since most programs never need it. */
export class CallGraph {
  private callers: Map<Callable, Callable[]> | undefined;
  /** All their closures, except the bodies of `async`, which no code can call. */
  private readonly closures: Expr[] = [];

  constructor(private readonly roots: readonly Callable[]) {}

  /** The callables that have been looked at so far. */
  get visited(): Iterable<Callable> {
    return this.callers?.keys() ?? [];
  }

  contents(): { callables: readonly Callable[]; closures: readonly Expr[] } {
    return { callables: [...(this.callers ??= this.build()).keys()], closures: this.closures };
  }

  reaching(test: (expr: Expr) => boolean): Reach {
    const callers = (this.callers ??= this.build());
    const direct = this.spread(callers, test);
    // A call of a closure may run any closure.
    if (!this.closures.some(direct)) return direct;
    return this.spread(callers, (expr) => expr.kind === 'invoke' || test(expr) || takesClosureUnseen(expr));
  }

  private spread(callers: ReadonlyMap<Callable, Callable[]>, test: (expr: Expr) => boolean): Reach {
    const found = new Set([...callers.keys()].filter(({ body }) => body && someExpr(body, test)));
    for (const callable of found) for (const caller of callers.get(callable)!) found.add(caller);
    return (expr) =>
      someExpr(expr, (inner) => {
        const callee = calleeOf(inner);
        return test(inner) || (callee !== undefined && found.has(callee));
      });
  }

  private build(): Map<Callable, Callable[]> {
    const callers = new Map(this.roots.map((root): [Callable, Callable[]] => [root, []]));
    const link = (caller: Callable, callee: Callable): void => {
      if (!callers.get(callee)?.push(caller)) callers.set(callee, [caller]);
      if (!callers.has(caller)) callers.set(caller, []);
    };
    for (const callable of callers.keys()) {
      // A call through a trait may run any class's version.
      for (const { type } of callable.owner?.inclusions ?? []) {
        const declared = type.nominal.methods.get(callable.name);
        if (declared) link(declared, callable);
      }
      if (!callable.body) continue;
      let task: Expr | undefined;
      walk(callable.body, (expr) => {
        const callee = calleeOf(expr);
        if (callee) link(callable, callee);
        if (expr.kind === 'operation' && expr.operation === 'async') task = expr.args[0];
        if (expr.kind === 'closure' && expr !== task) this.closures.push(expr);
        for (const method of expr.kind === 'new' && expr.nominal.inclusions.length > 0
          ? expr.nominal.methods.values()
          : [])
          if (!callers.has(method)) callers.set(method, []);
        return true;
      });
    }
    return callers;
  }
}
