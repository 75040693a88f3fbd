/**
 * Finds the actors and tasks that are pinned to the first thread, and why. Those that are pinned all share that thread,
 * so they may share any value. One that can move exchanges only values that nobody could tell from a copy, and starts
 * only others that can move. So a pin propagates to whatever calls or starts the pinned code.
 */
import { type Code, fieldLabel, ITEM, Mark, paramLabel, RESULT, THROWN } from './flows.ts';
import type { FlowGraph, Node, ReachableClass, ReachableFunction } from './graph.ts';

/**
 * A vertex of the call graph. A `Node` stands for all the functions that a call of it may run, so that many calls of a
 * method with many implementations need only a linear number of edges.
 */
type Vertex = ReachableFunction | ReachableClass | Node;

/** Finds a *flaw* in a value: a description of some part of it that a copy could not stand in for. */
class CopyChecker {
  /** The nodes that can be copied even if they are shared. */
  private readonly copyable = new Set<Node>();
  private readonly flawed = new Map<Node, string>();

  /**
   * @param isMadeApart Whether each thread makes the value for itself, as with a constant. Unlike a copy, that has an
   * identity of its own.
   * @param ownFlaw Finds what is wrong with a node itself.
   */
  constructor(
    private readonly isMadeApart: boolean,
    private readonly ownFlaw = anyFlaw,
  ) {}

  /** @param fresh How many levels of arrays are given away whole. */
  flawOf(start: Node | undefined, fresh = 0): string | undefined {
    if (!start) return undefined;
    if (fresh > 0) return this.ownFlaw(start, false) ?? this.flawOf(start.child(ITEM), fresh - 1);
    const reached = new Set([start]);
    for (const node of reached) {
      if (this.copyable.has(node)) continue;
      const flaw = this.flawed.get(node) ?? this.ownFlaw(node, true) ?? this.addParts(node, reached);
      if (flaw === undefined) continue;
      this.flawed.set(start, flaw);
      return flaw;
    }
    for (const node of reached) this.copyable.add(node);
    return undefined;
  }

  private addParts(node: Node, reached: Set<Node>): string | undefined {
    const identity = identityOf(node);
    if (this.isMadeApart && identity) return `an object that is compared, hashed or printed (${identity})`;
    for (const [label, child] of node.children) if (label === ITEM || label.startsWith(',')) reached.add(child.root);
    for (const { code, nodeOf } of node.functions)
      for (const term of code.closure?.captures ?? []) reached.add(nodeOf(term));
    for (const { kind, fields } of node.classes) {
      for (const [name, depth] of kind === 'actor' ? [] : fields) {
        let part = node.child(fieldLabel(name));
        // An array that only its linear owner ever has goes with the owner.
        for (let left = kind === 'owned' ? depth : 0; left > 0 && part && !part.marks.has(Mark.Leaked); left--) {
          const flaw = this.ownFlaw(part, false);
          if (flaw) return flaw;
          part = part.child(ITEM);
        }
        if (part) reached.add(part);
      }
    }
    return undefined;
  }
}

/** Where the identity of a node's objects shows, if it does. */
export function identityOf({ marks, classes }: Node): string | undefined {
  if (classes.length === 0) return undefined;
  const isInspected = marks.has(Mark.Inspected) && classes.some(({ kind }) => kind !== 'case');
  return marks.get(Mark.Compared) ?? (isInspected ? marks.get(Mark.Inspected) : undefined);
}

const actorsIn = ({ classes }: Node): ReachableClass[] => classes.filter(({ kind }) => kind === 'actor');

function isLocal({ code: { closure }, nodeOf }: ReachableFunction): boolean {
  return closure !== undefined && (closure.isLocal || (!!closure.owner && actorsIn(nodeOf(closure.owner)).length > 0));
}

/** The one flaw that an inert value can have: another package's classes may have made it, and no thread knows those. */
function foreignFlaw({ marks }: Node): string | undefined {
  return marks.has(Mark.Foreign) ? `a value that foreign code has (${marks.get(Mark.Foreign)})` : undefined;
}

