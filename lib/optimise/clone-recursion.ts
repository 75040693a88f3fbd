/**
 * V8 never inlines a function into itself, but it does inline two that call each other. So a small recursive function
 * is emitted twice, and each calls the other. Most of its calls then cost nothing.
 */
import { cloneName } from '../analyse/mangle.ts';
import type * as ir from '../ir/ir.ts';
import { rewrite } from '../ir/rewrite.ts';

/** The largest function to clone, in nodes of the IR: about the 460 bytes of bytecode past which V8 inlines nothing. */
const MAX_SIZE = 200;

/** @param module The id of the module that the definition is in. */
export function cloneRecursion(definition: ir.Definition, module: ir.Module['id']): ir.Definition[] {
  if (definition.kind !== 'function' || definition.code.isGenerator) return [definition];
  const isItself = (callee: ir.Expr): callee is ir.Expr & { kind: 'global' } =>
    callee.kind === 'global' &&
    callee.name === definition.name &&
    (callee.home.kind === 'here' || (callee.home.kind === 'module' && callee.home.id === module));
  const name = cloneName(definition.name);
  const found = { size: 0, recurses: false, hasClosure: false };
  const redirect = (node: ir.Expr | ir.Stmt): ir.Expr | undefined => {
    found.size += 1;
    found.hasClosure ||= node.kind === 'function';
    if (found.size > MAX_SIZE) return node as ir.Expr;
    if (node.kind !== 'call' || !isItself(node.callee)) return undefined;
    found.recurses = true;
    return { ...node, callee: { ...node.callee, name }, args: rewrite(node.args, redirect) };
  };
  const code = rewrite(definition.code, redirect);
  // A closure that stood in two places would be two functions to its callers, who could then inline neither.
  if (!found.recurses || found.hasClosure || found.size > MAX_SIZE) return [definition];
  return [
    { ...definition, code },
    { ...definition, name, isExported: false, origin: undefined },
  ];
}
