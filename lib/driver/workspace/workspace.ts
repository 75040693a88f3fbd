/**
 * Checks files that keep changing, and repeats only what a change can have affected.
 *
 * Importers are checked against a module's *signature*: the symbols of the last version whose declarations differed. A
 * later version with the same declarations is checked on the side, and its importers are left alone. A module whose
 * check an earlier process has saved is not even read, until something needs its symbols.
 */
import { type Diagnostic, Reporter } from '../../diagnostics/diagnostic.ts';
import type { SourceFile, Span } from '../../diagnostics/source.ts';
import { addMethodImport } from '../../resolve/library-methods.ts';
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
import { Graph, type ModuleNode } from './graph.ts';
import { Outline } from './outline.ts';
import { type Description, ModuleSignatures, same } from './signatures.ts';

/** A check that found nothing, as plain data. */
export interface Saved {
  readonly imports: readonly WrittenImport[];
  /** Digests of the module's text, and of the signatures that it was checked against. */
  readonly digest: string;
  readonly signature: Description;
  readonly facts: BodyFacts;
}

export interface WorkspaceOptions extends ReadOptions {
  /** The hash function for saved checks. Without one, no check is saved. */
  readonly digest?: (text: string | Uint8Array) => string;
  readonly saved?: ReadonlyMap<string, Saved>;
}

/** The outcome for one version of a module. */
export interface Check {
  /** Absent if the check was restored from an earlier process, or the checker crashed. */
  readonly checked?: CheckedModule;
  readonly saved?: Saved;
  readonly diagnostics: readonly Diagnostic[];
  /** The inputs of the check, which stays valid for as long as they are the same. */
  readonly inputs: readonly unknown[];
  readonly digest: string;
  /** The other modules whose bodies the check has looked into. */
  readonly bodies: ReadonlyMap<ModuleNode, Check | undefined>;
}

export interface Inspected {
  readonly checked: CheckedModule;
  readonly environment: Environment;
}

export class Workspace {
  readonly graph: Graph;
  readonly signatures: ModuleSignatures;
  private readonly reporter = new Reporter();
  private readonly prelude: Module[] = [];
  private readonly environment: Environment;
  private readonly checks = new Map<ModuleNode, Check>();
  private readonly versions = new WeakMap<SourceFile, { readonly node: ModuleNode; readonly outline: Outline }>();
  /** The group of each node that is up to date, as of `revision`. */
  private readonly groups = new Map<ModuleNode, readonly ModuleNode[]>();
  /** The node that each checked module is a version of. */
  private readonly nodes = new WeakMap<Module, ModuleNode>();
  private revision = 0;
  private readonly sourceDigests = new Map<string, string>();

