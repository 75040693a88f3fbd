/** Finds the messages that can be delivered by a direct call when their receiver is idle. */
import { does } from '../types/operations.ts';
import { type Callable, callablesOf, type CheckedModule, methodsOf } from '../types/symbols.ts';
import { type Expr, someExpr, walk } from '../types/tree.ts';
import { isActorClass, isVirtual } from './dispatch.ts';

export interface InlineSends {
  /** The methods after which the actor's turn is always over: they run as messages, or last in another such method. */
  readonly turnEnding: ReadonlySet<Callable>;
  /** The functions and methods that take a short time, never wait and do no IO. */
  readonly inlinable: ReadonlySet<Callable>;
  /**
   * The inlinable methods that the module sends messages to. Each gets a stub, `name$tell`, that takes a one-way
   * message.
   */
  readonly withTellStub: ReadonlySet<Callable>;
}

export const NO_INLINE_SENDS: InlineSends = { turnEnding: new Set(), inlinable: new Set(), withTellStub: new Set() };

/** The greatest size of an inlinable callable, in nodes of the typed tree, including those of its callees. */
const MAX_INLINABLE = 400;
const MAX_CALL_DEPTH = 8;

export function findInlineSends(checked: CheckedModule): InlineSends {
  if (!checked.nominals.some(isActorClass)) return NO_INLINE_SENDS;
  const withTellStub = new Set<Callable>();
  const inlinable = findInlinable(checked);
  for (const { body } of callablesOf(checked)) {
    if (!body) continue;
    walk(body, (expr) => {
      if (expr.kind !== 'send' || expr.target.kind === 'this' || isVirtual(expr)) return true;
      const { owner, typeParams, syntax } = expr.callee;
      // Another module's copy of a template would lack the stub.
      const isGeneric = typeParams.length + owner!.typeParams.length > 0;
      if (inlinable.has(expr.callee) && owner!.kind === 'class' && !isGeneric && !syntax.isStream)
        withTellStub.add(expr.callee);
      return true;
    });
  }
  return { turnEnding: findTurnEnding(checked), inlinable, withTellStub };
}

/** The expressions that may be the last to run. */
export function finalExpressions(expr: Expr): Expr[] {
  switch (expr.kind) {
    case 'block':
      return expr.body.slice(-1).flatMap(finalExpressions);
    case 'convert':
      return expr.test ? [expr] : finalExpressions(expr.value);
    case 'if':
      return [...expr.branches.map(({ body }) => body), expr.otherwise].flatMap(finalExpressions);
    case 'match':
      return expr.clauses.flatMap(({ body }) => finalExpressions(body));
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
      return [expr];
  }
}

/**
 * Starts from all methods of actors, and removes those that may be called with work left to do. Only `this` can call an
 * actor's method directly, so such calls are in its class or in one of its traits.
 */
function findTurnEnding({ nominals }: CheckedModule): Set<Callable> {
  const actors = nominals.filter((nominal) => nominal.kind === 'class' && isActorClass(nominal));
  const turnEnding = new Set(
    actors.flatMap(({ methods, inclusions }) =>
      [...methods.values()].filter(
        ({ name, syntax }) => !syntax.isStream && !inclusions.some(({ type }) => type.nominal.methods.has(name)),
      ),
    ),
  );
  const calledLast = new Map<Callable, Callable[]>();
  const others = new Set<Callable>();
  for (const method of actors.flatMap(methodsOf)) {
    if (!turnEnding.has(method)) others.add(method);
    const finals = new Set(finalExpressions(method.body!));
    const callees: Callable[] = [];
    calledLast.set(method, callees);
    walk(method.body!, (expr) => {
      if (expr.kind === 'method' && finals.has(expr)) callees.push(expr.callee);
      else if (expr.kind === 'method') others.add(expr.callee);
      return true;
    });
  }
  for (const method of others) {
    turnEnding.delete(method);
    for (const callee of calledLast.get(method) ?? []) others.add(callee);
  }
  return turnEnding;
}

function findInlinable(checked: CheckedModule): Set<Callable> {
  const costs = new Map<Callable, number>();
  const costOf = (callable: Callable, depth: number): number => {
    if (callable.module !== checked.module || !callable.body || callable.syntax.isConstant) return Infinity;
    if (costs.has(callable) || depth > MAX_CALL_DEPTH) return costs.get(callable) ?? Infinity;
    // A recursive call reads this entry before the real cost replaces it, so recursive code is never inlinable.
    costs.set(callable, Infinity);
    let cost = 0;
    someExpr(callable.body, (expr) => (cost += stepCost(expr, depth + 1)) > MAX_INLINABLE);
    costs.set(callable, cost);
    return cost;
  };
  const stepCost = (expr: Expr, depth: number): number => {
    switch (expr.kind) {
      case 'operation':
        return does(expr, 'isTrivial') ? 1 : Infinity;
      case 'call':
        return 1 + costOf(expr.callee, depth);
      case 'method':
        return isVirtual(expr) ? Infinity : 1 + costOf(expr.callee, depth);
      case 'new':
        return expr.nominal.init && !isActorClass(expr.nominal) ? 1 + costOf(expr.nominal.init, depth) : 1;
      // The size of these says nothing of how long they take, or of what they do.
      case 'format':
      case 'invoke':
      case 'closure':
      case 'while':
      case 'repeat':
      case 'for':
      case 'embed':
      case 'embedC':
      case 'script':
        return Infinity;
      case 'constant':
      case 'variable':
      case 'this':
      case 'nothing':
      case 'just':
      case 'tuple':
      case 'array':
      case 'field':
      case 'index':
      case 'item':
      case 'binary':
      case 'convert':
      case 'send':
      case 'declare':
      case 'assign':
      case 'consume':
      case 'borrow':
      case 'block':
      case 'if':
      case 'match':
      case 'try':
      case 'break':
      case 'continue':
      case 'return':
      case 'error':
        return 1;
    }
  };
  return new Set(callablesOf(checked).filter((callable) => costOf(callable, 0) <= MAX_INLINABLE));
}
