/** Works out which of a package's modules have to be compiled again, and compiles those. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Flows } from '../../analyse/affinity/flows.ts';
import type { Implication } from '../../analyse/blocking/effects.ts';
import { isAboutSize, Sizes } from '../../analyse/blocking/inlinable.ts';
import { isActorClass } from '../../analyse/dispatch.ts';
import { functionName } from '../../analyse/mangle.ts';
import { findSoleStreams } from '../../analyse/sole-streams.ts';
import { Generator } from '../../driver/generate.ts';
import type { Interface } from '../../driver/interface.ts';
import type { CodeOptions } from '../../driver/options.ts';
import { PACKAGE_FOLDER } from '../../driver/packages.ts';
import { type Plan, Planner } from '../../driver/planner.ts';
import type { ModuleNode } from '../../driver/workspace/graph.ts';
import { hasTemplates } from '../../driver/workspace/signatures.ts';
import type { Saved, Workspace } from '../../driver/workspace/workspace.ts';
import type { Compiled } from '../../resolve/module.ts';
import { factsOf } from '../../types/facts.ts';
import { GLOBALS, importsJavaScript } from '../../types/javascript/script.ts';
import { type Callable, callablesOf, type CheckedModule, methodsOf } from '../../types/symbols.ts';
import { someExpr } from '../../types/tree.ts';
import { hashOf } from '../host/cache.ts';
import type { Files } from '../host/output-folder.ts';
import type { Project } from '../host/project.ts';
import { type Needs, packageLayout } from './layout.ts';

/** What compiling one source module has given, as plain data. Its files are in the output folder. */
export interface Artifact {
  /** The digest of all that it was made from. Without one, it is made again by every build. */
  readonly inputs: string | undefined;
  readonly check: Saved | undefined;
  /** The digest of what its importers' code depends on, beside its signature. */
  readonly importerKey: string;
  readonly conclusions: readonly Implication[];
  /** The sizes of the code in other modules that decide which of its actors' methods are inlinable. */
  readonly sizes: readonly (readonly [id: string, size: number])[];
  /** The digest of what it adds to the facades and to the plan for threads. */
  readonly contribution: string;
  /** The digest of where its closures start, by which a plan names tasks. */
  readonly positions: string;
  readonly copies: NonNullable<ReturnType<Planner['copies']['get']>>;
  readonly isAnnotated: boolean;
  readonly embedsC: boolean;
  readonly scripts: readonly string[];
  readonly packages: readonly string[];
}

/** A hash that is cut short, since it only has to tell versions apart. */
export function digestOf(text: string | Uint8Array): string {
  return hashOf(text).slice(0, 24);
}

export function filesOf(stem: string): [code: string, map: string, stored: string] {
  return [`${PACKAGE_FOLDER}/${stem}.js`, `${PACKAGE_FOLDER}/${stem}.js.map`, `${PACKAGE_FOLDER}/${stem}.json`];
}

/** Whether every build must compile a module: its code depends on more than its imports, or its importers need its bodies. */
function isVolatile(checked: CheckedModule): boolean {
  const isForeign = callablesOf(checked).some(
    ({ syntax, body }) =>
      syntax.extern || (body && someExpr(body, ({ kind }) => kind === 'embed' || kind === 'embedC')),
  );
  return (
    isForeign || checked.module.syntax.embeds.length > 0 || importsJavaScript(checked.module) || hasTemplates(checked)
  );
}

/** Most edits change a size, and few modules depend on one. Those have it in their own `sizes`. */
function withoutSizes(implications: readonly Implication[]): Implication[] {
  return implications.filter(([, fact]) => !isAboutSize(fact));
}

function actorMethods({ nominals }: CheckedModule): Callable[] {
  const actors = nominals.filter(isActorClass);
  return [...actors, ...actors.flatMap(({ inclusions }) => inclusions.map(({ type }) => type.nominal))].flatMap(
    methodsOf,
  );
}

const storedInterfaces = new WeakMap<Artifact, Pick<Interface, 'implications' | 'flows'>>();

/** What the generator and the planner are told of a module that is kept. */
const placeholders = new WeakMap<Artifact, Compiled>();

/** @param path Its interface file, which only a build that needs the whole program reads. */
function storedOf(artifact: Artifact, path: string): Pick<Interface, 'implications' | 'flows'> {
  if (!storedInterfaces.has(artifact)) {
    const { implications, flows } = JSON.parse(readFileSync(path, 'utf8')) as Interface;
    storedInterfaces.set(artifact, { implications, flows });
  }
  return storedInterfaces.get(artifact)!;
}

