/**
 * Finds the tail calls that lie on a cycle of the call graph, by its strongly connected components. Only those could
 * overflow the stack, so other calls are left as they are.
 */
import { groupsInOrder } from '../resolve/order.ts';
import { isActor } from '../types/modes.ts';
import { allTypeParams, type Callable, callablesOf, type CheckedModule } from '../types/symbols.ts';
import { childrenOf, type Expr, type ExprOf, someExpr } from '../types/tree.ts';
import { contains, isNumeric, isString, paramType, sameTypes, type Type } from '../types/type.ts';
import { isVirtual } from './dispatch.ts';
import { evidenceOf } from './evidence.ts';

type Call = ExprOf<'call' | 'method'>;

export interface TailCalls {
  /** Calls of the function itself, which start it again. */
  readonly loops: ReadonlySet<Expr>;
  /** Calls that go through the runtime's trampoline. */
  readonly bounces: ReadonlySet<Expr>;
  /** Those of the `bounces` that use a trampoline which is running already, and are otherwise ordinary calls. */
  readonly neverStart: ReadonlySet<Expr>;
}

/** A vertex for the other modules of an import cycle, which may call any function of this one. */
const CYCLE = 'the import cycle';

export function findTailCalls(checked: CheckedModule): Map<Callable, TailCalls> {
  const callables = callablesOf(checked).filter(
    ({ body, syntax, name }) => body && !syntax.isStream && !syntax.isConstant && name !== 'init',
  );
  const calls = new Map(callables.map((callable) => [callable, tailCallsIn(callable.body!)]));
  const group = new Set(checked.group);
  // A call through a trait may reach any method of that name.
  const targetOf = (call: Call): Callable | string | undefined => {
    if (call.kind === 'method' && isVirtual(call)) return call.callee.name;
    if (call.callee.module === checked.module) return call.callee;
    return group.has(call.callee.module) ? CYCLE : undefined;
  };
  const edges = new Map<Callable | string, (Callable | string)[]>([[CYCLE, callables]]);
  for (const [callable, tails] of calls) {
    edges.set(
      callable,
      tails.flatMap((call) => targetOf(call) ?? []),
    );
    if (implementsTraitMethod(callable) && !edges.get(callable.name)?.push(callable))
      edges.set(callable.name, [callable]);
  }
  const open = findOpenChains(checked, calls);
  const plans = new Map<Callable, TailCalls>();
  for (const members of groupsInOrder([...edges.keys()], (node) => edges.get(node) ?? [])) {
    const cycle = new Set<unknown>(members);
    for (const callable of members.filter((member) => typeof member !== 'string')) {
      const cyclic = new Set(calls.get(callable)?.filter((call) => cycle.has(targetOf(call))));
      const others = calls.get(callable)?.filter((call) => !cyclic.has(call) && open.calls.has(call)) ?? [];
      if (cyclic.size + others.length === 0) continue;
      // A `forward` waits in a nested call but not in the outermost, so a loop in place of the call would change it.
      const forwards = someExpr(callable.body!, (expr) => expr.kind === 'operation' && expr.operation === 'forward');
      const loops = new Set(
        [...cyclic].filter((call) => !forwards && targetOf(call) === callable && keepsEvidence(call)),
      );
      const starts = (call: Call): boolean => implementsTraitMethod(callable) && open.outward.has(call);
      plans.set(callable, {
        loops,
        bounces: new Set([...cyclic, ...others].filter((call) => !loops.has(call))),
        neverStart: new Set(others.filter((call) => !starts(call))),
      });
    }
  }
  return plans;
}

/**
 * A cycle can also span modules that do not import each other: a class's method calls into an import, which calls the
 * method again through a trait. Neither module sees the whole cycle. So the method starts a trampoline at each `outward`
 * call, which may lead into an import, and all the `calls` that may be on the way back hand themselves to it.
 */
