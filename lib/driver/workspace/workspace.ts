/**
 * Checks files that keep changing, and repeats only what a change can have affected.
 *
 * Importers are checked against a module's *surface*: the symbols of the last version whose declarations differed. A
 * later version with the same declarations is checked on the side, and its importers are left alone. A module whose
 * check an earlier process has saved is not even read, until something needs its symbols.
 */
import { type Diagnostic, Reporter } from '../../diagnostics/diagnostic.ts';
import type { SourceFile, Span } from '../../diagnostics/source.ts';
import type { BodyFacts, Module } from '../../resolve/module.ts';
import { groupsInOrder } from '../../resolve/order.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { checkGroup } from '../../types/check.ts';
import type { Environment } from '../../types/environment.ts';
import { factsOf } from '../../types/facts.ts';
import { importsJavaScript } from '../../types/javascript/script.ts';
import type { Observer } from '../../types/observer.ts';
import type { CheckedModule } from '../../types/symbols.ts';
import type { Host } from '../host.ts';
import { newEnvironment, reportCrash } from '../pipeline.ts';
import type { ReadOptions, WrittenImport } from '../reader.ts';
import { Graph, type Unit } from './graph.ts';
import { Outline } from './outline.ts';
import { type Description, same, Surfaces } from './signatures.ts';

/** A check that found nothing, as plain data. */
export interface Saved {
  readonly imports: readonly WrittenImport[];
  /** Of its text, and of the surfaces that it was checked against. */
  readonly digest: string;
  readonly surface: Description;
  readonly facts: BodyFacts;
}

export interface WorkspaceOptions extends ReadOptions {
  /** Without it, no check can be saved. */
  readonly digest?: (text: string | Uint8Array) => string;
  readonly saved?: ReadonlyMap<string, Saved>;
}

/** The outcome for one version of a module. */
export interface Check {
  /** Absent if it is a saved one, or the checker has failed. */
  readonly checked?: CheckedModule;
  readonly saved?: Saved;
  readonly diagnostics: readonly Diagnostic[];
  /** It holds while these are the same. */
  readonly inputs: readonly unknown[];
  readonly digest: string;
  /** The modules whose bodies it has looked into. */
  readonly bodies: ReadonlyMap<Unit, Check | undefined>;
}

export interface Inspected {
  readonly checked: CheckedModule;
  readonly environment: Environment;
}

export class Workspace {
  readonly graph: Graph;
  readonly surfaces: Surfaces;
  private readonly reporter = new Reporter();
  private readonly prelude: Module[] = [];
  private readonly environment: Environment;
  private readonly checks = new Map<Unit, Check>();
  private readonly versions = new WeakMap<SourceFile, { readonly unit: Unit; readonly outline: Outline }>();
  /** The group of each unit that is up to date, as of `revision`. */
  private readonly groups = new Map<Unit, readonly Unit[]>();
  private revision = 0;
  private readonly sourceDigests = new Map<string, string>();

  /** @param host Only its Encore sources may change, and each such change has to be told. */
  constructor(
    private readonly host: Host,
    private readonly options: WorkspaceOptions,
  ) {
    this.graph = new Graph(host, options, (identity) => this.savedFor(identity)?.imports);
    this.surfaces = new Surfaces(this.graph, (a, b) => this.groups.get(a) === this.groups.get(b), options.digest);
    this.environment = newEnvironment(this.prelude, this.reporter, () => host);
  }

  edited(identity: string): void {
    this.sourceDigests.delete(identity);
    this.graph.edited(identity);
  }

  moved(): void {
    this.graph.moved();
  }

  private sourceDigest(identity: string): string {
    if (!this.sourceDigests.has(identity)) {
      try {
        this.sourceDigests.set(identity, this.options.digest?.(this.host.read(identity) ?? '') ?? '');
      } catch {
        // Reading the module says why.
        return '';
      }
    }
    return this.sourceDigests.get(identity)!;
  }

  private savedFor(identity: string): Saved | undefined {
    const saved = this.options.saved?.get(identity);
    return saved?.digest.startsWith(`${this.sourceDigest(identity)} `) ? saved : undefined;
  }

  /** Brings files and all that they import up to date. */
  update(paths: readonly string[]): Unit[] {
    const { graph, groups } = this;
    const entries = paths.map((path) => graph.entry(path));
    const isKnown = (unit: Unit): boolean => this.revision === graph.revision && groups.has(unit);
    if (entries.every(isKnown)) return entries;
    const reached = graph.reach([...entries, ...graph.prelude], isKnown);
    graph.supplyFreeNames(entries);
    if (this.revision !== graph.revision) groups.clear();
    this.revision = graph.revision;
    this.environment.foreign.scripts.expect([...reached].flatMap((unit) => graph.headOf(unit) ?? []));
    for (const found of groupsInOrder(entries, (unit) => (groups.has(unit) ? [] : graph.dependenciesOf(unit)))) {
      if (groups.has(found[0]!)) continue;
      const group = found.filter((unit) => graph.headOf(unit));
      for (const unit of found) {
        groups.set(unit, group);
        if (graph.headOf(unit)) continue;
        this.checks.delete(unit);
        this.surfaces.withdraw(unit);
      }
      if (!group.every((unit) => this.holds(unit)) && !this.restore(group)) this.recheck(group);
    }
    return entries;
  }

