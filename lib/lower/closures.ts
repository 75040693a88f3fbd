/** Closures, and the bodies of all functions. */
import { findCounters } from '../analyse/counters.ts';
import { type Form, identifier } from '../analyse/mangle.ts';
import * as ir from '../ir/ir.ts';
import { isLoop, writtenPlace } from '../types/expression-kinds.ts';
import type { Variable } from '../types/symbols.ts';
import { childrenOf, type Expr, type ExprOf, someExpr } from '../types/tree.ts';
import { closureTypeParams, type Type } from '../types/type.ts';
import { Builder } from './builder.ts';
import { give } from './cases.ts';
import { into, value } from './expressions.ts';
import { handOverCall } from './kernels/hand-over.ts';
import { revealing, revealingCallee } from './parts.ts';
import { handingOn, trackingOfClosure } from './recursion.ts';
import { evidenceFor, evidenceParams } from './values.ts';

/** Each closure that is emitted in both forms doubles the code inside it. */
const MAX_DOUBLINGS = 2;

/** Lowers the body of a function, a method or a closure, and gives its parameters. */
export function lowerBody(builder: Builder, params: readonly Variable[], body: Expr): ir.Local[] {
  if (builder.context.optimises) builder.counters = findCounters(body);
  if (builder.form === 'blocking') builder.lastUses = findLastStreamUses(params, body);
  builder.passesStreams = someExpr(
    body,
    (expr) => expr.kind !== 'operation' && 'args' in expr && expr.args.some(({ type }) => type.kind === 'stream'),
  );
  const locals = params.map((param) => builder.introduce(param));
  handOverCall(builder, body);
  into(builder, body, 'return');
  return locals;
}

/**
 * A variable that holds the start of a stream keeps all its items alive. So its last use, if that runs only once, takes
 * the stream out of it.
 */
function findLastStreamUses(params: readonly Variable[], body: Expr): Map<Expr, Variable> {
  const declaredIn = new Map<Variable, Expr>(params.map((param) => [param, body]));
  const last = new Map<Variable, Expr | undefined>();
  const visit = (expr: Expr, loop: Expr, isOperand: boolean): void => {
    if (expr.kind === 'closure')
      return expr.captures.forEach((variable) => declaredIn.delete(variable) && last.delete(variable));
    if (expr.kind === 'variable' && expr.type.kind === 'stream') {
      last.set(expr.variable, declaredIn.get(expr.variable) === loop && !isOperand ? expr : undefined);
    }
    const inner = isLoop(expr) ? expr : loop;
    for (const child of childrenOf(expr)) visit(child, inner, child === writtenPlace(expr) || mayRepeatOperands(expr));
    if (expr.kind === 'declare') for (const variable of expr.variables) declaredIn.set(variable, loop);
  };
  visit(body, body, false);
  return new Map([...last].flatMap(([variable, use]) => (use ? [[use, variable] as const] : [])));
}

/**
 * Every closure is a plain function. One that may block also has a generator as its `blocking` property, which the calls
 * that allow for it look for.
 */
export function lowerClosure(builder: Builder, expr: ExprOf<'closure'>): ir.Expr {
  const { blocking, module } = builder.context;
  const fact = builder.effects.closures.get(expr)!;
  // A closure has its own copy of each variable, as it is when the closure is made.
  const captures = expr.captures.map((variable) => builder.stable(builder.lookup(variable), identifier(variable.name)));
  for (const variable of expr.takes ?? [])
    if (variable.keptByCase && builder.has(variable)) give(builder, builder.lookup(variable), expr.span);
  const mayBlock = blocking.may(module, fact);
  const hasBothForms = mayBlock && !blocking.must(module, fact) && builder.doubled < MAX_DOUBLINGS;
  let { self } = builder;
  const needsSelf = builder.callable.owner?.typeParams.length || someExpr(expr.body, ({ kind }) => kind === 'this');
  if (mayBlock && self.kind === 'this' && needsSelf) {
    const local = { hint: 'self' };
    builder.push({ kind: 'declare', local, value: self, changes: false });
    self = { ...ir.read(local), nonNull: true };
  }
  const inForm = (form: Form): ir.Expr => {
    const inner = new Builder(builder.context, builder.callable, form);
    inner.self = self;
    const passed = evidenceParams(closureTypeParams(expr.type));
    inner.evidence = (param, kind, through = self) => {
      const local = passed.find((each) => each.param === param && each.kind === kind);
      return local ? ir.read(local) : builder.evidence(param, kind, through);
    };
    inner.doubled = builder.doubled + Number(hasBothForms);
    expr.captures.forEach((variable, index) => inner.alias(variable, captures[index]!));
    const tracking = trackingOfClosure(builder, expr, fact);
    const code = { ...inner.finish([...lowerBody(inner, expr.params, expr.body), ...passed]), tracking };
    // A function that is given a `blocking` property has to be a new one.
    return (mayBlock ? undefined : etaReduced(code)) ?? { kind: 'function', code, nonNull: true, span: expr.span };
  };
  if (!mayBlock) return revealing(builder, expr, captures, inForm('plain'));
  return revealing(builder, expr, captures, {
    ...ir.primitive('blockingClosure', hasBothForms ? [inForm('blocking'), inForm('plain')] : [inForm('blocking')]),
    nonNull: true,
  });
}

/** A generic closure as one of a plain function type, whose callers pass no evidence. */
export function lowerSpecialised(builder: Builder, expr: ExprOf<'convert'>, typeArgs: readonly Type[]): ir.Expr {
  const { type } = expr.value;
  const lowered = value(builder, expr.value);
  const evidence = evidenceFor(builder, closureTypeParams(type), typeArgs);
  if (evidence.length === 0 || type.kind !== 'function') return lowered;
  const generic = builder.stable(lowered, 'generic');
  const calling = (callee: ir.Expr, code: (params: readonly ir.Local[], call: ir.Expr) => ir.Expr): ir.Expr => {
    const params = type.params.map(() => ({ hint: 'argument' }));
    return code(params, ir.call(callee, [...params.map((param) => ir.read(param)), ...evidence]));
  };
  const plain = (): ir.Expr =>
    calling(generic, (params, call) => ({ kind: 'function', code: handingOn(params, call) }));
  const blocking = ir.member(generic, 'blocking');
  const both = ir.primitive('blockingClosure', [calling(blocking, ir.arrow), plain()]);
  return ir.binary('&&', generic, revealingCallee(type, generic, ir.conditional(blocking, both, plain())));
}

/** Eta reduction: gives `f` for `(x) => f(x)`. */
function etaReduced({ params, body: [only, more], isGenerator }: ir.Code): ir.Expr | undefined {
  const call = !isGenerator && !more && only?.kind === 'return' && only.value?.kind === 'call' ? only.value : undefined;
  if (call?.callee.kind !== 'global' || call.callee.home.kind !== 'module' || call.args.length !== params.length)
    return undefined;
  return call.args.every((arg, index) => arg.kind === 'local' && arg.local === params[index]) ? call.callee : undefined;
}

/** Whether the code for an expression may mention an operand twice, so that the first mention must not empty it. */
function mayRepeatOperands(expr: Expr): boolean {
  switch (expr.kind) {
    case 'operation':
    case 'embed':
    case 'embedC':
      return true;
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
    case 'binary':
    case 'convert':
    case 'call':
    case 'method':
    case 'send':
    case 'invoke':
    case 'new':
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
    case 'script':
    case 'error':
      return false;
  }
}
