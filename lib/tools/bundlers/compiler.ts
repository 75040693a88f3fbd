/**
 * Compiles Encore files as a bundler or Node asks for them. Each module is compiled once, and open, so that all the
 * files which import it share one instance of it.
 */
import { relative, resolve } from 'node:path';
import { type Diagnostic, Reporter } from '../../diagnostics/diagnostic.ts';
import { type Changes, withImporters } from '../../driver/changes.ts';
import { compiledPath, Generator, type Layout, RUNTIME } from '../../driver/generate.ts';
import { folderOf, type Host } from '../../driver/host.ts';
import { PACKAGE_FOLDER, Packages } from '../../driver/packages.ts';
import { checkProgram, entryOf, hasMain, type Program } from '../../driver/pipeline.ts';
import type { Emitted } from '../../emit/emit.ts';
import type { Module } from '../../resolve/module.ts';
import { FileTracker, type Inputs } from '../host/file-tracker.ts';
import { nodeHost, portablePath } from '../host/node-host.ts';
import { codeOptions } from '../host/options.ts';
import { isLinkFailure } from '../link/link-failure.ts';
import type { PluginOptions } from './options.ts';
import { moduleId, settingsOf } from './settings.ts';

/** How emitted code names what it imports. Every path here is a real one, and `from` is that of the importing source. */
export interface Linker {
  /** The code that the source at `path` compiles to. */
  source(path: string, from: string): string;
  /** A JavaScript file of the standard library or of a package. `bare` is a specifier that leads there by the package's name. */
  compiled(path: string, from: string, bare?: string): string;
  runtime(from: string): string;
  /** JavaScript that the source names itself. */
  script(specifier: string, importer: Module, from: string): string;
  sourceUrl(path: string): string;
}

/** What one source has given. It stays valid while neither its file nor one that it imports changes. */
export interface CompiledModule extends Emitted {
  readonly warnings: readonly Diagnostic[];
  readonly interface: string;
  readonly imports: readonly string[];
  /** What its compilation read beside Encore sources. */
  readonly others: readonly string[];
  readonly missing: readonly string[];
}

/** A file that JavaScript imports. */
export interface Entry {
  readonly facade: string;
  readonly declarations: string;
  readonly hasMain: boolean;
}

export interface Outcome<T> {
  /** Absent if there are errors. */
  readonly result: T | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** The files whose change calls for a new outcome, and those whose creation does. */
  readonly files: readonly string[];
  readonly missing: readonly string[];
}

export class Compiler {
  /** Diagnostics and faults name their files from here. */
  readonly root: string;
  private readonly tracker: FileTracker;
  /** Changes that the tracker has found, and that take effect at the next `refresh`. */
  private readonly pending: Changes[] = [];
  readonly codeOptions = codeOptions();
  private readonly compiled = new Map<string, CompiledModule>();
  private readonly entries = new Map<string, Outcome<Entry>>();
  /** A module's imports are also looked for beside the entry, so it has to be compiled through one. */
  private readonly entryOfModule = new Map<string, string>();
  private mayBeStale = false;

  constructor(
    root: string,
    private readonly linker: Linker,
    private readonly options: PluginOptions = {},
  ) {
    this.root = nodeHost().identify(root);
    this.tracker = new FileTracker(this.root);
  }

  identify(path: string): string {
    return nodeHost(this.root).identify(path);
  }

  /** Says that files may have changed. */
  refresh(): void {
    this.mayBeStale = true;
  }

  /** Its diagnostics are the errors of all that it imports. Warnings come with each module. */
  entry(path: string): Outcome<Entry> {
    this.forgetChanged();
    const real = this.identify(path);
    if (!this.entries.has(real)) this.entries.set(real, this.compile(real));
    return this.entries.get(real)!;
  }

  module(path: string): Outcome<CompiledModule> {
    this.forgetChanged();
    const real = this.identify(path);
    for (const entry of [this.entryOfModule.get(real) ?? real, real]) {
      const outcome = this.compiled.has(real) ? undefined : this.entry(entry);
      if (outcome && !outcome.result) return { ...outcome, result: undefined };
    }
    const compiled = this.compiled.get(real)!;
    const files = [...this.modulesFrom(real).keys(), ...compiled.others];
    return { result: compiled, diagnostics: compiled.warnings, files, missing: compiled.missing };
  }

  /** A compiled source and all those that it imports, by their real paths. */
  modulesFrom(real: string): Map<string, CompiledModule> {
    const found = new Map([[real, this.compiled.get(real)!]]);
    for (const { imports } of found.values())
      for (const path of imports) if (this.compiled.has(path)) found.set(path, this.compiled.get(path)!);
    return found;
  }

  private forgetChanged(): void {
    if (!this.mayBeStale) return;
    this.mayBeStale = false;
    const changes = [...this.pending.splice(0), this.tracker.refresh()];
    if (changes.some(({ hasMoved, isOther }) => hasMoved || isOther)) this.compiled.clear();
    const edited = changes.flatMap((each) => each.edited);
    const imports = [...this.compiled].map(([path, module]) => [path, module.imports] as const);
    for (const path of withImporters(edited, imports)) this.compiled.delete(path);
    for (const [path, { result }] of this.entries) if (!result || !this.compiled.has(path)) this.entries.delete(path);
  }

