import type { Expr } from './tree.ts';

export interface Mentions {
  /** The names that stand alone, or before a dot. */
  readonly named: ReadonlySet<string>;
  /** The names that are given arguments or type arguments. */
  readonly applied: ReadonlySet<string>;
}

/** The names that an expression uses, whatever they mean. */
export function mentionsIn(root: Expr): Mentions {
  const [named, applied] = [new Set<string>(), new Set<string>()];
  const callees = new Set<object>();
  const pending: object[] = [root];
  for (const node of pending) {
    const expr = node as Expr;
    if (expr.kind === 'call') callees.add(expr.callee);
    // A pattern has the kind `name` too, but no path.
    if ((expr.kind === 'name' || expr.kind === 'infix') && 'path' in expr) {
      const { namespace, name } = expr.path;
      const isApplied = expr.kind === 'infix' || callees.has(expr) || expr.typeArgs.length > 0;
      if (namespace) named.add(namespace.split('.')[0]!);
      else (isApplied ? applied : named).add(name.text);
    }
    for (const [key, part] of Object.entries(node))
      if (typeof part === 'object' && part !== null && key !== 'span' && key !== 'file') pending.push(part as object);
  }
  return { named, applied };
}
