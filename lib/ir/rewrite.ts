/** Copies of the IR with some nodes replaced. */
import type * as ir from './ir.ts';

const leaves = new Set([
  'span',
  'bounds',
  'local',
  'label',
  'params',
  'types',
  'home',
  'origin',
  'tracking',
  'recursive',
]);

/**
 * A copy of a piece of IR. `replace` sees each node, outermost first, and gives its replacement, or `undefined` to
 * descend.
 */
export function rewrite<T>(node: T, replace: (node: ir.Expr | ir.Stmt) => ir.Expr | undefined): T {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return node.map((item: unknown) => rewrite(item, replace)) as T;
  return ('kind' in node ? (replace(node as ir.Expr) as T | undefined) : undefined) ?? rewriteParts(node, replace);
}

export function rewriteParts<T extends object>(node: T, replace: (node: ir.Expr | ir.Stmt) => ir.Expr | undefined): T {
  const copy = { ...node };
  const isForeign = (node as ir.Expr).kind === 'foreign';
  for (const key in copy) if (isForeign ? key === 'args' : !leaves.has(key)) copy[key] = rewrite(copy[key], replace);
  return copy;
}
