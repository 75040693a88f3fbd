/**
 * Gives Node the code of Encore files. Node 20 runs the hooks of `import` on another thread, and has none for the ES
 * modules that `require` loads. So each module has a URL in a temporary folder, which both threads work out alike: `import`
 * gets its text from a hook, `require` from a file that exists for the moment, and Node keeps one instance for each URL.
 */
import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire, type LoadFnOutput, type ResolveFnOutput } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { toData } from '../../diagnostics/diagnostic.ts';
import { CompileError } from '../api/api.ts';
import { installedUrl } from '../host/node-host.ts';
import { locateScript } from '../link/locate-script.ts';
import { withInlineMap } from '../link/source-maps.ts';
import { type CompiledModule, Compiler, type Linker } from './compiler.ts';
import { renderAll } from './problems.ts';
import { starter } from './starter.ts';

export interface LoaderSettings {
  readonly root: string;
  /** A real path that nobody else can guess. */
  readonly folder: string;
}

/** Whether to start the file's `Main`: always, if it has one, or never. */
type Role = 'main' | 'entry' | 'library';

export class NodeLoader {
  private readonly compiler: Compiler;
  private readonly prefix: string;
  private readonly texts = new Map<string, string>();
  private readonly linker: Linker = {
    source: (path) => this.urlOf(path, 'module'),
    compiled: (path) => pathToFileURL(path).href,
    runtime: () => installedUrl('dist/runtime.js').href,
    script: locateScript,
    sourceUrl: (path) => pathToFileURL(path).href,
  };
  private isEntryNext = false;
  private depth = 0;

  /** @param onRead Is given the URLs of the files that a compilation depends on. */
  constructor(
    private readonly settings: LoaderSettings,
    private readonly onRead?: (urls: string[]) => void,
  ) {
    this.compiler = new Compiler(settings.root, this.linker);
    this.prefix = `${pathToFileURL(settings.folder).href}/`;
  }

  /** For the hook `resolve`; `undefined` leaves it to the next one. */
  resolve(specifier: string, parentUrl: string | undefined): ResolveFnOutput | undefined {
    if (parentUrl === undefined) this.isEntryNext = specifier.endsWith('.enc');
    return specifier.startsWith(this.prefix) ? { url: specifier, format: 'module', shortCircuit: true } : undefined;
  }

  /** For the hook `load`. */
  load(url: string): LoadFnOutput | undefined {
    const source = this.texts.get(url) ?? this.forward(new URL(url));
    return source === undefined ? undefined : { format: 'module', source, shortCircuit: true };
  }

  private forward(url: URL): string | undefined {
    if (url.protocol !== 'file:' || !url.pathname.endsWith('.enc')) return undefined;
    const role = url.searchParams.has('main') ? 'main' : this.isEntryNext ? 'entry' : 'library';
    this.isEntryNext = false;
    const [first] = this.prepare(fileURLToPath(url), role);
    return `export * from ${JSON.stringify(first)};\n`;
  }

  require(path: string, isEntry: boolean): unknown {
    const urls = this.prepare(path, isEntry ? 'entry' : 'library');
    const { folder } = this.settings;
    // A module that is being loaded may require another Encore file, and then the folder is there already.
    const isOutermost = this.depth++ === 0;
    try {
      if (isOutermost) mkdirSync(folder, { mode: 0o700 });
      for (const url of urls) writeFileSync(new URL(url), this.texts.get(url)!);
      return createRequire(import.meta.url)(fileURLToPath(urls[0]!));
    } finally {
      if (--this.depth === 0) rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Compiles a file, and gives the URLs of all the modules that it needs. The first stands for the file. */
  private prepare(file: string, role: Role): string[] {
    const path = this.compiler.identify(file);
    const { result, diagnostics, files } = this.compiler.entry(path);
    this.onRead?.(files.map((each) => pathToFileURL(each).href));
    if (!result) {
      // The caller may try again once the file is mended.
      this.compiler.refresh();
      throw withoutFrames(new CompileError(`\n${renderAll(diagnostics)}\n`, diagnostics.map(toData)));
    }
    if (role === 'main' && !result.hasMain)
      throw withoutFrames(new Error(`${file} is imported with \`?main\`, and has no \`Main\` to start`));
    const add = (url: string, text: () => string): string => {
      if (!this.texts.has(url)) this.texts.set(url, text());
      return url;
    };
    return [
      role !== 'library' && result.hasMain
        ? add(this.urlOf(path, 'main'), () => starter(this.linker, path))
        : add(this.urlOf(path, 'facade'), () => result.facade),
      ...[...this.compiler.modulesFrom(path)].map(([each, compiled]) =>
        add(this.urlOf(each, 'module'), () => textOf(compiled)),
      ),
    ];
  }

  private urlOf(path: string, view: string): string {
    const hash = createHash('sha256').update(path).digest('hex').slice(0, 20);
    return pathToFileURL(join(this.settings.folder, `${hash}.${view}.mjs`)).href;
  }
}

/** A module gives its own warnings, so that they come once, whichever threads have compiled it. */
function textOf({ code, map, warnings }: CompiledModule): string {
  if (warnings.length === 0) return withInlineMap({ code, map });
  const text = JSON.stringify(`\n${renderAll(warnings)}`);
  return withInlineMap({
    code: `${code}import('node:process').then((p) => p.emitWarning(${text}, 'EncoreWarning'));\n`,
    map,
  });
}

/** Node prints an uncaught error's frames and properties, and those of the compiler would tell the user nothing. */
function withoutFrames(error: Error): Error {
  for (const key of Object.keys(error)) Object.defineProperty(error, key, { enumerable: false });
  error.stack = `${error.name}: ${error.message}`;
  return error;
}