/** A plan names a closure by where it starts, so an edit that only moves one may call for a new plan. */
class PackagePlanner extends Planner {
  readonly withTasks = new Set<string>();

  override plan(...args: Parameters<Planner['plan']>): Plan {
    const plan = super.plan(...args);
    for (const { specifier, traits } of plan.modules)
      if (Object.keys(traits).some((key) => /^\d/.test(key))) this.withTasks.add(specifier);
    return plan;
  }
}

/** The modules of one build. */
export class Modules {
  readonly generator: Generator;
  readonly planner = new PackagePlanner({ modules: [] });
  /** One for each module, after those that it imports. A module that is kept has no symbols. */
  readonly all = new Map<ModuleNode, CheckedModule>();
  /** The modules that have to be compiled. */
  readonly stale = new Map<ModuleNode, Pick<Artifact, 'inputs' | 'importerKey' | 'conclusions' | 'sizes'>>();
  readonly kept = new Map<ModuleNode, Artifact>();
  private readonly importerKeys = new Map<ModuleNode, string>();
  private readonly sizes = new Sizes();
  private knowsAll = false;

  /**
   * @param groups They have no errors, and the first has the prelude.
   * @param earlier By the identities of their sources.
   */
  constructor(
    private readonly project: Project,
    private readonly workspace: Workspace,
    groups: readonly (readonly ModuleNode[])[],
    earlier: ReadonlyMap<string, Artifact>,
    options: CodeOptions,
  ) {
    this.generator = new Generator(
      { modules: groups[0]!.map((node) => workspace.checkedOf(node)) },
      { ...options, isOpen: true, planner: this.planner },
    );
    for (const group of groups) {
      const [first] = group as [ModuleNode];
      if (workspace.graph.headOf(first)!.compiled) this.addCompiled(group, group === groups[0]);
      else {
        const importKeys = group.flatMap((node) =>
          workspace.graph.dependenciesOf(node).map((other) => this.importerKeys.get(other)),
        );
        const inputs = digestOf([...group.map((node) => workspace.digestOfCheck(node)), ...importKeys].join());
        const artifacts = group.map(({ identity }) => earlier.get(identity));
        const isCurrent = (artifact: Artifact | undefined): boolean =>
          artifact?.inputs === inputs && artifact.sizes.every(([id, size]) => this.sizes.of(id) === size);
        if (artifacts.every(isCurrent)) group.forEach((node, index) => this.keep(node, artifacts[index]!));
        else this.addStale(group, inputs);
      }
    }
  }

  private add(group: readonly ModuleNode[], modules: readonly CheckedModule[]): void {
    group.forEach((node, index) => this.all.set(node, modules[index]!));
    for (const checked of modules) this.planner.add(checked);
  }

  private learnSizes(modules: readonly CheckedModule[]): void {
    for (const checked of modules) this.sizes.add(this.generator.implicationsOf(checked));
  }

  private addCompiled(group: readonly ModuleNode[], isPrelude: boolean): void {
    const modules = group.map((node) => this.workspace.signatures.symbolsOf(node)!);
    this.add(group, modules);
    if (!isPrelude) this.generator.add(modules);
    this.learnSizes(modules);
    // The standard library changes only with the compiler. Packages import each other in ways that no signature shows.
    const texts = group.flatMap((node, index) => {
      const { isStandard, id, compiled } = modules[index]!.module;
      return isStandard
        ? [id]
        : [
            JSON.stringify(compiled),
            this.workspace.signatures.digestOf(node),
            ...this.workspace.graph.dependenciesOf(node).map((other) => this.importerKeys.get(other)),
          ];
    });
    for (const node of group) this.importerKeys.set(node, digestOf(texts.join()));
  }

  private keep(node: ModuleNode, artifact: Artifact): void {
    const head = this.workspace.graph.headOf(node)!;
    const empty = { module: head, functions: [], nominals: [], group: [] };
    if (!placeholders.has(artifact)) {
      const path = this.interfaceOf(node);
      placeholders.set(artifact, {
        facts: factsOf(empty),
        implications: artifact.conclusions,
        get flows() {
          return storedOf(artifact, path).flows;
        },
        package: undefined,
      });
    }
    const checked = { ...empty, module: { ...head, compiled: placeholders.get(artifact) } };
    this.add([node], [checked]);
    this.generator.add([checked]);
    this.learnSizes([checked]);
    if (artifact.isAnnotated) this.generator.annotated.add(head.id);
    this.planner.copies.set(head.id, artifact.copies);
    this.kept.set(node, artifact);
    this.importerKeys.set(node, artifact.importerKey);
  }

