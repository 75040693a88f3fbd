/** Works out which of a package's modules have to be compiled again, and compiles those. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Flows } from '../../analyse/affinity/flows.ts';
import type { Implication } from '../../analyse/blocking/effects.ts';
import { Generator } from '../../driver/generate.ts';
import type { Interface } from '../../driver/interface.ts';
import { PACKAGE_FOLDER } from '../../driver/packages.ts';
import { type Plan, Planner } from '../../driver/planner.ts';
import type { Unit } from '../../driver/workspace/graph.ts';
import { hasTemplates } from '../../driver/workspace/signatures.ts';
import type { Saved, Workspace } from '../../driver/workspace/workspace.ts';
import type { Compiled } from '../../resolve/module.ts';
import { factsOf } from '../../types/facts.ts';
import { GLOBALS, importsJavaScript } from '../../types/javascript/script.ts';
import { callablesOf, type CheckedModule } from '../../types/symbols.ts';
import { someExpr } from '../../types/tree.ts';
import { hashOf } from '../host/cache.ts';
import { type Needs, packageLayout } from './layout.ts';
import type { Files } from './output.ts';
import type { Project } from './project.ts';

/** What compiling one source module has given, as plain data. Its files are in the output folder. */
export interface Product {
  /** The digest of all that it was made from. Without one, it is made again by every build. */
  readonly inputs: string | undefined;
  readonly check: Saved | undefined;
  /** The digest of what its importers' code depends on, beside its surface. */
  readonly offer: string;
  readonly conclusions: readonly Implication[];
  /** The digest of what it adds to the facades and to the plan for threads. */
  readonly share: string;
  /** The digest of where its closures start, by which a plan names tasks. */
  readonly positions: string;
  readonly copies: NonNullable<ReturnType<Planner['copies']['get']>>;
  readonly isAnnotated: boolean;
  readonly embedsC: boolean;
  readonly scripts: readonly string[];
  readonly packages: readonly string[];
}

/** Enough of a digest to tell versions apart. */
export function digestOf(text: string | Uint8Array): string {
  return hashOf(text).slice(0, 24);
}

export function filesOf(stem: string): [code: string, map: string, stored: string] {
  return [`${PACKAGE_FOLDER}/${stem}.js`, `${PACKAGE_FOLDER}/${stem}.js.map`, `${PACKAGE_FOLDER}/${stem}.json`];
}

/** Its code depends on more than its imports, or its importers' code on its symbols. */
function isVolatile(checked: CheckedModule): boolean {
  const isForeign = callablesOf(checked).some(
    ({ syntax, body }) =>
      syntax.extern || (body && someExpr(body, ({ kind }) => kind === 'embed' || kind === 'embedC')),
  );
  return (
    isForeign || checked.module.syntax.embeds.length > 0 || importsJavaScript(checked.module) || hasTemplates(checked)
  );
}

const storedInterfaces = new WeakMap<Product, Pick<Interface, 'implications' | 'flows'>>();

/** What the generator and the planner are told of a module that is kept. */
const standIns = new WeakMap<Product, Compiled>();

