/** Constructors for the nodes into which classic constructs are desugared. */
import type { Span } from '../../diagnostics/source.ts';
import type { Expr, ExprOf, Import, Name, Type } from '../tree.ts';

export function named(name: Name, namespace?: string): Expr {
  return { kind: 'name', path: { namespace, name, span: name.span }, typeArgs: [], span: name.span };
}

export function namedType(name: Name, args: readonly Type[] = [], span = name.span): Type {
  return { kind: 'named', path: { namespace: undefined, name, span: name.span }, args, extensions: [], span };
}

export function unitType(span: Span): Type {
  return namedType({ text: 'unit', span });
}

export function unit(span: Span): Expr {
  return { kind: 'literal', literal: { kind: 'unit', span }, span };
}

export function text(value: string, span: Span): Expr {
  return { kind: 'literal', literal: { kind: 'string', value, span }, span };
}

export function integer(value: bigint, span: Span): Expr {
  return { kind: 'literal', literal: { kind: 'integer', value, unsigned: false, span }, span };
}

export function call(callee: Expr, args: readonly Expr[], span: Span): Expr {
  return { kind: 'call', callee, args, span };
}

export function assign(target: Expr, value: Expr, span: Span): Expr {
  return { kind: 'assign', operator: undefined, target, value, span };
}

export function declare(name: Name, value: Expr, mutable: boolean, span = name.span): ExprOf<'declare'> {
  return { kind: 'declare', mutable, bindings: [{ name, type: undefined }], value, span };
}

export function closure(body: Expr, span: Span): ExprOf<'closure'> {
  return { kind: 'closure', params: [], result: undefined, body, span };
}

/** A block in last place needs no scope of its own. */
export function block(statements: readonly Expr[], span: Span): ExprOf<'block'> {
  const last = statements.at(-1);
  const isSpliced = last?.kind === 'block' && (last.body.length > 0 || statements.length === 1);
  return { kind: 'block', body: isSpliced ? [...statements.slice(0, -1), ...last.body] : statements, span };
}

/** An import that was not written. Its span is empty, at the start of the file. */
export function impliedImport(module: string, only: readonly Name[]): Import {
  const { span } = only[0]!;
  const name = { text: module, span };
  const start = { ...span, start: 0, end: 0 };
  return { name, isPackage: false, qualified: false, only, hiding: [], alias: undefined, span: start };
}

export function asBlock(expr: Expr): Expr {
  return block([expr], expr.span);
}
