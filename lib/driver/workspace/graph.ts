/** The files of a workspace and their imports. Each is read and followed once, until it is said to have changed. */
import { type Diagnostic, Reporter } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import { methodImport } from '../../resolve/library-methods.ts';
import type { Module } from '../../resolve/module.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { supplyFreeNames } from '../free-names.ts';
import { folderOf, type Host } from '../host.ts';
import type { Location } from '../locate.ts';
import { ModuleReader, type Opened, type ReadOptions, type WrittenImport } from '../reader.ts';

export interface Edge {
  readonly syntax: Syntax.Import;
  readonly target: ModuleNode | undefined;
}

interface Reported<T> {
  readonly value: T;
  readonly diagnostics: readonly Diagnostic[];
}

/** A file, whatever its text is at the moment. */
export interface ModuleNode {
  readonly identity: string;
  readonly location: Location;
  readonly root: string;
  readonly from: Span | 'entry' | undefined;
  /** How often the file has been edited. */
  version: number;
  read?: Reported<Opened | undefined>;
  /** A placeholder for `read`, while results saved by an earlier process make reading the file unnecessary. */
  skimmed?: Opened;
  /** The modules of the library whose methods a check of this text has used. */
  libraries?: readonly string[];
  /** One for each import, and then those for its `libraries` or its free names. */
  edges?: Reported<Edge[]>;
}

export class Graph {
  readonly prelude: readonly ModuleNode[];
  /** A counter that goes up whenever what is known of any node may have changed. */
  revision = 0;
  private readonly nodes = new Map<string, ModuleNode>();
  private readonly reporter = new Reporter();
  private readonly reader: ModuleReader;
  private readonly classics = new Set<ModuleNode>();
  /** The entries whose programs have supplied a module's free names. */
  private readonly suppliers = new Set<ModuleNode>();

  constructor(
    private readonly host: Host,
    options: ReadOptions,
    private readonly knownImports: (identity: string) => readonly WrittenImport[] | undefined,
  ) {
    this.reader = new ModuleReader(host, options, this.reporter);
    this.prelude = this.reader.prelude.map((location) => this.nodeAt(location, '.', undefined));
  }

  entry(path: string): ModuleNode {
    return this.nodeAt(this.reader.entry(path), folderOf(path), 'entry');
  }

  private nodeAt(location: Location, root: string, from: ModuleNode['from']): ModuleNode {
    const identity = this.host.identify(location.path);
    if (!this.nodes.has(identity)) this.nodes.set(identity, { identity, location, root, from, version: 0 });
    return this.nodes.get(identity)!;
  }

  edited(identity: string): void {
    const node = this.nodes.get(identity);
    if (!node) return;
    this.revision += 1;
    node.version += 1;
    node.read = node.skimmed = node.libraries = node.edges = undefined;
    for (const each of this.classics) each.edges = undefined;
  }

  /** A file has come or gone, so any import may lead elsewhere. */
  moved(): void {
    this.revision += 1;
    for (const node of this.nodes.values()) node.edges = undefined;
  }

  private reported<T>(work: () => T): Reported<T> {
    this.reporter.clear();
    return { value: work(), diagnostics: [...this.reporter.diagnostics] };
  }

  /** A node's module, whose imports need not have been followed. */
  moduleOf(node: ModuleNode): Module | undefined {
    if (!node.read) {
      node.read = this.reported(() => this.reader.read(node.location, node.identity, node.root, node.from));
      node.skimmed = node.edges = undefined;
    }
    return node.read.value?.module;
  }

  /** Like `moduleOf`, but its tree may have only the imports. */
  headOf(node: ModuleNode): Module | undefined {
    const imports = node.read || node.skimmed ? undefined : this.knownImports(node.identity);
    if (imports) {
      const written = imports.filter(([, , isForMethods]) => !isForMethods);
      node.skimmed = this.reader.skim(node.location, node.identity, node.root, written);
      node.libraries = imports.slice(written.length).map(([name]) => name);
    }
    return node.skimmed?.module ?? this.moduleOf(node);
  }