function anyFlaw(node: Node, isShared: boolean): string | undefined {
  const { marks, classes, functions } = node;
  const closure = functions.find(isLocal)?.code.closure;
  const identity = marks.get(Mark.Compared) ?? marks.get(Mark.Inspected);
  const awkward = classes.find(({ kind }) => kind === 'unsafe' || kind === 'local' || (kind === 'split' && identity));
  if (marks.has(Mark.Foreign)) return foreignFlaw(node);
  if (marks.has(Mark.Bound)) return marks.get(Mark.Bound);
  if (closure) return `a local closure (${closure.place})`;
  if (awkward?.kind === 'split') return `a \`${awkward.title}\`, which can be split and is compared (${identity})`;
  const unfinished = classes.find(({ kind }) => kind === 'unfinished');
  if (unfinished) return `a \`${unfinished.title}\`, which \`init\` may hand out before it has set all its fields`;
  const followed = classes.find(({ kind }) => kind === 'followed');
  if (followed) return `a \`${followed.title}\`, whose parts two actors might reach`;
  if (awkward) return `an object of the ${awkward.kind} class \`${awkward.title}\``;
  if (isShared && marks.has(Mark.Array) && marks.has(Mark.Written))
    return `${marks.get(Mark.Written)!.startsWith('std/Random') ? 'a generator' : 'an array'} that is written while it may be shared (${marks.get(Mark.Written)})`;
  if (isShared && marks.has(Mark.Array) && marks.has(Mark.Compared))
    return `an array that is compared by \`==\` (${identity})`;
  if (identity !== undefined && (marks.has(Mark.Future) || functions.length > 0))
    return `a closure or future that is compared, hashed or printed (${identity})`;
  return undefined;
}

/** Extends `found` to all that it reaches by `next`. Each new entry gets the reason of the first that reached it. */
function propagate<T>(found: Map<T, string>, next: ReadonlyMap<T, readonly T[]>): Map<T, string> {
  for (const [vertex, reason] of found)
    for (const other of next.get(vertex) ?? []) if (!found.has(other)) found.set(other, reason);
  return found;
}

export class Pinning {
  /** Why each piece of code and each class has to stay on the first thread. */
  private readonly pins = new Map<Vertex, string>();
  private readonly acting: ReadonlyMap<Vertex, string>;
  private readonly bounded = new Set<Vertex>();
  private readonly copyChecker = new CopyChecker(false);
  private readonly inertChecker = new CopyChecker(false, foreignFlaw);

  constructor(private readonly graph: FlowGraph) {
    const [callers, dependents] = [new Map<Vertex, Vertex[]>(), new Map<Vertex, Vertex[]>()];
    const link = (map: Map<Vertex, Vertex[]>, from: Vertex, to: Vertex): void => {
      if (!map.get(from)?.push(to)) map.set(from, [to]);
    };
    /** For each vertex, how many of its callees are not yet known to be bounded. */
    const unproved = new Map<Vertex, number>();
    const linkCalls = (caller: Vertex, callees: readonly Vertex[]): void => {
      unproved.set(caller, callees.length);
      for (const callee of callees) {
        link(callers, callee, caller);
        link(dependents, callee, caller);
      }
    };
    const target = (node: Node): Vertex => {
      if (node.functions.length === 1) return node.functions[0]!;
      if (!unproved.has(node)) linkCalls(node, node.functions);
      return node;
    };
    for (const fn of graph.functions) {
      const { code, nodeOf } = fn;
      linkCalls(fn, [...code.calls.map((term) => target(nodeOf(term))), ...this.reflectedBy(code)]);
      for (const { term } of code.tasks) link(dependents, target(nodeOf(term)), fn);
      for (const id of code.actors) if (graph.classes.has(id)) link(dependents, graph.classes.get(id)!, fn);
      this.findPins(fn);
    }
    // An exception can travel through any future, so one that cannot be copied pins everything.
    const thrown = this.copyChecker.flawOf(graph.nodeOf(THROWN));
    for (const klass of graph.classes.values()) {
      if (klass.kind !== 'actor') continue;
      for (const method of klass.called.values()) link(dependents, method, klass);
      const foreign = klass.node.root.marks.get(Mark.Foreign);
      if (foreign !== undefined) this.pin(klass, `is known to foreign code (${foreign})`);
    }
    if (thrown) for (const fn of graph.functions) this.pin(fn, `may get an exception with ${thrown}`);
    const callersOf = (test: (code: Code) => unknown): Map<Vertex, string> =>
      propagate(new Map(graph.functions.filter(({ code }) => test(code)).map((each) => [each, ''])), callers);
    this.acting = callersOf(({ acts }) => acts);
    this.pinConstants(callersOf(({ acts, varies }) => acts || varies));
    propagate(this.pins, dependents);
    this.findBounded(unproved, callers);
  }

