/**
 * V8 never inlines a function into itself, but it does inline two that call each other. So a small recursive function
 * or method is emitted twice, and each calls the other. Most of its calls then cost nothing.
 */
import { cloneName } from '../analyse/mangle.ts';
import type * as ir from '../ir/ir.ts';
import { rewrite, rewriteParts } from '../ir/rewrite.ts';

/** The largest function to clone, in nodes of the IR: about the 460 bytes of bytecode past which V8 inlines nothing. */
const MAX_SIZE = 200;

type Callee = ir.Expr & { readonly kind: 'global' | 'member' };

/** The code with its calls of itself sent to its clone, if it is worth one. */
function callingClone(code: ir.Code, isItself: (callee: ir.Expr) => callee is Callee): ir.Code | undefined {
  if (code.isGenerator) return undefined;
  const found = { size: 0, recurses: false, hasClosure: false };
  const redirect = (node: ir.Expr | ir.Stmt): ir.Expr | undefined => {
    found.size += 1;
    found.hasClosure ||= node.kind === 'function';
    if (found.size > MAX_SIZE) return node as ir.Expr;
    if (node.kind !== 'call' || !isItself(node.callee)) return undefined;
    found.recurses = true;
    const callee = { ...rewriteParts(node.callee, redirect), name: cloneName(node.callee.name) };
    return { ...node, callee, args: rewrite(node.args, redirect) };
  };
  const redirected = rewrite(code, redirect);
  // A closure that stood in two places would be two functions to its callers, who could then inline neither.
  return found.recurses && !found.hasClosure && found.size <= MAX_SIZE ? redirected : undefined;
}

function cloneMethod(method: ir.Method): ir.Method[] {
  const isItself = (callee: ir.Expr): callee is Callee =>
    callee.kind === 'member' && callee.isOwn === true && callee.name === method.name;
  const code = callingClone(method.code, isItself);
  return code
    ? [
        { ...method, code },
        { ...method, name: cloneName(method.name) },
      ]
    : [method];
}

/** @param module The id of the module that the definition is in. */
export function cloneRecursion(definition: ir.Definition, module: ir.Module['id']): ir.Definition[] {
  if (definition.kind === 'class') return [{ ...definition, methods: definition.methods.flatMap(cloneMethod) }];
  if (definition.kind !== 'function') return [definition];
  const isItself = (callee: ir.Expr): callee is Callee =>
    callee.kind === 'global' &&
    callee.name === definition.name &&
    (callee.home.kind === 'here' || (callee.home.kind === 'module' && callee.home.id === module));
  const code = callingClone(definition.code, isItself);
  if (!code) return [definition];
  return [
    { ...definition, code },
    { ...definition, name: cloneName(definition.name), isExported: false, origin: undefined },
  ];
}
