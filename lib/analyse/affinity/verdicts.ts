/**
 * Which actors and tasks can move between threads. All that cannot stay on the first thread, so they may share whatever
 * they like. One that can move exchanges only values that nobody could tell from a copy, and starts only others that can.
 */
import { type Code, fieldLabel, ITEM, Mark, paramLabel, RESULT, THROWN } from './flows.ts';
import type { Graph, Live, Node, Routine } from './graph.ts';

/** A node stands for all the code that a call of it may run, so that many calls of a trait's many methods stay linear. */
type Subject = Routine | Live | Node;

/** Finds what in a value cannot be copied. */
class Inspector {
  /** The nodes that can be copied even if they are shared. */
  private readonly harmless = new Set<Node>();
  private readonly flawed = new Map<Node, string>();

  /** @param isMadeApart Whether the other value is made apart from this one, and so is not the same object as a copy is. */
  constructor(private readonly isMadeApart: boolean) {}

  /** @param fresh How many levels of arrays are given away whole. */
  flawOf(start: Node | undefined, fresh = 0): string | undefined {
    if (!start) return undefined;
    if (fresh > 0) return ownFlaw(start, false) ?? this.flawOf(start.child(ITEM), fresh - 1);
    const reached = new Set([start]);
    for (const node of reached) {
      if (this.harmless.has(node)) continue;
      const flaw = this.flawed.get(node) ?? ownFlaw(node, true) ?? this.addParts(node, reached);
      if (flaw === undefined) continue;
      this.flawed.set(start, flaw);
      return flaw;
    }
    for (const node of reached) this.harmless.add(node);
    return undefined;
  }