  private compile(entry: string): Outcome<Entry> {
    const { root, options } = this;
    // Node may import a file that was written a moment ago. Modules that it has loaded must stay as they are, though.
    this.pending.push(this.tracker.refresh());
    const { host } = this.tracker;
    const inputs: Inputs = { read: new Set(), missing: new Set() };
    const fromRoot = (path: string): string => portablePath(relative(root, resolve(root, path))) || '.';
    const settings = this.tracker.record(inputs, () => settingsOf(host, entry));
    const program = this.tracker.record(inputs, () =>
      checkProgram(host, [fromRoot(entry)], {
        include: [...settings.include, ...(options.include ?? [])].map(fromRoot),
        idOf: (path) => moduleId(host, path, root),
        unchanged: (path) => this.compiled.get(path)?.interface,
      }),
    );
    const { read, missing } = worthWatching(host, inputs);
    const others = read.filter((path) => !path.endsWith('.enc'));
    const sources = program.modules
      .filter(({ module }) => isSource(module))
      .map(({ module }) => host.identify(module.path));
    const files = [...new Set([entry, ...read, ...sources])];
    const errors = program.hasErrors
      ? program.diagnostics.filter(({ severity }) => severity === 'error')
      : this.conflicts(host, program);
    if (errors.length > 0) return { result: undefined, diagnostics: errors, files, missing };
    try {
      const result = this.generate(entry, host, program, { others, missing }, options.int ?? settings.int);
      return { result, diagnostics: [], files, missing };
    } catch (error) {
      if (!isLinkFailure(error)) throw error;
      return { result: undefined, diagnostics: [error.diagnostic], files, missing };
    }
  }

  private generate(
    entry: string,
    host: Host,
    program: Program,
    inputs: Pick<CompiledModule, 'others' | 'missing'>,
    int: PluginOptions['int'],
  ): Entry {
    const generator = new Generator(program, { ...this.codeOptions, isOpen: true });
    const layout = this.layout(host);
    for (const checked of generator.sources) {
      const { path, imports, syntax } = checked.module;
      this.entryOfModule.set(host.identify(path), entry);
      this.compiled.set(host.identify(path), {
        ...generator.module(checked, layout),
        warnings: program.diagnostics.filter(({ span }) => span.file === syntax.file),
        interface: generator.interface(checked),
        imports: [...imports.values()].map((module) => host.identify(module.path)),
        ...inputs,
      });
    }
    const checked = entryOf(program);
    const boundary = { int };
    return {
      facade: generator.facade(checked, layout, boundary),
      declarations: generator.declarations(checked, boundary),
      hasMain: hasMain(checked),
    };
  }

  /** A module has one instance, so its imports must mean the same through every entry. */
  private conflicts(host: Host, { modules }: Program): Diagnostic[] {
    const reporter = new Reporter();
    for (const { module } of modules) {
      const earlier = this.compiled.get(host.identify(module.path))?.imports;
      [...module.imports].forEach(([{ name }, { path }], index) => {
        if (!earlier || earlier[index] === host.identify(path)) return;
        const other = portablePath(relative(this.root, earlier[index]!));
        reporter.report(
          'module/ambiguous',
          name.span,
          `the module \`${name.text}\` is ${path} or ${other}, depending on which file JavaScript imports`,
          { hint: 'rename one of them, or put the one that is meant beside this file' },
        );
      });
    }
    return reporter.sorted();
  }

  private layout(host: Host): Layout {
    const { linker } = this;
    const packages = new Packages(host);
    // A module of a dependency's dependency may be out of the importer's reach, or be there in another version.
    const bareSpecifier = ({ compiled, path, stem }: Module, from: Module): string | undefined => {
      const found = compiled?.package && packages.find(compiled.package, folderOf(from.path));
      return typeof found === 'object' && found.folder === folderOf(folderOf(path))
        ? `${found.name}/${PACKAGE_FOLDER}/${stem}.js`
        : undefined;
    };
    return {
      moduleSpecifier: (module, from) =>
        isSource(module)
          ? linker.source(host.identify(module.path), host.identify(from.path))
          : linker.compiled(host.identify(compiledPath(module)), host.identify(from.path), bareSpecifier(module, from)),
      foreignSpecifier: (specifier, from) =>
        specifier === RUNTIME
          ? linker.runtime(host.identify(from.path))
          : linker.script(specifier, from, host.identify(from.path)),
      sourceUrl: ({ path }) => linker.sourceUrl(host.identify(path)),
    };
  }
}

/** Leaves out the standard library and installed packages, apart from Encore sources among those. */
function worthWatching(host: Host, { read, missing }: Inputs): { read: string[]; missing: string[] } {
  const library = [host.standardLibrary, host.compiledLibrary!].map((folder) => `${host.identify(folder)}/`);
  const isLibrary = (path: string): boolean => library.some((folder) => path.startsWith(folder));
  const isInstalled = (path: string): boolean => /\/node_modules(\/|$)/.test(path);
  return {
    read: [...read].filter((path) => !isLibrary(path) && (!isInstalled(path) || path.endsWith('.enc'))),
    missing: [...missing].filter((path) => !isLibrary(path) && !isInstalled(path) && !path.endsWith('/package.json')),
  };
}

/** An unchanged source is read from its interface too, but keeps its own path. */
function isSource({ compiled, path }: Module): boolean {
  return !compiled || !path.endsWith('.json');
}
