/**
 * Finds the code that a recursion may pass through, which has to be able to leave the engine's stack.
 *
 * The implications of the may-block analysis are a call graph: "`f` blocks if `g` does" says that `f` calls `g`, be it
 * directly, through a trait or as a closure. Interface files have them, so the graph takes in the library and packages.
 */
import type { Module } from '../resolve/module.ts';
import { groupsInOrder } from '../resolve/order.ts';
import { hasTrait } from '../types/members.ts';
import { type Callable, callablesOf, type CheckedModule, visibleTypeParams } from '../types/symbols.ts';
import { isTemplateParam } from '../types/templates.ts';
import { type Expr, walk } from '../types/tree.ts';
import { contains, isString, type Type } from '../types/type.ts';
import {
  blocks,
  CLOSURE_CALLED,
  CLOSURE_MADE,
  type Fact,
  getsBlockingClosure,
  type Implication,
  isAboutArguments,
  type ModuleEffects,
  showCauses,
  someBlocks,
  takesClosures,
} from './blocking/effects.ts';
import { type Blocking, mayBeSameShape } from './blocking/solver.ts';
import type { TailCalls } from './tail-calls.ts';

/** How a function keeps track of the stack that is left. */
export type Tracking =
  /** It is in a closed circle of direct calls, named by `cycle`, which hand the room on as an argument. */
  | { readonly kind: 'argument'; readonly cycle: string }
  /** It takes its share from the runtime's counter. */
  | { readonly kind: 'counter' }
  /** It only lies between functions that do, as `map` does. */
  | { readonly kind: 'none' };

/** Stands for any `show` method that the runtime calls, for an object inside something else that is printed. */
export const SHOWS: Fact = 'shows';

export function mayShowObjects(type: Type, byContent = false): boolean {
  const isShown = (part: Type): boolean =>
    part.kind === 'param' || (part.kind !== 'borrowed' && !isString(part) && hasTrait(part, 'Show'));
  return contains(type, isShown) || showCauses(type, byContent).length > 0;
}

/** Whether an expression prints objects, or calls generic code that may. */
export function showsObjects(expr: Expr): boolean {
  if (expr.kind === 'format') return expr.items.some(({ type }) => mayShowObjects(type, expr.byContent));
  if (expr.kind === 'new') return expr.nominal.typeParams.some(({ isShown }) => isShown);
  if (expr.kind !== 'call' && expr.kind !== 'method') return false;
  return visibleTypeParams(expr.callee).some(({ isShown }) => isShown);
}

/** The call graph of some modules. Its edges lead from a callee to its callers. */
class CallGraph {
  private readonly callers = new Map<Fact, Fact[]>();
  readonly callees = new Map<Fact, Fact[]>();
  readonly cycles = new Map<Fact, readonly Fact[]>();
  /** What is on a cycle, or is given a closure that is. */
  readonly involved: ReadonlySet<Fact>;
  /** What may call into a cycle. */
  readonly leadsToCycle: ReadonlySet<Fact>;
  readonly leadsToShow: ReadonlySet<Fact>;

  constructor(edges: readonly Implication[]) {
    const made = new Set(edges.map(([, caller]) => caller).filter((fact) => fact.startsWith(CLOSURE_MADE)));
    const called = new Set(edges.map(([callee]) => callee).filter((fact) => fact.startsWith(CLOSURE_CALLED)));
    for (const [callee, caller] of edges) this.connect(callee, caller);
    for (const closure of made)
      for (const call of called) if (mayBeSameShape(closure, call)) this.connect(closure, call);
    const callersOf = (fact: Fact): Fact[] => this.callers.get(fact) ?? [];
    for (const members of groupsInOrder([...this.callers.keys()], callersOf)) {
      const isCycle = members.length > 1 || callersOf(members[0]!).includes(members[0]!);
      // A function that hands its closure on to itself makes a cycle of such facts, which is not one of calls.
      if (isCycle && !members.every(isAboutArguments)) for (const member of members) this.cycles.set(member, members);
    }
    this.involved = this.reached(this.cycles.keys(), isAboutArguments);
    this.leadsToCycle = this.reached(this.cycles.keys(), () => true);
    this.leadsToShow = this.reached([SHOWS], () => true);
  }

  private connect(callee: Fact, caller: Fact): void {
    if (!this.callers.get(callee)?.push(caller)) this.callers.set(callee, [caller]);
    if (!this.callees.get(caller)?.push(callee)) this.callees.set(caller, [callee]);
  }

  private reached(from: Iterable<Fact>, admits: (fact: Fact) => boolean): Set<Fact> {
    const found = new Set(from);
    for (const fact of found) for (const caller of this.callers.get(fact) ?? []) if (admits(caller)) found.add(caller);
    return found;
  }
}

/** What is known of the recursions through one module. */
export class ModuleRecursion {
  private readonly isOpen: boolean;
  private readonly callables: ReadonlyMap<Fact, Callable>;
  private readonly direct = new Map<readonly Fact[], boolean>();

  constructor(
    private readonly checked: CheckedModule,
    private readonly graph: CallGraph,
    private readonly blocking: Blocking,
    private readonly tailCalls: ReadonlyMap<Callable, TailCalls>,
  ) {
    this.isOpen = blocking.isOpen(checked.module);
    this.callables = new Map(callablesOf(checked).map((callable) => [blocks(callable), callable]));
  }

