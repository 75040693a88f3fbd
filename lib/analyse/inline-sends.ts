/** Finds the messages that end a turn, which can be delivered by a direct call when their receiver is idle. */
import { type Callable, type CheckedModule, methodsOf } from '../types/symbols.ts';
import { type Expr, walk } from '../types/tree.ts';
import { isActorClass } from './dispatch.ts';

export interface InlineSends {
  /** The methods after which the actor's turn is always over: they run as messages, or last in another such method. */
  readonly turnEnding: ReadonlySet<Callable>;
}

export const NO_INLINE_SENDS: InlineSends = { turnEnding: new Set() };

export function findInlineSends(checked: CheckedModule): InlineSends {
  return { turnEnding: findTurnEnding(checked) };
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
