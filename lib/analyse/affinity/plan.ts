/** The result of the affinity analysis: flags for the runtime on each method and closure, and notes for the author. */
import type { FlowGraph, ReachableFunction } from './graph.ts';
import { identityOf, Pinning } from './pinning.ts';

/** These bits must match `Trait` in rt/threads/plan.ts. */
const enum Trait {
  Moves = 1,
  Loops = 2,
  Quiet = 4,
}

export interface ModuleTraits {
  readonly traits: Record<string, number>;
  readonly identified: string[];
}

export interface Affinities {
  /** By the modules' ids. */
  readonly modules: ReadonlyMap<string, ModuleTraits>;
  readonly canMove: boolean;
  /** Whether something that can move may also take long. */
  readonly canGain: boolean;
  /** A line about each class of actors, each `async` and each `>>`. */
  readonly notes: readonly string[];
}

/** @param main The class that starts the program, which stays where it is. */
export function affinitiesOf(graph: FlowGraph, main: string | undefined): Affinities {
  const pinning = new Pinning(graph);
  const modules = new Map<string, ModuleTraits>();
  const notes = new Set<string>();
  const spreading: number[] = [];
  const planOf = (id: string): ModuleTraits => {
    if (!modules.has(id)) modules.set(id, { traits: Object.create(null) as ModuleTraits['traits'], identified: [] });
    return modules.get(id)!;
  };
  /** Several closures may share a name. It moves or is quiet only if all of them do, and loops if any does. */
  const note = (module: string, name: string, traits: number): void => {
    const known = planOf(module).traits[name] ?? traits;
    planOf(module).traits[name] = (known & traits) | ((known | traits) & Trait.Loops);
  };
  const traitsOf = (fn: ReachableFunction, pin: string | undefined): number =>
    (pin ? 0 : Trait.Moves) | (pinning.loops(fn) ? Trait.Loops : 0) | (pinning.isQuiet(fn) ? Trait.Quiet : 0);

  for (const [id, klass] of graph.classes) {
    if (identityOf(klass.node.root)) planOf(klass.module).identified.push(klass.name);
    if (klass.kind !== 'actor' || id === main) continue;
    const pin = pinning.pinOfClass(klass);
    notes.add(`\`${klass.title}\` ${pin ? `is pinned to the first thread: it ${pin}` : 'can move'}`);
    for (const [name, property] of klass.methods) {
      const fn = klass.called.get(name);
      if (!fn) continue;
      note(klass.module, `${klass.name}.${property}`, traitsOf(fn, pin));
      spreading.push(traitsOf(fn, pin));
    }
  }
  for (const { code, nodeOf } of graph.functions) {
    for (const { term, by } of code.tasks) {
      for (const task of nodeOf(term).functions) {
        const { closure } = task.code;
        if (!closure) continue;
        const pin = pinning.pinOfTask(task);
        const traits = traitsOf(task, pin);
        note(task.module, String(closure.position), traits);
        for (const [module, name] of closure.standIns) note(module, name, traits);
        const spreads = by !== '>>' || traits & Trait.Quiet;
        if (spreads) spreading.push(by === '~~>' ? traits & ~Trait.Loops : traits);
        if (by === '~~>') continue;
        const verdict = spreads ? 'can move' : 'runs in its actor: it prints, sends or waits, so its order shows';
        notes.add(
          `the closure at ${closure.place}, of \`${by}\`, ${pin ? `is pinned to the first thread: it ${pin}` : verdict}`,
        );
      }
    }
  }
  const some = (wanted: number): boolean => spreading.some((traits) => (traits & wanted) === wanted);
  return { modules, canMove: some(Trait.Moves), canGain: some(Trait.Moves | Trait.Loops), notes: [...notes] };
}
