/** Works out which of a program's actors can move between threads, and makes its code fit for that. */
import { parse } from 'acorn';
import { type Body, callableId, type Flows, idIn, moduleOf } from '../analyse/affinity/flows.ts';
import { FlowGraph } from '../analyse/affinity/graph.ts';
import { flowsOfModule } from '../analyse/affinity/module.ts';
import { type Affinities, affinitiesOf, type ModuleTraits } from '../analyse/affinity/plan.ts';
import { classId } from '../analyse/affinity/recorder.ts';
import { startOfProgram, useOfAnnotations, useOfLibrary } from '../analyse/affinity/roots.ts';
import type * as ir from '../ir/ir.ts';
import { liftClosures } from '../optimise/lift-closures.ts';
import type { Compiled, Module } from '../resolve/module.ts';
import type { CheckedModule } from '../types/symbols.ts';
import type { Program } from './pipeline.ts';

/** The version of `Plan`, whose shape must match that in rt/threads/plan.ts. */
const PLAN_FORMAT = 1;

export interface Plan {
  readonly format: number;
  readonly canGain: boolean;
  readonly modules: readonly (ModuleTraits & { readonly specifier: string })[];
  readonly scripts: Readonly<Record<string, readonly string[]>>;
}

const parsedFlows = new WeakMap<Compiled, Flows | null>();

/** The parsed flows are cached, because `build --watch` plans again after each edit, with the same compiled modules. */
function storedFlows(compiled: Compiled): Flows | null {
  if (!parsedFlows.has(compiled)) parsedFlows.set(compiled, JSON.parse(compiled.flows ?? 'null') as Flows | null);
  return parsedFlows.get(compiled)!;
}

export class Planner {
  private readonly modules = new Map<string, CheckedModule>();
  private hasOtherPackages = false;
  private readonly flows = new Map<string, Flows | undefined>();
  readonly copies = new Map<string, Required<Pick<ir.Definition, 'name' | 'origin'>>[]>();

  constructor({ modules }: Pick<Program, 'modules'>) {
    for (const checked of modules) this.add(checked);
  }

  /** Another package has a runtime of its own, so its modules are never looked into. */
  add(checked: CheckedModule): void {
    if (checked.module.compiled?.package) this.hasOtherPackages = true;
    else this.modules.set(checked.module.id, checked);
  }

  /** A module's flows, or `undefined` if a cycle of imports has led back to it while they are being worked out. */
  private flowsOf(id: string): Flows | undefined {
    const checked = this.modules.get(id);
    if (!checked || this.flows.has(id)) return this.flows.get(id);
    this.flows.set(id, undefined);
    const { compiled } = checked.module;
    const flows = compiled
      ? storedFlows(compiled)
      : flowsOfModule(checked, (callee) => this.flowsOf(callee.module.id)?.summaries[callableId(callee)]);
    return this.flows.set(id, flows ?? undefined).get(id);
  }

  /** A module's flows, as its interface file stores them. */
  stored({ module }: CheckedModule): string {
    return JSON.stringify(this.flowsOf(module.id));
  }

  prepare(lowered: ir.Module): ir.Module {
    const prepared = liftClosures(lowered);
    this.copies.set(
      lowered.id!,
      prepared.definitions.flatMap(({ name, origin }) => (origin ? [{ name, origin }] : [])),
    );
    return prepared;
  }

  /** What holds for a template holds for each of its copies. */
  private traitsOf(id: string, { modules }: Affinities): ModuleTraits {
    const traits = Object.entries(modules.get(id)?.traits ?? {});
    const identified = [...(modules.get(id)?.identified ?? [])];
    for (const { name, origin } of this.copies.get(id) ?? []) {
      const known = modules.get(origin.module);
      if (known?.identified.includes(origin.name)) identified.push(name);
      for (const [key, value] of Object.entries(known?.traits ?? {}))
        if (key.split('.')[0] === origin.name) traits.push([name + key.slice(origin.name.length), value]);
    }
    return { traits: Object.fromEntries(traits), identified };
  }

  /** Another package may look up annotations too, and may have some. */
  private reflection(): Body {
    const reflects = this.hasOtherPackages || this.modules.has('std:Reflect');
    const listers = (reflects ? [...this.modules.values()] : [])
      .map(({ module }) => idIn(module, 'annotations$'))
      .filter((id) => this.flowsOf(moduleOf(id))?.bodies[id]);
    return useOfAnnotations(listers, this.hasOtherPackages);
  }

  private find(outside: Body, main?: string): Affinities {
    const graph = new FlowGraph((id) => this.flowsOf(id));
    graph.start([outside, this.reflection()]);
    return affinitiesOf(graph, main);
  }

  ofProgram({ nominals }: CheckedModule): Affinities {
    const main = nominals.find(({ name }) => name === 'Main')!;
    return this.find(startOfProgram(main), classId(main));
  }

  ofLibrary(exported: readonly CheckedModule[]): Affinities {
    return this.find(useOfLibrary(exported));
  }

  /**
   * @param specifierOf How a module is imported from beside the main one.
   * @param emitted The code of the modules that are not the standard library's.
   * @param runtime How that code imports the runtime.
   */
  plan(
    affinities: Affinities,
    specifierOf: (module: Module) => string,
    emitted: Iterable<string>,
    runtime: string,
  ): Plan {
    const modules = [...this.modules].map(([id, { module }]) => ({
      specifier: specifierOf(module),
      ...this.traitsOf(id, affinities),
    }));
    const ours = new Set([runtime, runtime.replace(/\.js$/, '-c.js'), ...modules.map(({ specifier }) => specifier)]);
    const scripts = new Map<string, string[]>();
    for (const [specifier, names] of [...emitted].flatMap(importsIn))
      if (!ours.has(specifier)) scripts.set(specifier, [...new Set([...(scripts.get(specifier) ?? []), ...names])]);
    return { format: PLAN_FORMAT, canGain: affinities.canGain, modules, scripts: Object.fromEntries(scripts) };
  }
}

/** An emitted module starts with its imports, one to a line. */
function importsIn(code: string): [specifier: string, names: string[]][] {
  const { body } = parse(/^(import .*\n)*/.exec(code)![0], { ecmaVersion: 'latest', sourceType: 'module' });
  return body.flatMap((node) => {
    if (node.type !== 'ImportDeclaration') return [];
    const names = node.specifiers.flatMap((each) => {
      if (each.type !== 'ImportSpecifier') return each.type === 'ImportDefaultSpecifier' ? ['default'] : [];
      return [each.imported.type === 'Identifier' ? each.imported.name : String(each.imported.value)];
    });
    return [[String(node.source.value), names]];
  });
}