  private interfaceOf(node: ModuleNode): string {
    return join(this.project.outDir, filesOf(this.workspace.graph.headOf(node)!.stem)[2]);
  }

  private addStale(group: readonly ModuleNode[], inputs: string): void {
    const { workspace, generator, planner } = this;
    const modules = group.map((node) => workspace.checkedOf(node));
    this.add(group, modules);
    generator.add(modules);
    this.learnSizes(modules);
    const conclusions = modules.map((checked) => generator.conclusionsOf(checked));
    const summaries = modules.map((checked) => (JSON.parse(planner.stored(checked)) as Flows).summaries);
    const mentioned = group.flatMap((node) =>
      workspace.signatures.mentionedBy(node).map((other) => this.importerKeys.get(other)),
    );
    const importerKey = digestOf(JSON.stringify([conclusions.map(withoutSizes), summaries, mentioned]));
    const sizes = this.sizes.beyond(
      modules.map(({ module }) => module),
      modules.flatMap(actorMethods),
    );
    const isLasting = !modules.some(isVolatile);
    group.forEach((node, index) => {
      this.importerKeys.set(node, importerKey);
      this.stale.set(node, {
        inputs: isLasting ? inputs : undefined,
        importerKey,
        conclusions: conclusions[index]!,
        sizes,
      });
    });
  }

  /** Code at the boundary depends on which closures and methods block in the whole program. */
  learnAll(): void {
    if (this.knowsAll) return;
    this.knowsAll = true;
    this.generator.addImplications(
      [...this.kept].flatMap(([node, artifact]) => storedOf(artifact, this.interfaceOf(node)).implications),
    );
  }

  /** For a module of the library or of another package, the digest of all that it adds to the program. */
  offerOf(node: ModuleNode): string {
    return this.importerKeys.get(node)!;
  }

  /** Compiles the stale modules into `files`, and gives the artifacts of all the sources. */
  compile(files: Files): Map<ModuleNode, Artifact> {
    if ([...this.stale.values()].some(({ inputs }) => !inputs)) this.learnAll();
    const sources = [...this.all.keys()].filter((node) => this.kept.has(node) || this.stale.has(node));
    return new Map(sources.map((node) => [node, this.kept.get(node) ?? this.compileOne(node, files)]));
  }

  private compileOne(node: ModuleNode, files: Files): Artifact {
    const { generator, planner } = this;
    const checked = this.all.get(node)!;
    const { module } = checked;
    const needs: Needs = { scripts: new Set(), packages: new Set() };
    for (const { compiled } of module.imports.values()) if (compiled?.package) needs.packages.add(compiled.package);
    const layout = packageLayout(this.project, '.', needs);
    // The interface needs a module that is imported only for its types.
    for (const { name, isJavaScript } of module.syntax.imports)
      if (isJavaScript && name.text !== GLOBALS) layout.foreignSpecifier(name.text, module);
    const { code, map } = generator.module(checked, layout);
    const [codePath, mapPath, interfacePath] = filesOf(module.stem);
    files.set(codePath, `${code}//# sourceMappingURL=${module.stem}.js.map\n`);
    files.set(mapPath, map);
    files.set(interfacePath, generator.interface(checked));

    const stale = this.stale.get(node)!;
    const flows = planner.stored(checked);
    const copies = planner.copies.get(module.id) ?? [];
    const hasNeeds = needs.scripts.size + needs.packages.size > 0;
    const contribution = [
      // Places are only for messages, which a build does not show.
      flows.replace(/:\d+:\d+|"position":\d+/g, ''),
      JSON.stringify([withoutSizes(generator.implicationsOf(checked)), copies]),
      [...findSoleStreams(checked)].map((callable) => functionName(callable, 'plain')).join(),
      hasNeeds || !stale.inputs ? /^(import .*\n)*/.exec(code)![0] : '',
      // The facades list the functions that the host has to supply.
      stale.inputs ? '' : this.workspace.signatures.digestOf(node),
    ];
    const artifact: Artifact = {
      ...stale,
      check: stale.inputs ? this.workspace.save(node) : undefined,
      contribution: digestOf(contribution.join()),
      positions: digestOf(flows.match(/"position":\d+/g)?.join() ?? ''),
      copies,
      isAnnotated: generator.annotated.has(module.id),
      embedsC: module.c !== undefined,
      scripts: [...needs.scripts],
      packages: [...needs.packages],
    };
    storedInterfaces.set(artifact, { implications: generator.implicationsOf(checked), flows });
    return artifact;
  }
}