  /** @param host Only its Encore sources may change, and the caller must report each change by `edited` or `moved`. */
  constructor(
    private readonly host: Host,
    private readonly options: WorkspaceOptions,
  ) {
    this.graph = new Graph(host, options, (identity) => this.savedFor(identity)?.imports);
    this.signatures = new ModuleSignatures(
      this.graph,
      (a, b) => this.groups.get(a) === this.groups.get(b),
      options.digest,
    );
    this.environment = newEnvironment(this.prelude, this.reporter, host);
    this.environment.importLibrary = (importer, name) => this.importLibrary(importer, name);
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
        // The file cannot be read, which is reported when its module is.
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
  update(paths: readonly string[]): ModuleNode[] {
    const { graph, groups } = this;
    const entries = paths.map((path) => graph.entry(path));
    const isKnown = (node: ModuleNode): boolean => this.revision === graph.revision && groups.has(node);
    if (entries.every(isKnown)) return entries;
    const reached = graph.reach([...entries, ...graph.prelude], isKnown);
    graph.supplyFreeNames(entries);
    if (this.revision !== graph.revision) groups.clear();
    this.revision = graph.revision;
    this.environment.foreign.scripts.expect([...reached].flatMap((node) => graph.headOf(node) ?? []));
    this.settle(entries);
    return entries;
  }

  private settle(roots: readonly ModuleNode[]): void {
    const { graph, groups } = this;
    for (const found of groupsInOrder(roots, (node) => (groups.has(node) ? [] : graph.dependenciesOf(node)))) {
      if (groups.has(found[0]!)) continue;
      const group = found.filter((node) => graph.headOf(node));
      for (const node of found) {
        groups.set(node, group);
        if (graph.headOf(node)) continue;
        this.checks.delete(node);
        this.signatures.withdraw(node);
      }
      if (!group.every((node) => this.holds(node)) && !this.restore(group)) this.recheck(group);
    }
  }

  /** It runs in the middle of the importer's check, so what that has gathered is set aside meanwhile. */
  private importLibrary(importer: Module, name: string): Module | undefined {
    const { environment, reporter } = this;
    const node = this.nodes.get(importer)!;
    const { syntax, target } = this.graph.addLibrary(node, name);
    const [diagnostics, bodiesRead, { observer }] = [
      [...reporter.diagnostics],
      [...environment.bodiesRead],
      environment,
    ];
    environment.observer = undefined;
    this.settle([target!]);
    this.declareSaved([target!], []);
    environment.observer = observer;
    reporter.clear();
    for (const each of diagnostics) reporter.add(each);
    for (const each of bodiesRead) environment.bodiesRead.add(each);
    const library = this.signatures.symbolsOf(target!)?.module;
    if (library) addMethodImport(importer, syntax, library);
    return library;
  }

  private inputsOf(node: ModuleNode): unknown[] {
    return [node.version, ...this.graph.importsOf(node).map((other) => this.signatures.seen(node, other))];
  }

  private digestOf(node: ModuleNode): string {
    if (!this.options.digest) return '';
    const others = this.graph.importsOf(node).map((other) => this.signatures.digestSeen(node, other));
    const rest = this.options.digest(
      [this.graph.headOf(node)!.id, this.graph.headOf(node)!.path, ...others].join('\n'),
    );
    return `${this.sourceDigest(node.identity)} ${rest}`;
  }

  private holds(node: ModuleNode): boolean {
    const check = this.checks.get(node);
    if (!check || !same(this.inputsOf(node), check.inputs)) return false;
    for (const [other, then] of check.bodies) if (this.checks.get(other) !== then) return false;
    return true;
  }

  private restore(group: readonly ModuleNode[]): boolean {
    const saved = group.map((node) => this.savedFor(node.identity));
    if (!group.every((node, index) => saved[index] && saved[index].digest === this.digestOf(node))) return false;
    this.signatures.publish(
      group,
      saved.map((each) => each!.signature),
    );
    group.forEach((node, index) => {
      const { digest } = saved[index]!;
      this.checks.set(node, {
        saved: saved[index],
        diagnostics: [],
        inputs: this.inputsOf(node),
        digest,
        bodies: new Map(),
      });
    });
    return true;
  }

  private recheck(group: readonly ModuleNode[]): void {
    const { environment, reporter, graph } = this;
    const restoreBuiltins = this.saveBuiltins();
    const results = this.run(group);
    const read = [...environment.bodiesRead].flatMap(({ syntax }) => this.versions.get(syntax.file)?.node ?? []);
    const others = read.filter((node) => !group.includes(node) && !graph.headOf(node)?.compiled);
    const bodiless = others.filter((node) => this.checks.get(node)?.saved);
    if (bodiless.length > 0) {
      for (const node of bodiless) this.checkedOf(node);
      return this.recheck(group);
    }
    const bodies = new Map(others.map((node) => [node, this.checks.get(node)]));
    const diagnostics = new Map(
      group.map((node): [SourceFile, Diagnostic[]] => [graph.moduleOf(node)!.syntax.file, []]),
    );
    const lists = [...diagnostics.values()];
    for (const each of reporter.diagnostics) (diagnostics.get(each.span.file) ?? lists[0]!).push(each);
    group.forEach((node, index) => {
      const inputs = this.inputsOf(node);
      this.checks.set(node, {
        checked: results?.[index],
        diagnostics: lists[index]!,
        inputs,
        digest: this.digestOf(node),
        bodies,
      });
    });
    if (!results) return group.forEach((node) => this.signatures.withdraw(node));
    const descriptions = results.map((checked, index) =>
      this.signatures.describe(group[index]!, checked, this.outlineOf(group[index]!)),
    );
    if (!this.signatures.publish(group, descriptions, results)) restoreBuiltins();
  }

  private outlineOf(node: ModuleNode): Outline {
    const { syntax } = this.graph.moduleOf(node)!;
    if (!this.versions.has(syntax.file)) this.versions.set(syntax.file, { node, outline: new Outline(syntax) });
    return this.versions.get(syntax.file)!.outline;
  }

  /** Checking the prelude sets the environment's built-in types. A check whose symbols are thrown away must restore them. */
  private saveBuiltins(): () => void {
    const { stringType, exceptionType, annotationType } = this.environment;
    return () => Object.assign(this.environment, { stringType, exceptionType, annotationType });
  }

  /** Gives symbols to the signatures that a group imports. For a saved one, declaring its names is enough. */
  private declareSaved(imported: readonly ModuleNode[], group: readonly ModuleNode[]): void {
    const { signatures } = this;
    const lacksSymbols = (node: ModuleNode): boolean => !group.includes(node) && signatures.lacksSymbols(node);
    const wanted = imported.filter(lacksSymbols);
    for (const found of groupsInOrder(wanted, (node) => signatures.mentionedBy(node).filter(lacksSymbols))) {
      const declared = this.checkModules(found, (module, node) => {
        this.outlineOf(node);
        const { facts } = this.checks.get(node)!.saved!;
        return { ...module, compiled: { facts, implications: [], flows: undefined, package: undefined } };
      });
      // Importers must see a source module. They would assume the worst of a compiled one, though its bodies are at hand.
      for (const { module } of declared)
        Object.assign(module, { moves: module.compiled!.facts.moves, compiled: undefined });
      found.forEach((node, index) => signatures.supply(node, declared[index]!));
    }
  }

  /** @param drafts Trees that stand for some of the nodes' own. */
  private run(
    group: readonly ModuleNode[],
    drafts?: ReadonlyMap<ModuleNode, Syntax.Module>,
  ): CheckedModule[] | undefined {
    try {
      this.declareSaved(
        group.flatMap((node) => this.graph.dependenciesOf(node)),
        group,
      );
      return this.checkModules(group, (module, node) => ({ ...module, syntax: drafts?.get(node) ?? module.syntax }));
    } catch (error) {
      return void reportCrash(this.host, this.reporter, group[0]!.location.path, error);
    }
  }

  private checkModules(
    group: readonly ModuleNode[],
    adapt: (module: Module, node: ModuleNode) => Module,
  ): CheckedModule[] {
    const { graph, environment, reporter } = this;
    const modules = new Map<ModuleNode, Module & { readonly imports: Map<Syntax.Import, Module> }>();
    for (const node of group) {
      const module = adapt(graph.moduleOf(node)!, node);
      const imports = graph.edgesOf(node).map(({ syntax }) => syntax);
      modules.set(node, { ...module, syntax: { ...module.syntax, imports }, imports: new Map() });
      this.nodes.set(modules.get(node)!, node);
    }
    const moduleOf = (node: ModuleNode): Module | undefined =>
      modules.get(node) ?? this.signatures.symbolsOf(node)?.module;
    for (const [node, { imports }] of modules) {
      for (const { syntax, target } of graph.edgesOf(node)) {
        const imported = target && moduleOf(target);
        if (imported) imports.set(syntax, imported);
      }
    }
    this.prelude.splice(0, Infinity, ...graph.prelude.flatMap((node) => moduleOf(node) ?? []));
    reporter.clear();
    environment.bodiesRead.clear();
    return checkGroup(environment, [...modules.values()]);
  }

  /** A digest that changes whenever the check of a node may have. The node must be up to date. */
  digestOfCheck(node: ModuleNode): string {
    return this.checks.get(node)!.digest;
  }

  /** The latest symbols of a node that is up to date, with their bodies. */
  checkedOf(node: ModuleNode): CheckedModule {
    if (this.checks.get(node)!.saved) this.recheck(this.groups.get(node)!);
    const { checked, diagnostics } = this.checks.get(node)!;
    if (!checked) throw new Error(diagnostics[0]?.message);
    return checked;
  }

  /** What a later process needs in order to skip a node, if its text and its imports' signatures are all that count. */
  save(node: ModuleNode): Saved | undefined {
    const { saved, checked, bodies, digest } = this.checks.get(node)!;
    if (saved || !checked) return saved;
    const { module } = checked;
    if (module.syntax.isClassic || importsJavaScript(module) || bodies.size > 0 || this.problemsOf(node).length > 0)
      return undefined;
    const imports = module.syntax.imports.map(
      ({ name, isPackage, isForMethods }) => [name.text, isPackage, isForMethods] as const,
    );
    return { imports, digest, signature: this.signatures.descriptionOf(node), facts: factsOf(checked) };
  }

  /** What is wrong with a node that is up to date. */
  problemsOf(node: ModuleNode): Diagnostic[] {
    const check = this.checks.get(node);
    if (check?.saved) return [];
    return [...this.graph.diagnosticsOf(node), ...(check?.diagnostics ?? [])].map((each) => ({
      ...each,
      notes: each.notes?.map((note) => ({ ...note, span: this.current(note.span) })),
      fix: each.fix && {
        ...each.fix,
        edits: each.fix.edits.map((edit) => ({ ...edit, span: this.current(edit.span) })),
      },
    }));
  }

  /** What is wrong with one file. */
  diagnosticsOf(path: string): Diagnostic[] {
    return this.problemsOf(this.update([path])[0]!);
  }

  /** A file's check. It is the same object for as long as the file's meaning stays the same, so it can be a cache key. */
  checkOf(path: string): Check | undefined {
    return this.checks.get(this.update([path])[0]!);
  }

  /** The files that one leads to, itself included. */
  reachedFrom(path: string): Module[] {
    return [...this.graph.reach(this.update([path]))].flatMap((node) => this.graph.moduleOf(node) ?? []);
  }

  /** Gives a file's syntax without checking it. */
  syntaxOf(path: string): Syntax.Module | undefined {
    return this.graph.moduleOf(this.graph.entry(path))?.syntax;
  }

  /**
   * Checks a file once more, on the side.
   * @param draft Another text for it, with the same imports.
   */
  inspect(path: string, observer: Observer, draft?: Syntax.Module): Inspected | undefined {
    const { environment } = this;
    const [node] = this.update([path]) as [ModuleNode];
    const group = this.groups.get(node)!;
    if (!group.includes(node)) return undefined;
    const restoreBuiltins = this.saveBuiltins();
    environment.observer = observer;
    const checked = this.run(group, draft && new Map([[node, draft]]))?.[group.indexOf(node)];
    environment.observer = undefined;
    restoreBuiltins();
    return checked && { checked, environment };
  }

  /** A signature may be of an earlier text. This gives the same place in the latest one that has been checked. */
  current(span: Span): Span {
    const then = this.versions.get(span.file);
    const file = then && this.checks.get(then.node)?.checked?.module.syntax.file;
    const now = file && file !== span.file ? this.versions.get(file)?.outline : undefined;
    if (!then || now?.text !== then.outline.text) return span;
    const start = now.follow(span.start, then.outline);
    return { file: now.file, start, end: start + span.end - span.start };
  }

  /** The module that a span's file belongs to, if it is Encore. */
  moduleIn({ file }: Span): Module | undefined {
    const node = this.versions.get(file)?.node;
    return node && this.graph.moduleOf(node);
  }
}
