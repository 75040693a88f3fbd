/**
 * Lambda lifting, so that a closure can go to another thread. JavaScript cannot read a closure's captures, so each
 * closure is made by a top-level function whose parameters they are, and the other thread calls that. This works on the
 * IR, and so covers whatever lowers to a closure.
 */
import * as ir from '../ir/ir.ts';
import { rewrite, rewriteParts } from '../ir/rewrite.ts';
import { declaredBy, primitiveOf } from '../ir/traverse.ts';

/** The function of a closure. For one with a blocking and a plain form, the blocking one. */
function functionOf(node: ir.Expr | ir.Stmt): ir.Expr | undefined {
  if (node.kind === 'function') return node.hasThis || node.code.isGenerator ? undefined : node;
  return isPrimitive(node, 'blockingClosure') ? node.args[0] : undefined;
}

function isPrimitive(node: ir.Expr | ir.Stmt, name: string): node is ir.Expr & { kind: 'call' } {
  return node.kind === 'call' && primitiveOf(node) === name;
}

const isEvidence = (node: ir.Expr | ir.Stmt): node is ir.Expr & { kind: 'member' } =>
  node.kind === 'member' && /.\$(zero|show|type|comparison|layout)$/.test(node.name);

/**
 * If a node asks an object about a type argument: the object, and the same question in a form that is safe to ask of any
 * value. A closure captures the answer, since the object may be one that cannot go where the closure does.
 */
function evidenceIn(node: ir.Expr | ir.Stmt): { object: ir.Expr; answer: ir.Expr } | undefined {
  const member = node.kind === 'call' && node.args.length === 0 ? node.callee : node;
  if (!isEvidence(member)) return undefined;
  const { object } = member;
  const steps = [...(object.kind === 'this' ? [] : [object]), member, ...(node === member ? [] : [node as ir.Expr])];
  return { object, answer: steps.reduce((left, right) => ir.binary('&&', left, right)) };
}

/** Gives the closure with a parameter in place of each thing that it captures, unless one of those may change. */
function close(closure: ir.Expr): { value: ir.Expr; params: ir.Local[]; args: ir.Expr[] } | undefined {
  const bound = new Set<ir.Local>();
  const captured = new Map<object | 'this', { param: ir.Local; arg: ir.Expr }>();
  let changes = false;
  const visit =
    (ownsThis: boolean) =>
    (node: ir.Expr | ir.Stmt): ir.Expr | undefined => {
      for (const local of declaredBy(node)) bound.add(local);
      if (node.kind === 'function')
        return rewriteParts(node, visit(ownsThis || node.code.isGenerator || node.hasThis === true));
      const evidence = evidenceIn(node);
      const outer = evidence?.object ?? node;
      const source =
        outer.kind === 'this' && !ownsThis ? 'this' : outer.kind === 'local' && !bound.has(outer.local) && outer.local;
      if (!source) return undefined;
      changes ||= outer.kind === 'local' && outer.changes;
      const key = evidence ?? source;
      const hint = evidence ? 'evidence' : source === 'this' ? 'self' : source.hint;
      if (!captured.has(key)) captured.set(key, { param: { hint }, arg: evidence?.answer ?? (node as ir.Expr) });
      return { ...ir.read(captured.get(key)!.param), span: (node as ir.Expr).span };
    };
  const value = rewrite(closure, visit(false));
  const captures = [...captured.values()];
  return changes
    ? undefined
    : { value, params: captures.map(({ param }) => param), args: captures.map(({ arg }) => arg) };
}

export function liftClosures(module: ir.Module): ir.Module {
  let count = 0;
  const definitions = module.definitions.flatMap((definition): ir.Definition[] => {
    if (definition.kind === 'effect') return [definition];
    const makers: ir.Definition[] = [];
    const lift = (node: ir.Expr | ir.Stmt): ir.Expr | undefined => {
      const own = functionOf(node);
      if (!own) return undefined;
      const inner = (each: ir.Expr): ir.Expr => rewriteParts(each, lift);
      const whole = node.kind === 'call' ? { ...node, args: node.args.map(inner) } : inner(own);
      const closed = close(whole);
      if (!closed) return whole;
      // The runtime finds what is known of a closure by its position, which the name has for that reason.
      const { origin } = definition;
      const name = `${definition.name}$${count++}$closure${own.span && !origin ? `$${own.span.start}` : ''}`;
      const maker: ir.Expr = { kind: 'global', home: { kind: 'here' }, name };
      const captures: ir.Expr = { kind: 'array', items: closed.params.map((param) => ir.read(param)) };
      const value = ir.primitive('portable', [closed.value, maker, captures]);
      const code = { params: closed.params, body: [{ kind: 'return', value } as const], isGenerator: false };
      const original = origin && own.span && { module: origin.module, name: String(own.span.start) };
      makers.push({ kind: 'function', name, code, isExported: true, origin: original });
      return ir.call(maker, closed.args);
    };
    if (definition.kind === 'constant') {
      const { value } = definition;
      if (!isPrimitive(value, 'once')) return [definition];
      // The function that computes a constant is no closure of the program's.
      const args = value.args.map((arg) => rewriteParts(arg, lift));
      return [{ ...definition, value: { ...value, args } }, ...makers];
    }
    // Another thread finds code by its exported name, so every function and class is exported.
    return [{ ...rewriteParts(definition, lift), isExported: true }, ...makers];
  });
  return { ...module, definitions };
}