  private inputsOf(unit: Unit): unknown[] {
    return [unit.version, ...this.graph.importsOf(unit).map((other) => this.surfaces.seen(unit, other))];
  }

  private digestOf(unit: Unit): string {
    if (!this.options.digest) return '';
    const others = this.graph.importsOf(unit).map((other) => this.surfaces.digestSeen(unit, other));
    const rest = this.options.digest(
      [this.graph.headOf(unit)!.id, this.graph.headOf(unit)!.path, ...others].join('\n'),
    );
    return `${this.sourceDigest(unit.identity)} ${rest}`;
  }

  private holds(unit: Unit): boolean {
    const check = this.checks.get(unit);
    if (!check || !same(this.inputsOf(unit), check.inputs)) return false;
    for (const [other, then] of check.bodies) if (this.checks.get(other) !== then) return false;
    return true;
  }

  private restore(group: readonly Unit[]): boolean {
    const saved = group.map((unit) => this.savedFor(unit.identity));
    if (!group.every((unit, index) => saved[index] && saved[index].digest === this.digestOf(unit))) return false;
    this.surfaces.publish(
      group,
      saved.map((each) => each!.surface),
    );
    group.forEach((unit, index) => {
      const { digest } = saved[index]!;
      this.checks.set(unit, {
        saved: saved[index],
        diagnostics: [],
        inputs: this.inputsOf(unit),
        digest,
        bodies: new Map(),
      });
    });
    return true;
  }

  private recheck(group: readonly Unit[]): void {
    const { environment, reporter, graph } = this;
    const restoreBuiltins = this.saveBuiltins();
    const results = this.run(group);
    const read = [...environment.bodiesRead].flatMap(({ syntax }) => this.versions.get(syntax.file)?.unit ?? []);
    const others = read.filter((unit) => !group.includes(unit) && !graph.headOf(unit)?.compiled);
    const bodiless = others.filter((unit) => this.checks.get(unit)?.saved);
    if (bodiless.length > 0) {
      for (const unit of bodiless) this.checkedOf(unit);
      return this.recheck(group);
    }
    const bodies = new Map(others.map((unit) => [unit, this.checks.get(unit)]));
    const diagnostics = new Map(
      group.map((unit): [SourceFile, Diagnostic[]] => [graph.moduleOf(unit)!.syntax.file, []]),
    );
    const lists = [...diagnostics.values()];
    for (const each of reporter.diagnostics) (diagnostics.get(each.span.file) ?? lists[0]!).push(each);
    group.forEach((unit, index) => {
      const inputs = this.inputsOf(unit);
      this.checks.set(unit, {
        checked: results?.[index],
        diagnostics: lists[index]!,
        inputs,
        digest: this.digestOf(unit),
        bodies,
      });
    });
    if (!results) return group.forEach((unit) => this.surfaces.withdraw(unit));
    const descriptions = results.map((checked, index) =>
      this.surfaces.describe(group[index]!, checked, this.outlineOf(group[index]!)),
    );
    if (!this.surfaces.publish(group, descriptions, results)) restoreBuiltins();
  }

  private outlineOf(unit: Unit): Outline {
    const { syntax } = this.graph.moduleOf(unit)!;
    if (!this.versions.has(syntax.file)) this.versions.set(syntax.file, { unit, outline: new Outline(syntax) });
    return this.versions.get(syntax.file)!.outline;
  }

  /** Checking the prelude sets these, and a version of it on the side must not keep them. */
  private saveBuiltins(): () => void {
    const { stringType, exceptionType, annotationType } = this.environment;
    return () => Object.assign(this.environment, { stringType, exceptionType, annotationType });
  }

  /** Gives symbols to the surfaces that a group imports. For a saved one, declaring its names is enough. */
  private declareImports(group: readonly Unit[]): void {
    const { graph, surfaces } = this;
    const lacksSymbols = (unit: Unit): boolean => !group.includes(unit) && surfaces.lacksSymbols(unit);
    const wanted = group.flatMap((unit) => graph.dependenciesOf(unit)).filter(lacksSymbols);
    for (const found of groupsInOrder(wanted, (unit) => surfaces.mentionedBy(unit).filter(lacksSymbols))) {
      const declared = this.checkModules(found, (module, unit) => {
        this.outlineOf(unit);
        const { facts } = this.checks.get(unit)!.saved!;
        return { ...module, compiled: { facts, implications: [], flows: undefined, package: undefined } };
      });
      // Importers must see a source. They assume the worst of a compiled module's bodies, and these can be had.
      for (const { module } of declared)
        Object.assign(module, { moves: module.compiled!.facts.moves, compiled: undefined });
      found.forEach((unit, index) => surfaces.supply(unit, declared[index]!));
    }
  }