  private pin(vertex: Vertex, reason: string): void {
    if (!this.pins.has(vertex)) this.pins.set(vertex, reason);
  }

  private pinConstants(unrepeatable: ReadonlyMap<Vertex, string>): void {
    const copyChecker = new CopyChecker(true);
    for (const fn of this.graph.functions) {
      const { constant, terms, isInert } = fn.code;
      if (constant === undefined) continue;
      const flaw = (isInert ? this.inertChecker : copyChecker).flawOf(fn.nodeOf(terms[0]!).child(RESULT));
      if (unrepeatable.has(fn)) this.pin(fn, `uses the constant \`${constant}\`, which must be made only once`);
      else if (flaw) this.pin(fn, `uses the constant \`${constant}\`, which has ${flaw}`);
    }
  }

  private reflectedBy({ reflects }: Code): ReachableFunction[] {
    return reflects.flatMap((name) =>
      [...this.graph.classes.values()].flatMap(({ called, kind }) => (kind !== 'actor' && called.get(name)) || []),
    );
  }

  private findPins(fn: ReachableFunction): void {
    const { code, nodeOf } = fn;
    if (code.tie) this.pin(fn, code.tie);
    for (const term of [...code.calls, ...code.actors.map((id) => [id] as const)]) {
      const foreign = nodeOf(term).marks.get(Mark.Foreign);
      if (foreign !== undefined) this.pin(fn, `uses something that foreign code has (${foreign})`);
    }
    for (const { term, place } of code.tasks) {
      const flaw = nodeOf(term)
        .functions.map((task) => this.flawOfTask(task))
        .find(Boolean);
      if (flaw) this.pin(fn, `shares with the closure at ${place} ${flaw}`);
    }
    for (const { term, place } of code.intrusions) {
      const actors = actorsIn(nodeOf(term));
      if (actors.length > 0) this.pin(fn, `reaches into another actor (${place})`);
      for (const actor of actors) this.pin(actor, `is reached into by other code (${place})`);
    }
    for (const { term, fresh, place, peer, isInert } of code.crossings) {
      const flaw = (isInert ? this.inertChecker : this.copyChecker).flawOf(nodeOf(term), fresh);
      if (!flaw) continue;
      for (const vertex of [fn, ...(peer ? nodeOf(peer).classes : [])])
        this.pin(vertex, `exchanges at ${place} ${flaw}`);
    }
  }

  private flawOfTask({ code: { closure, terms }, nodeOf }: ReachableFunction): string | undefined {
    const node = nodeOf(terms[0]!);
    return (
      this.copyChecker.flawOf(node) ??
      this.copyChecker.flawOf(node.child(paramLabel(0))) ??
      this.copyChecker.flawOf(node.child(RESULT), closure?.freshResult)
    );
  }

  /**
   * Code takes bounded time if it has no loop and calls only such code. Working up from the leaves rules out recursion.
   */
  private findBounded(unproved: Map<Vertex, number>, callers: ReadonlyMap<Vertex, Vertex[]>): void {
    const consider = (vertex: Vertex): unknown =>
      unproved.get(vertex) === 0 && !('code' in vertex && vertex.code.loops) && this.bounded.add(vertex);
    for (const vertex of unproved.keys()) consider(vertex);
    for (const vertex of this.bounded) {
      for (const caller of callers.get(vertex) ?? []) {
        unproved.set(caller, unproved.get(caller)! - 1);
        consider(caller);
      }
    }
  }

  pinOfClass(klass: ReachableClass): string | undefined {
    return this.pins.get(klass);
  }

  pinOfTask(task: ReachableFunction): string | undefined {
    const flaw = this.flawOfTask(task);
    return this.pins.get(task) ?? (flaw && `shares ${flaw}`);
  }

  loops(fn: ReachableFunction): boolean {
    return !this.bounded.has(fn);
  }

  isQuiet(fn: ReachableFunction): boolean {
    return !this.acting.has(fn);
  }
}
