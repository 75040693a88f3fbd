/** The modules that a session has read from files. */
import type { Module } from '../../resolve/module.ts';
import { type TrackedFiles, withImporters } from '../changes.ts';

/** A module is loaded once, so that all its importers agree on its types, and again only when it has changed. */
export class LoadedModules {
  private readonly modules = new Map<string, Module>();
  private readonly versions = new Map<Module, string | undefined>();
  private readonly replaced = new Set<Module>();

  constructor(private readonly files: TrackedFiles) {}

  /** By identity, the modules of which neither the file nor any import has changed. */
  unchanged(): Map<string, Module> {
    const sources = [...this.versions.keys()];
    const edited = sources.filter((module) => this.files.versionOf(module.path) !== this.versions.get(module));
    const stale = withImporters(
      [...edited, ...this.replaced],
      sources.map((module) => [module, module.imports.values()] as const),
    );
    return new Map([...this.modules].filter(([, module]) => !stale.has(module)));
  }

  all(): Map<string, Module> {
    return new Map(this.modules);
  }

  get(identity: string): Module | undefined {
    return this.modules.get(identity);
  }

  /** @param version That of the module's file when it was read. */
  add(identity: string, module: Module, version: string | undefined): void {
    const earlier = this.modules.get(identity);
    if (earlier) {
      this.replaced.add(earlier);
      this.versions.delete(earlier);
    }
    this.modules.set(identity, module);
    // JavaScript loads a compiled module only once, whatever becomes of its file.
    if (!module.compiled) this.versions.set(module, version);
  }
}