  /** Whether a call may be a step of a recursion. In open code, unseen code may close a cycle through any dispatch. */
  involves(fact: Fact): boolean {
    const { graph, blocking, checked } = this;
    return (
      graph.involved.has(fact) || (this.isOpen && (graph.leadsToShow.has(fact) || blocking.may(checked.module, fact)))
    );
  }

  passesThrough(callable: Callable): boolean {
    return this.involves(blocks(callable)) || this.isGivenRecursion(callable);
  }

  ofClosure(fact: Fact): Tracking | undefined {
    return this.involves(fact) ? { kind: 'counter' } : undefined;
  }

  of(callable: Callable): Tracking | undefined {
    if (callable.syntax.isConstant) return undefined;
    const fact = blocks(callable);
    const cycle = this.graph.cycles.get(fact);
    if (cycle) return this.isDirect(cycle) ? { kind: 'argument', cycle: cycle[0]! } : { kind: 'counter' };
    if (!this.passesThrough(callable)) return undefined;
    // A cycle that the library does not see has a closure or a program's method in it, and few calls between those.
    const counts = this.isOpen && !callable.module.isStandard;
    return { kind: counts ? 'counter' : 'none' };
  }

  /** The name of the cycle, if both facts are on one whose functions hand on the room as an argument. */
  directCycleOf(caller: Fact, callee: Fact): string | undefined {
    const cycle = this.graph.cycles.get(caller);
    return cycle && cycle === this.graph.cycles.get(callee) && this.isDirect(cycle) ? cycle[0] : undefined;
  }

  private isGivenRecursion(callable: Callable): boolean {
    return takesClosures(callable) && this.involves(getsBlockingClosure(callable));
  }

  private isDirect(cycle: readonly Fact[]): boolean {
    if (!this.direct.has(cycle)) this.direct.set(cycle, this.canPassRoom(cycle));
    return this.direct.get(cycle)!;
  }

  /** The counter does not learn what such a cycle uses, so the cycle must lead to no other that would count on it. */
  private canPassRoom(cycle: readonly Fact[]): boolean {
    const { graph, isOpen } = this;
    const members = cycle.flatMap((fact) => this.callables.get(fact) ?? []);
    if (members.length < cycle.length) return false;
    // A template's copy may be in another module, which cannot know what methods this one was compiled with.
    const isCopied = members.some((member) => visibleTypeParams(member).some(isTemplateParam));
    const mayRecurse = (callee: Fact): boolean =>
      graph.cycles.get(callee) !== cycle &&
      (graph.leadsToCycle.has(callee) ||
        this.involves(callee) ||
        (isOpen && !this.callables.has(callee) && !callee.includes(' std:')));
    return members.every(
      (member) =>
        !(member.owner && (isCopied || member.owner.kind === 'trait' || member.owner.init === member)) &&
        !member.syntax.isConstant &&
        !this.tailCalls.get(member)?.bounces.size &&
        !this.isGivenRecursion(member) &&
        !graph.callees.get(blocks(member))!.some(mayRecurse),
    );
  }
}

interface Sources {
  /** All the modules that are known so far. */
  readonly modules: readonly CheckedModule[];
  readonly blocking: Blocking;
  implicationsOf(checked: CheckedModule): readonly Implication[];
  /** Absent for a module that has been compiled already. */
  effectsOf(checked: CheckedModule): ModuleEffects | undefined;
}

export class Recursion {
  private readonly graphs = new Map<Module | undefined, CallGraph>();

  constructor(private readonly sources: Sources) {}

  /** Open code must not depend on the bodies of its imports, so it sees only the graph of its own cycle of imports. */
  inModule(checked: CheckedModule, tailCalls: ReadonlyMap<Callable, TailCalls>): ModuleRecursion {
    const { modules, blocking } = this.sources;
    const key = blocking.isOpen(checked.module) ? checked.group[0] : undefined;
    if (!this.graphs.has(key)) {
      const seen = key ? modules.filter(({ module }) => checked.group.includes(module)) : modules;
      const show = modules.flatMap(({ nominals }) => nominals).find(({ builtin }) => builtin === 'Show');
      const dispatch: Implication[] = show ? [[someBlocks(show.methods.get('show')!), SHOWS]] : [];
      this.graphs.set(key, new CallGraph([...dispatch, ...seen.flatMap((each) => this.edgesOf(each))]));
    }
    return new ModuleRecursion(checked, this.graphs.get(key)!, blocking, tailCalls);
  }

  /** A printer may be called by the runtime or by generic code, so these edges lead through `SHOWS`. */
  private edgesOf(checked: CheckedModule): Implication[] {
    const edges = [...this.sources.implicationsOf(checked)];
    for (const [callable, { closures }] of this.sources.effectsOf(checked)?.bodies ?? []) {
      const scan = (body: Expr, self: Fact): void =>
        walk(body, (expr) => {
          if (expr.kind === 'closure') scan(expr.body, closures.get(expr)!);
          else if (showsObjects(expr)) edges.push([SHOWS, self]);
          return expr.kind !== 'closure';
        });
      if (callable.body) scan(callable.body, blocks(callable));
    }
    return edges;
  }
}