  edgesOf(node: ModuleNode): readonly Edge[] {
    if (node.edges) return node.edges.value;
    const module = this.headOf(node);
    if (module?.syntax.freeNames && !module.compiled) this.classics.add(node);
    const libraries =
      module && !module.compiled ? (node.libraries ?? []).map((name) => methodImport(name, module.syntax)) : [];
    const imports = [...(module?.syntax.imports ?? []), ...libraries];
    node.edges = this.reported(() => imports.map((each, index) => this.follow(node, each, index)));
    // A message needs the place of its import.
    if (node.skimmed && node.edges.diagnostics.length > 0) this.moduleOf(node);
    return this.edgesOf(node);
  }

  /** Adds the edge to a module of the library, whose methods a node turns out to use. */
  addLibrary(node: ModuleNode, name: string): Edge {
    const isWanted = ({ syntax }: Edge): boolean => syntax.isForMethods === true && syntax.name.text === name;
    if (!this.edgesOf(node).some(isWanted)) {
      node.libraries = [...(node.libraries ?? []), name];
      node.edges!.value.push(
        this.follow(node, methodImport(name, this.headOf(node)!.syntax), node.edges!.value.length),
      );
    }
    return this.edgesOf(node).find(isWanted)!;
  }

  /** The prelude, and then where each edge leads. */
  importsOf(node: ModuleNode): (ModuleNode | undefined)[] {
    return [...this.prelude, ...this.edgesOf(node).map(({ target }) => target)];
  }

  dependenciesOf(node: ModuleNode): ModuleNode[] {
    return this.importsOf(node).filter((other) => other !== undefined);
  }

  private follow(node: ModuleNode, syntax: Syntax.Import, index: number): Edge {
    const location = this.reader.locate(node.skimmed ?? node.read!.value!, syntax, index);
    return { syntax, target: location && this.nodeAt(location, node.root, syntax.name.span) };
  }

  /** What is wrong with a node's text and its imports. */
  diagnosticsOf(node: ModuleNode): Diagnostic[] {
    this.moduleOf(node);
    const edges = this.edgesOf(node).map(({ syntax, target }) => [syntax, target && this.moduleOf(target)] as const);
    const { diagnostics } = this.reported(() => {
      for (const [{ name }, imported] of edges)
        if (imported && !imported.compiled) this.reader.checkName(imported, name);
    });
    return [...node.read!.diagnostics, ...node.edges!.diagnostics, ...diagnostics];
  }

  /** Reads all that the nodes import, breadth first as a load does, since that order settles the modules' ids. */
  reach(starts: readonly ModuleNode[], isKnown: (node: ModuleNode) => boolean = () => false): Set<ModuleNode> {
    const reached = new Set(starts);
    for (const node of reached) {
      if (!isKnown(node)) for (const { target } of this.edgesOf(node)) if (target) reached.add(target);
    }
    return reached;
  }

  /** An editor asks for a module by itself, so what a program has supplied before is supplied again. */
  supplyFreeNames(entries: readonly ModuleNode[]): void {
    if (this.classics.size === 0) return;
    for (const entry of new Set([...this.suppliers, ...entries])) {
      const drafts = new Map<ModuleNode, Module & { readonly imports: Map<Syntax.Import, Module> }>();
      for (const node of this.reach([entry])) {
        const module = this.headOf(node);
        if (module) drafts.set(node, { ...module, syntax: { ...module.syntax }, imports: new Map() });
      }
      const nodes = new Map<Module, ModuleNode>([...drafts].map(([node, draft]) => [draft, node]));
      for (const [node, { imports }] of drafts) {
        for (const { syntax, target } of this.edgesOf(node))
          if (target && drafts.has(target)) imports.set(syntax, drafts.get(target)!);
      }
      const before = new Map([...drafts].map(([node, { imports }]) => [node, imports.size]));
      if (drafts.has(entry))
        supplyFreeNames(drafts.get(entry)!, (each) =>
          each.compiled ? undefined : drafts.get(nodes.get(each)!)!.imports,
        );
      for (const [node, { imports }] of drafts) {
        for (const [syntax, owner] of [...imports].slice(before.get(node))) {
          node.edges!.value.push({ syntax, target: nodes.get(owner) });
          this.suppliers.add(entry);
          this.revision += 1;
        }
      }
    }
  }
}
