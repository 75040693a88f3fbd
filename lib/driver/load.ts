/** Finds, reads and parses a program's modules. */
import type { Reporter } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import type { Module } from '../resolve/module.ts';
import { supplyFreeNames } from './free-names.ts';
import { folderOf, type Host } from './host.ts';
import type { Location } from './locate.ts';
import { ModuleReader, type Opened, type ReadOptions } from './reader.ts';

export { startOf } from './reader.ts';

export interface LoadOptions extends ReadOptions {
  /** The modules that earlier loads have opened, by their files' identities. They are used as they are, and the new ones added. */
  readonly opened?: Map<string, Module | undefined>;
}

export interface Loaded {
  /** The module of each path given; `undefined` if it could not be read. */
  readonly entries: readonly (Module | undefined)[];
  readonly prelude: readonly Module[];
  readonly modules: readonly Module[];
  /** Loads one more module of the standard library, with its imports. */
  readonly openLibrary: (name: string) => Module | undefined;
}

export function load(host: Host, paths: readonly string[], options: LoadOptions, reporter: Reporter): Loaded {
  const reader = new ModuleReader(host, options, reporter);
  const byIdentity = options.opened ?? new Map<string, Module | undefined>();
  const pending: Opened[] = [];
  const open = (location: Location, root: string, from?: Span | 'entry'): Module | undefined => {
    const identity = host.identify(location.path);
    if (!byIdentity.has(identity)) {
      const opened = reader.read(location, identity, root, from);
      byIdentity.set(identity, opened?.module);
      if (opened) pending.push(opened);
    }
    return byIdentity.get(identity);
  };
  const entries = paths.map((path) => open(reader.entry(path), folderOf(path), 'entry'));
  const prelude = reader.prelude.flatMap((location) => open(location, '.') ?? []);
  let followed = 0;
  const followImports = (): void => {
    while (followed < pending.length) {
      const importer = pending[followed++]!;
      importer.module.syntax.imports.forEach((syntax, index) => {
        const location = reader.locate(importer, syntax, index);
        const imported = location && open(location, importer.root, syntax.name.span);
        if (!imported) return;
        importer.imports.set(syntax, imported);
        if (!imported.compiled) reader.checkName(imported, syntax.name);
      });
    }
  };
  followImports();
  const growing = new Map(pending.map(({ module, imports }) => [module, module.compiled ? undefined : imports]));
  for (const entry of entries) if (entry) supplyFreeNames(entry, (module) => growing.get(module));
  const openLibrary = (name: string): Module | undefined => {
    const module = open(reader.standard(name), '.');
    followImports();
    return module;
  };
  return { entries, prelude, modules: [...growing.keys()], openLibrary };
}