/** @param path Its interface file, which only a build that needs the whole program reads. */
function storedOf(product: Product, path: string): Pick<Interface, 'implications' | 'flows'> {
  if (!storedInterfaces.has(product)) {
    const { implications, flows } = JSON.parse(readFileSync(path, 'utf8')) as Interface;
    storedInterfaces.set(product, { implications, flows });
  }
  return storedInterfaces.get(product)!;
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
  readonly all = new Map<Unit, CheckedModule>();
  /** Those that have to be compiled. */
  readonly stale = new Map<Unit, Pick<Product, 'inputs' | 'offer' | 'conclusions'>>();
  readonly kept = new Map<Unit, Product>();
  private readonly offers = new Map<Unit, string>();
  private knowsAll = false;

  /**
   * @param groups They have no errors, and the first has the prelude.
   * @param earlier By the identities of their sources.
   */
  constructor(
    private readonly project: Project,
    private readonly workspace: Workspace,
    groups: readonly (readonly Unit[])[],
    earlier: ReadonlyMap<string, Product>,
  ) {
    this.generator = new Generator({ modules: groups[0]!.map((unit) => workspace.checkedOf(unit)) }, true);
    this.generator.planner = this.planner;
    for (const group of groups) {
      const [first] = group as [Unit];
      if (workspace.graph.headOf(first)!.compiled) this.addCompiled(group, group === groups[0]);
      else {
        const offered = group.flatMap((unit) =>
          workspace.graph.dependenciesOf(unit).map((other) => this.offers.get(other)),
        );
        const inputs = digestOf([...group.map((unit) => workspace.digestOfCheck(unit)), ...offered].join());
        const products = group.map(({ identity }) => earlier.get(identity));
        if (products.every((product) => product?.inputs === inputs))
          group.forEach((unit, index) => this.keep(unit, products[index]!));
        else this.addStale(group, inputs);
      }
    }
  }

  private add(group: readonly Unit[], modules: readonly CheckedModule[]): void {
    group.forEach((unit, index) => this.all.set(unit, modules[index]!));
    for (const checked of modules) this.planner.add(checked);
  }

  private addCompiled(group: readonly Unit[], isPrelude: boolean): void {
    const modules = group.map((unit) => this.workspace.surfaces.symbolsOf(unit)!);
    this.add(group, modules);
    if (!isPrelude) this.generator.add(modules);
    // The standard library changes only with the compiler. Packages import each other in ways that no surface shows.
    const texts = group.flatMap((unit, index) => {
      const { isStandard, id, compiled } = modules[index]!.module;
      return isStandard
        ? [id]
        : [
            JSON.stringify(compiled),
            this.workspace.surfaces.digestOf(unit),
            ...this.workspace.graph.dependenciesOf(unit).map((other) => this.offers.get(other)),
          ];
    });
    for (const unit of group) this.offers.set(unit, digestOf(texts.join()));
  }

  private keep(unit: Unit, product: Product): void {
    const head = this.workspace.graph.headOf(unit)!;
    const empty = { module: head, functions: [], nominals: [], group: [] };
    if (!standIns.has(product)) {
      const path = this.interfaceOf(unit);
      standIns.set(product, {
        facts: factsOf(empty),
        implications: product.conclusions,
        get flows() {
          return storedOf(product, path).flows;
        },
        package: undefined,
      });
    }
    const checked = { ...empty, module: { ...head, compiled: standIns.get(product) } };
    this.add([unit], [checked]);
    this.generator.add([checked]);
    if (product.isAnnotated) this.generator.annotated.add(head.id);
    this.planner.copies.set(head.id, product.copies);
    this.kept.set(unit, product);
    this.offers.set(unit, product.offer);
  }

  private interfaceOf(unit: Unit): string {
    return join(this.project.outDir, filesOf(this.workspace.graph.headOf(unit)!.stem)[2]);
  }

  private addStale(group: readonly Unit[], inputs: string): void {
    const { workspace, generator, planner } = this;
    const modules = group.map((unit) => workspace.checkedOf(unit));
    this.add(group, modules);
    generator.add(modules);
    const conclusions = modules.map((checked) => generator.conclusionsOf(checked));
    const summaries = modules.map((checked) => (JSON.parse(planner.stored(checked)) as Flows).summaries);
    const mentioned = group.flatMap((unit) =>
      workspace.surfaces.mentionedBy(unit).map((other) => this.offers.get(other)),
    );
    const offer = digestOf(JSON.stringify([conclusions, summaries, mentioned]));
    const isLasting = !modules.some(isVolatile);
    group.forEach((unit, index) => {
      this.offers.set(unit, offer);
      this.stale.set(unit, { inputs: isLasting ? inputs : undefined, offer, conclusions: conclusions[index]! });
    });
  }

  /** Code at the boundary depends on which closures and methods block in the whole program. */
  learnAll(): void {
    if (this.knowsAll) return;
    this.knowsAll = true;
    this.generator.addImplications(
      [...this.kept].flatMap(([unit, product]) => storedOf(product, this.interfaceOf(unit)).implications),
    );
  }

  /** For a module of the library or of another package, the digest of all that it adds to the program. */
  offerOf(unit: Unit): string {
    return this.offers.get(unit)!;
  }

  /** Compiles the stale ones into `files`, and gives the products of all the sources. */
  compile(files: Files): Map<Unit, Product> {
    if ([...this.stale.values()].some(({ inputs }) => !inputs)) this.learnAll();
    const sources = [...this.all.keys()].filter((unit) => this.kept.has(unit) || this.stale.has(unit));
    return new Map(sources.map((unit) => [unit, this.kept.get(unit) ?? this.compileOne(unit, files)]));
  }

  private compileOne(unit: Unit, files: Files): Product {
    const { generator, planner } = this;
    const checked = this.all.get(unit)!;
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

    const stale = this.stale.get(unit)!;
    const flows = planner.stored(checked);
    const copies = planner.copies.get(module.id) ?? [];
    const hasNeeds = needs.scripts.size + needs.packages.size > 0;
    const share = [
      // Places are only for messages, which a build does not show.
      flows.replace(/:\d+:\d+|"position":\d+/g, ''),
      JSON.stringify([generator.implicationsOf(checked), copies]),
      hasNeeds || !stale.inputs ? /^(import .*\n)*/.exec(code)![0] : '',
      // The facades list the functions that the host has to supply.
      stale.inputs ? '' : this.workspace.surfaces.digestOf(unit),
    ];
    const product: Product = {
      ...stale,
      check: stale.inputs ? this.workspace.save(unit) : undefined,
      share: digestOf(share.join()),
      positions: digestOf(flows.match(/"position":\d+/g)?.join() ?? ''),
      copies,
      isAnnotated: generator.annotated.has(module.id),
      embedsC: module.c !== undefined,
      scripts: [...needs.scripts],
      packages: [...needs.packages],
    };
    storedInterfaces.set(product, { implications: generator.implicationsOf(checked), flows });
    return product;
  }
}