function findOpenChains(
  { module, nominals }: CheckedModule,
  calls: ReadonlyMap<Callable, readonly Call[]>,
): { calls: Set<Call>; outward: Set<Call> } {
  const all = module.isStandard ? [] : [...calls.values()].flat();
  const callers = new Map<Callable, Call[]>();
  for (const call of all) if (!callers.get(call.callee)?.push(call)) callers.set(call.callee, [call]);
  const enclosing = new Map([...calls].flatMap(([callable, tails]) => tails.map((call) => [call, callable] as const)));
  const withCallers = (seeds: readonly Call[]): Set<Call> => {
    const found = new Set(seeds);
    const seen = new Set<Callable>();
    for (const call of found) {
      const callable = enclosing.get(call)!;
      if (!seen.has(callable)) for (const caller of callers.get(callable) ?? []) found.add(caller);
      seen.add(callable);
    }
    return found;
  };
  // The import can only call back through an object that it is given.
  const leaving = all.filter(
    (call) =>
      call.callee.module !== module &&
      !call.callee.module.isStandard &&
      !call.callee.syntax.extern &&
      childrenOf(call).some(({ type }) => contains(type, mayBeObject)),
  );
  const isImported = !nominals.some(({ name, methods }) => name === 'Main' && methods.has('main'));
  const dispatched = isImported
    ? all.filter((call) => call.kind === 'method' && isVirtual(call) && call.callee.module === module)
    : [];
  const isEntered = isImported || [...calls.keys()].some(implementsTraitMethod);
  return { calls: withCallers(isEntered ? [...leaving, ...dispatched] : []), outward: withCallers(leaving) };
}

function mayBeObject(type: Type): boolean {
  return type.kind === 'param' || (type.kind === 'object' && !isString(type) && !isActor(type));
}

function implementsTraitMethod({ owner, name }: Callable): boolean {
  return owner?.kind === 'trait' || (owner?.inclusions.some(({ type }) => type.nominal.methods.has(name)) ?? false);
}

function keepsEvidence({ callee, typeArgs }: Call): boolean {
  const params = allTypeParams(callee);
  return evidenceOf(params).length === 0 || sameTypes(typeArgs, params.map(paramType));
}

function tailCallsIn(body: Expr): Call[] {
  const found: Call[] = [];
  const visit = (expr: Expr, isTail: boolean): void => {
    const { last = [], excluded = [] } = tailPositionsOf(expr);
    if (isTail && (expr.kind === 'call' || (expr.kind === 'method' && !expr.isSuper))) found.push(expr);
    const tails = new Set(expr.kind === 'return' ? [expr.value] : isTail ? last : []);
    for (const child of childrenOf(expr)) if (!excluded.includes(child)) visit(child, tails.has(child));
  };
  visit(body, true);
  return found;
}

interface TailPositions {
  /** The children whose value is the expression's, with nothing left to do. */
  readonly last?: readonly Expr[];
  /** The children in which not even `return f()` is a tail call of the enclosing function. */
  readonly excluded?: readonly Expr[];
}

function tailPositionsOf(expr: Expr): TailPositions {
  switch (expr.kind) {
    case 'block':
      return { last: expr.body.slice(-1) };
    case 'borrow':
      return { last: [expr.body] };
    case 'convert':
      return expr.test || expr.type.kind === 'unit' || isNumeric(expr.type) ? {} : { last: [expr.value] };
    case 'if':
      return { last: [...expr.branches.map(({ body }) => body), expr.otherwise] };
    case 'match':
      return { last: expr.clauses.map(({ body }) => body) };
    case 'try':
      return expr.cleanup
        ? { excluded: childrenOf(expr) }
        : { last: expr.handlers.map(({ body }) => body), excluded: [expr.body] };
    case 'binary':
      return expr.operator === '&&' || expr.operator === '||' ? { last: [expr.right] } : {};
    case 'closure':
      return { excluded: [expr.body] };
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
    case 'call':
    case 'method':
    case 'send':
    case 'invoke':
    case 'new':
    case 'declare':
    case 'assign':
    case 'consume':
    case 'while':
    case 'repeat':
    case 'for':
    case 'break':
    case 'continue':
    case 'return':
    case 'embed':
    case 'embedC':
    case 'script':
    case 'error':
      return {};
  }
}
