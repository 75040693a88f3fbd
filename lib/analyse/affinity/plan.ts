/** What the runtime is told about a program's actors, and what its author is. */
import type { Graph, Routine } from './graph.ts';
import { identityOf, Verdicts } from './verdicts.ts';

/** As `Trait` in rt/threads/plan.ts. */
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
export function affinitiesOf(graph: Graph, main: string | undefined): Affinities {
  const verdicts = new Verdicts(graph);
  const modules = new Map<string, ModuleTraits>();
  const notes = new Set<string>();
  const spreading: number[] = [];
  const planOf = (id: string): ModuleTraits => {
    if (!modules.has(id)) modules.set(id, { traits: Object.create(null) as ModuleTraits['traits'], identified: [] });
    return modules.get(id)!;
  };
  /** Where one name stands for several closures, it has to be safe for them all. */
  const note = (module: string, name: string, traits: number): void => {
    const known = planOf(module).traits[name] ?? traits;
    planOf(module).traits[name] = (known & traits) | ((known | traits) & Trait.Loops);
  };
  const traitsOf = (routine: Routine, pin: string | undefined): number =>
    (pin ? 0 : Trait.Moves) |
    (verdicts.loops(routine) ? Trait.Loops : 0) |
    (verdicts.isQuiet(routine) ? Trait.Quiet : 0);

  for (const [id, live] of graph.classes) {
    if (identityOf(live.node.root)) planOf(live.module).identified.push(live.name);
    if (live.kind !== 'actor' || id === main) continue;
    const pin = verdicts.pinOfClass(live);
    notes.add(`\`${live.title}\` ${pin ? `is pinned to the first thread: it ${pin}` : 'can move'}`);
    for (const [name, property] of live.methods) {
      const routine = live.called.get(name);
      if (!routine) continue;
      note(live.module, `${live.name}.${property}`, traitsOf(routine, pin));
      spreading.push(traitsOf(routine, pin));
    }
  }
  for (const { code, nodeOf } of graph.routines) {
    for (const { term, by } of code.tasks) {
      for (const task of nodeOf(term).routines) {
        const { closure } = task.code;
        if (!closure) continue;
        const pin = verdicts.pinOfTask(task);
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