  private addParts(node: Node, reached: Set<Node>): string | undefined {
    const identity = identityOf(node);
    if (this.isMadeApart && identity) return `an object that is compared, hashed or printed (${identity})`;
    for (const [label, child] of node.children) if (label === ITEM || label.startsWith(',')) reached.add(child.root);
    for (const { code, nodeOf } of node.routines)
      for (const term of code.closure?.captures ?? []) reached.add(nodeOf(term));
    for (const { kind, fields } of node.classes) {
      for (const [name, depth] of kind === 'actor' ? [] : fields) {
        let part = node.child(fieldLabel(name));
        // An array that only its linear owner ever has goes with the owner.
        for (let left = kind === 'owned' ? depth : 0; left > 0 && part && !part.marks.has(Mark.Leaked); left--) {
          const flaw = ownFlaw(part, false);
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

const actorsIn = ({ classes }: Node): Live[] => classes.filter(({ kind }) => kind === 'actor');

function isLocal({ code: { closure }, nodeOf }: Routine): boolean {
  return closure !== undefined && (closure.isLocal || (!!closure.owner && actorsIn(nodeOf(closure.owner)).length > 0));
}

function ownFlaw({ marks, classes, routines }: Node, isShared: boolean): string | undefined {
  const closure = routines.find(isLocal)?.code.closure;
  const identity = marks.get(Mark.Compared) ?? marks.get(Mark.Inspected);
  const awkward = classes.find(({ kind }) => kind === 'unsafe' || kind === 'local' || (kind === 'split' && identity));
  if (marks.has(Mark.Foreign)) return `a value that foreign code has (${marks.get(Mark.Foreign)})`;
  if (marks.has(Mark.Bound)) return marks.get(Mark.Bound);
  if (closure) return `a local closure (${closure.place})`;
  if (awkward?.kind === 'split') return `a \`${awkward.title}\`, which can be split and is compared (${identity})`;
  if (awkward) return `an object of the ${awkward.kind} class \`${awkward.title}\``;
  if (isShared && marks.has(Mark.Array) && marks.has(Mark.Written))
    return `${marks.get(Mark.Written)!.startsWith('std/Random') ? 'a generator' : 'an array'} that is written while it may be shared (${marks.get(Mark.Written)})`;
  if (isShared && marks.has(Mark.Array) && marks.has(Mark.Compared))
    return `an array that is compared by \`==\` (${identity})`;
  if (identity !== undefined && (marks.has(Mark.Future) || routines.length > 0))
    return `a closure or future that is compared, hashed or printed (${identity})`;
  return undefined;
}

/** All that some subjects lead to, each with the first of them that does. */
function spread<T>(found: Map<T, string>, next: ReadonlyMap<T, readonly T[]>): Map<T, string> {
  for (const [subject, reason] of found)
    for (const other of next.get(subject) ?? []) if (!found.has(other)) found.set(other, reason);
  return found;
}

export class Verdicts {
  /** Why each piece of code and each class has to stay on the first thread. */
  private readonly pins = new Map<Subject, string>();
  private readonly acting: ReadonlyMap<Subject, string>;
  private readonly inlinable = new Set<Subject>();
  private readonly inspector = new Inspector(false);

  constructor(private readonly graph: Graph) {
    const [callers, dependents] = [new Map<Subject, Subject[]>(), new Map<Subject, Subject[]>()];
    const link = (map: Map<Subject, Subject[]>, from: Subject, to: Subject): void => {
      if (!map.get(from)?.push(to)) map.set(from, [to]);
    };
    /** How many callees of each are not known to be inlinable. */
    const unproved = new Map<Subject, number>();
    const linkCalls = (caller: Subject, callees: readonly Subject[]): void => {
      unproved.set(caller, callees.length);
      for (const callee of callees) {
        link(callers, callee, caller);
        link(dependents, callee, caller);
      }
    };
    const target = (node: Node): Subject => {
      if (node.routines.length === 1) return node.routines[0]!;
      if (!unproved.has(node)) linkCalls(node, node.routines);
      return node;
    };
    for (const routine of graph.routines) {
      const { code, nodeOf } = routine;
      linkCalls(routine, [...code.calls.map((term) => target(nodeOf(term))), ...this.reflectedBy(code)]);
      for (const { term } of code.tasks) link(dependents, target(nodeOf(term)), routine);
      for (const id of code.actors) if (graph.classes.has(id)) link(dependents, graph.classes.get(id)!, routine);
      this.findPins(routine);
    }
    // Any actor may come to pass on any failure.
    const thrown = this.inspector.flawOf(graph.nodeOf(THROWN));
    for (const live of graph.classes.values()) {
      if (live.kind !== 'actor') continue;
      for (const method of live.called.values()) link(dependents, method, live);
      const foreign = live.node.root.marks.get(Mark.Foreign);
      if (foreign !== undefined) this.pin(live, `is known to foreign code (${foreign})`);
    }
    if (thrown) for (const routine of graph.routines) this.pin(routine, `may get an exception with ${thrown}`);
    const callersOf = (test: (code: Code) => unknown): Map<Subject, string> =>
      spread(new Map(graph.routines.filter(({ code }) => test(code)).map((each) => [each, ''])), callers);
    this.acting = callersOf(({ acts }) => acts);
    this.tieConstants(callersOf(({ acts, varies }) => acts || varies));
    spread(this.pins, dependents);
    this.findInlinable(unproved, callers);
  }

  private pin(subject: Subject, reason: string): void {
    if (!this.pins.has(subject)) this.pins.set(subject, reason);
  }

  private tieConstants(unrepeatable: ReadonlyMap<Subject, string>): void {
    const inspector = new Inspector(true);
    for (const routine of this.graph.routines) {
      const { constant, terms } = routine.code;
      if (constant === undefined) continue;
      const flaw = inspector.flawOf(routine.nodeOf(terms[0]!).child(RESULT));
      if (unrepeatable.has(routine))
        this.pin(routine, `uses the constant \`${constant}\`, which must be made only once`);
      else if (flaw) this.pin(routine, `uses the constant \`${constant}\`, which has ${flaw}`);
    }
  }

  private reflectedBy({ reflects }: Code): Routine[] {
    return reflects.flatMap((name) =>
      [...this.graph.classes.values()].flatMap(({ called, kind }) => (kind !== 'actor' && called.get(name)) || []),
    );
  }

  private findPins(routine: Routine): void {
    const { code, nodeOf } = routine;
    if (code.tie) this.pin(routine, code.tie);
    for (const term of [...code.calls, ...code.actors.map((id) => [id] as const)]) {
      const foreign = nodeOf(term).marks.get(Mark.Foreign);
      if (foreign !== undefined) this.pin(routine, `uses something that foreign code has (${foreign})`);
    }
    for (const { term, place } of code.tasks) {
      const flaw = nodeOf(term)
        .routines.map((task) => this.flawOfTask(task))
        .find(Boolean);
      if (flaw) this.pin(routine, `shares with the closure at ${place} ${flaw}`);
    }
    for (const { term, place } of code.intrusions) {
      const actors = actorsIn(nodeOf(term));
      if (actors.length > 0) this.pin(routine, `reaches into another actor (${place})`);
      for (const actor of actors) this.pin(actor, `is reached into by other code (${place})`);
    }
    for (const { term, fresh, place, peer } of code.crossings) {
      const flaw = this.inspector.flawOf(nodeOf(term), fresh);
      if (!flaw) continue;
      for (const subject of [routine, ...(peer ? nodeOf(peer).classes : [])])
        this.pin(subject, `exchanges at ${place} ${flaw}`);
    }
  }

  private flawOfTask({ code: { closure, terms }, nodeOf }: Routine): string | undefined {
    const node = nodeOf(terms[0]!);
    return (
      this.inspector.flawOf(node) ??
      this.inspector.flawOf(node.child(paramLabel(0))) ??
      this.inspector.flawOf(node.child(RESULT), closure?.freshResult)
    );
  }

  /** Code is inlinable if it has no loop and calls only inlinable code, which rules out recursion. */
  private findInlinable(unproved: Map<Subject, number>, callers: ReadonlyMap<Subject, Subject[]>): void {
    const consider = (subject: Subject): unknown =>
      unproved.get(subject) === 0 && !('code' in subject && subject.code.loops) && this.inlinable.add(subject);
    for (const subject of unproved.keys()) consider(subject);
    for (const subject of this.inlinable) {
      for (const caller of callers.get(subject) ?? []) {
        unproved.set(caller, unproved.get(caller)! - 1);
        consider(caller);
      }
    }
  }

  pinOfClass(live: Live): string | undefined {
    return this.pins.get(live);
  }

  pinOfTask(task: Routine): string | undefined {
    const flaw = this.flawOfTask(task);
    return this.pins.get(task) ?? (flaw && `shares ${flaw}`);
  }

  loops(routine: Routine): boolean {
    return !this.inlinable.has(routine);
  }

  isQuiet(routine: Routine): boolean {
    return !this.acting.has(routine);
  }
}