  /** @param drafts Trees that stand for some of the units' own. */
  private run(group: readonly Unit[], drafts?: ReadonlyMap<Unit, Syntax.Module>): CheckedModule[] | undefined {
    try {
      this.declareImports(group);
      return this.checkModules(group, (module, unit) => ({ ...module, syntax: drafts?.get(unit) ?? module.syntax }));
    } catch (error) {
      return void reportCrash(this.reporter, group[0]!.location.path, error);
    }
  }

  private checkModules(group: readonly Unit[], adapt: (module: Module, unit: Unit) => Module): CheckedModule[] {
    const { graph, environment, reporter } = this;
    const modules = new Map<Unit, Module & { readonly imports: Map<Syntax.Import, Module> }>();
    for (const unit of group) {
      const module = adapt(graph.moduleOf(unit)!, unit);
      const imports = graph.edgesOf(unit).map(({ syntax }) => syntax);
      modules.set(unit, { ...module, syntax: { ...module.syntax, imports }, imports: new Map() });
    }
    const moduleOf = (unit: Unit): Module | undefined => modules.get(unit) ?? this.surfaces.symbolsOf(unit)?.module;
    for (const [unit, { imports }] of modules) {
      for (const { syntax, target } of graph.edgesOf(unit)) {
        const imported = target && moduleOf(target);
        if (imported) imports.set(syntax, imported);
      }
    }
    this.prelude.splice(0, Infinity, ...graph.prelude.flatMap((unit) => moduleOf(unit) ?? []));
    reporter.clear();
    environment.bodiesRead.clear();
    return checkGroup(environment, [...modules.values()]);
  }

  /** Of a unit that is up to date. It changes whenever its check may have. */
  digestOfCheck(unit: Unit): string {
    return this.checks.get(unit)!.digest;
  }

  /** The latest symbols of a unit that is up to date, with their bodies. */
  checkedOf(unit: Unit): CheckedModule {
    if (this.checks.get(unit)!.saved) this.recheck(this.groups.get(unit)!);
    const { checked, diagnostics } = this.checks.get(unit)!;
    if (!checked) throw new Error(diagnostics[0]?.message);
    return checked;
  }

  /** What a later process needs in order to skip a unit, if its text and its imports' surfaces are all that count. */
  save(unit: Unit): Saved | undefined {
    const { saved, checked, bodies, digest } = this.checks.get(unit)!;
    if (saved || !checked) return saved;
    const { module } = checked;
    if (module.syntax.isClassic || importsJavaScript(module) || bodies.size > 0 || this.problemsOf(unit).length > 0)
      return undefined;
    const imports = module.syntax.imports.map(({ name, isPackage }) => [name.text, isPackage] as const);
    return { imports, digest, surface: this.surfaces.descriptionOf(unit), facts: factsOf(checked) };
  }

  /** What is wrong with a unit that is up to date. */
  problemsOf(unit: Unit): Diagnostic[] {
    const check = this.checks.get(unit);
    if (check?.saved) return [];
    return [...this.graph.diagnosticsOf(unit), ...(check?.diagnostics ?? [])].map((each) => ({
      ...each,
      notes: each.notes?.map((note) => ({ ...note, span: this.current(note.span) })),
    }));
  }

  /** What is wrong with one file. */
  diagnosticsOf(path: string): Diagnostic[] {
    return this.problemsOf(this.update([path])[0]!);
  }

  /** It stays the same object for as long as the file's meaning does. */
  checkOf(path: string): Check | undefined {
    return this.checks.get(this.update([path])[0]!);
  }

  /** The files that one leads to, itself included. */
  reachedFrom(path: string): Module[] {
    return [...this.graph.reach(this.update([path]))].flatMap((unit) => this.graph.moduleOf(unit) ?? []);
  }

  /** Only parses. */
  syntaxOf(path: string): Syntax.Module | undefined {
    return this.graph.moduleOf(this.graph.entry(path))?.syntax;
  }

  /**
   * Checks a file once more, on the side.
   * @param draft Another text for it, with the same imports.
   */
  inspect(path: string, observer: Observer, draft?: Syntax.Module): Inspected | undefined {
    const { environment } = this;
    const [unit] = this.update([path]) as [Unit];
    const group = this.groups.get(unit)!;
    if (!group.includes(unit)) return undefined;
    const restoreBuiltins = this.saveBuiltins();
    environment.observer = observer;
    const checked = this.run(group, draft && new Map([[unit, draft]]))?.[group.indexOf(unit)];
    environment.observer = undefined;
    restoreBuiltins();
    return checked && { checked, environment };
  }

  /** A surface may be of an earlier text. This gives the same place in the latest one that has been checked. */
  current(span: Span): Span {
    const then = this.versions.get(span.file);
    const file = then && this.checks.get(then.unit)?.checked?.module.syntax.file;
    const now = file && file !== span.file ? this.versions.get(file)?.outline : undefined;
    if (!then || now?.text !== then.outline.text) return span;
    const start = now.follow(span.start, then.outline);
    return { file: now.file, start, end: start + span.end - span.start };
  }

  /** The module that a span's file belongs to, if it is Encore. */
  moduleIn({ file }: Span): Module | undefined {
    const unit = this.versions.get(file)?.unit;
    return unit && this.graph.moduleOf(unit);
  }
}
