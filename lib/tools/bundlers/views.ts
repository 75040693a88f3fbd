/**
 * The modules that a bundler sees of one Encore file, told apart by a query. `NAME.enc` is the facade, `?module` is the
 * code that Encore modules import, and `?main` starts the program. `?entry`, a bundle's entry point, does so if there is one.
 */
import { readFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Reporter } from '../../diagnostics/diagnostic.ts';
import { startOf } from '../../driver/load.ts';
import type { Emitted } from '../../emit/emit.ts';
import { installedUrl, portablePath } from '../host/node-host.ts';
import { Compiler, type Linker, type Outcome } from './compiler.ts';
import { isInTypeScriptProject, writeDeclarations } from './declaration-files.ts';
import type { PluginOptions } from './options.ts';
import { starter } from './starter.ts';

/** Any other query, such as Vite's `?raw`, is for another plugin. */
export const VIEW = /^([^\0].*\.enc)(?:\?(module|main|entry))?$/;
export const ENTRY_QUERY = '?entry';

export interface Loaded extends Outcome<Emitted> {
  /** What went wrong beside the compilation, and does not stop the build. */
  readonly notice?: string;
}

/** Specifiers are relative, so that no bundler needs a resolver for them, and the output names no folder of this machine. */
function specifier(path: string, from: string): string {
  const way = portablePath(relative(dirname(from), path));
  return isAbsolute(way) || way.startsWith('../') ? way : `./${way}`;
}

interface Naming {
  readonly sourceUrl?: Linker['sourceUrl'];
  /** Whether to import installed packages by name. Vite's server takes a package by name and by path for two. */
  readonly namesPackages?: boolean;
}

export class Views {
  readonly compiler: Compiler;
  /** The folders from which emitted code has imported modules of the library and of packages. */
  private readonly compiled = new Set<string>();
  private readonly linker: Linker;
  private readonly sourceUrl: Linker['sourceUrl'];

  constructor(
    root: string,
    private readonly options: PluginOptions,
    { sourceUrl = (path) => path, namesPackages = false }: Naming = {},
  ) {
    this.sourceUrl = sourceUrl;
    this.linker = {
      source: (path, from) => `${specifier(path, from)}?module`,
      compiled: (path, from, bare) => {
        this.compiled.add(dirname(path));
        return namesPackages && bare && path.includes('/node_modules/') ? bare : specifier(path, from);
      },
      runtime: (from) => specifier(fileURLToPath(installedUrl('dist/runtime.js')), from),
      script: (name) => name,
      sourceUrl,
    };
    this.compiler = new Compiler(root, this.linker, options);
  }

  load(id: string): Loaded {
    const [, file, view] = VIEW.exec(id)!;
    if (view === 'module') return this.compiler.module(file!);
    const path = this.compiler.identify(file!);
    const outcome = this.compiler.entry(path);
    if (!outcome.result) return { ...outcome, result: undefined };
    const { facade, declarations, hasMain } = outcome.result;
    if (!view) {
      const notice = this.declare(path, declarations);
      return { ...outcome, result: this.generated(facade, `${path}.js`), notice };
    }
    if (view === 'main' && !hasMain) {
      const reporter = new Reporter();
      const place = startOf(portablePath(relative(this.compiler.root, path)));
      reporter.report('class/no-main', place, 'this file is imported with `?main`, and has no `Main` to start');
      return { ...outcome, result: undefined, diagnostics: reporter.diagnostics };
    }
    // A program's entry exports nothing, so that its bundle holds only what `Main` uses.
    const code = hasMain ? starter(this.linker, path) : `export * from ${JSON.stringify(`./${basename(path)}`)};\n`;
    return { ...outcome, result: this.generated(code, `${path}.${view}.js`) };
  }

  /** Whether a file is the compiled code of the library or of an Encore package, whose map most bundlers would not read. */
  isCompiled(id: string): boolean {
    const folder = dirname(portablePath(id));
    return id.endsWith('.js') && [folder, folder.replace(/\/std$/, '')].some((each) => this.compiled.has(each));
  }

  loadCompiled(path: string): Emitted | undefined {
    const text = readFileSync(path, 'utf8');
    const comment = /^\/\/# sourceMappingURL=(?:data:.*,(.*)|(.*))\n$/m.exec(text);
    if (!comment) return undefined;
    const [, inline, file] = comment;
    try {
      const json = inline ? Buffer.from(inline, 'base64') : readFileSync(resolve(dirname(path), file!));
      const map = JSON.parse(json.toString()) as { sources: string[] };
      map.sources = map.sources.map((source) => portablePath(resolve(dirname(path), source)));
      return { code: text.slice(0, comment.index), map: JSON.stringify(map) };
    } catch {
      // A package may have been published without its maps.
      return undefined;
    }
  }

  private declare(path: string, declarations: string): string | undefined {
    if (path.includes('/node_modules/') || !(this.options.types ?? isInTypeScriptProject(path))) return undefined;
    try {
      writeDeclarations(path, declarations);
      return undefined;
    } catch (error) {
      return `the types of ${basename(path)} were not written: ${(error as Error).message}`;
    }
  }

  /** Code with no Encore source maps to itself under a name of its own, or a bundler would take it for the file's text. */
  private generated(code: string, name: string): Emitted {
    const mappings = `AAAA${';AACA'.repeat(code.trimEnd().split('\n').length - 1)}`;
    const map = { version: 3, sources: [this.sourceUrl(name)], sourcesContent: [code], names: [], mappings };
    return { code, map: JSON.stringify(map) };
  }
}
