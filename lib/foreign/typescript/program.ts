/** A TypeScript program that imports what the Encore modules do, read through the compiler's host. */
import type TS from 'typescript';
import { folderOf } from '../../diagnostics/paths.ts';
import { GLOBALS } from '../../types/javascript/script.ts';

/** The TypeScript library and its files. The tools supply them, since the compiler itself has no file access. */
export interface Toolkit {
  readonly ts: typeof TS;
  /** The folder of TypeScript's own declarations. */
  readonly libraries: string;
  /** The parts of the language beyond ES2023 that the running engine has, by TypeScript's names for them. */
  readonly features: readonly string[];
  /** The compiler's copy of `@types/node`, for a project that has none. */
  readonly nodeTypes: string | undefined;
  /** The names of Node's modules, each with `node:` before it and, where that is allowed, without. */
  readonly builtins: ReadonlySet<string>;
  /** The files that earlier programs have parsed. */
  readonly parsed: Map<string, TS.SourceFile>;
}

export interface Files {
  read(path: string): string | undefined;
  list(folder: string): ReadonlySet<string>;
  identify(path: string): string;
}

/** An import, and the absolute folder that it is looked for from. */
export interface Request {
  readonly folder: string;
  readonly specifier: string;
}

export function exists(files: Files, path: string): boolean {
  return files.list(folderOf(path)).has(path.slice(path.lastIndexOf('/') + 1));
}

/** Finds a package in the `node_modules` of a folder or its ancestors, as Node does. */
export function findPackage(files: Files, name: string, from: string): string | undefined {
  for (let folder = from; ; folder = folderOf(folder)) {
    const path = `${folder.replace(/\/$/, '')}/node_modules/${name}`;
    if (files.list(path).size > 0) return path;
    if (folderOf(folder) === folder) return undefined;
  }
}

export class Declarations {
  readonly program: TS.Program;
  private readonly host: TS.CompilerHost;
  private readonly roots: string[];

  constructor(
    private readonly toolkit: Toolkit,
    files: Files,
    private readonly requests: readonly Request[],
  ) {
    const { ts, libraries, parsed, builtins } = toolkit;
    this.roots = requests.map(({ folder }, index) => `${folder.replace(/\/$/, '')}/encore import ${index}.mts`);
    const rootText = (path: string): string | undefined => {
      const specifier = requests[this.roots.indexOf(path)]?.specifier;
      return specifier === GLOBALS ? '' : specifier && `import * as all from ${JSON.stringify(specifier)};`;
    };
    this.host = {
      // Doc comments are read from the text, and only when they are asked for.
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
      getSourceFile(path, options) {
        const root = rootText(path);
        if (root !== undefined) return ts.createSourceFile(path, root, options);
        const text = files.read(path);
        if (text === undefined) return undefined;
        const key = `${typeof options === 'object' && options.impliedNodeFormat} ${path}`;
        if (parsed.get(key)?.text !== text) parsed.set(key, ts.createSourceFile(path, text, options));
        return parsed.get(key);
      },
      readFile: (path) => files.read(path),
      fileExists: (path) => exists(files, path) && files.list(path).size === 0,
      directoryExists: (path) => files.list(path).size > 0,
      realpath: (path) => files.identify(path),
      getDefaultLibFileName: () => `${libraries}/lib.d.ts`,
      getCurrentDirectory: () => files.identify('.'),
      getCanonicalFileName: (path) => path,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      writeFile: () => undefined,
    };
    const hasGlobals = requests.some(({ specifier }) => specifier === GLOBALS);
    const nodeTypes =
      requests.map(({ folder }) => findPackage(files, '@types/node', folder)).find(Boolean) ?? toolkit.nodeTypes;
    const create = (withNode: boolean): TS.Program =>
      ts.createProgram({
        rootNames: this.roots,
        host: this.host,
        options: {
          module: ts.ModuleKind.NodeNext,
          // Node sets this condition, and TypeScript does not.
          customConditions: ['module-sync'],
          target: ts.ScriptTarget.ES2023,
          lib: ['es2023', ...toolkit.features, ...(hasGlobals ? ['dom'] : [])].map((name) => `lib.${name}.d.ts`),
          types: withNode ? ['node'] : [],
          typeRoots: nodeTypes ? [folderOf(nodeTypes)] : [],
          strict: true,
          noUncheckedIndexedAccess: true,
          allowJs: true,
          noEmit: true,
        },
      });
    // Node's types take as long to read as a large package's, so they are left out unless something mentions them.
    const isNeeded = hasGlobals || requests.some(({ specifier }) => builtins.has(specifier));
    const program = create(isNeeded);
    const mentionsNode = (file: TS.SourceFile): boolean =>
      !program.isSourceFileDefaultLibrary(file) && NODE_NAMES.test(file.text);
    this.program = !isNeeded && program.getSourceFiles().some(mentionsNode) ? create(true) : program;
  }

  /** The specifier in the program's own import of a module, if it has that import. */
  specifierOf({ folder, specifier }: Request): TS.StringLiteral | undefined {
    const index = this.requests.findIndex((each) => each.folder === folder && each.specifier === specifier);
    const [statement] = this.program.getSourceFile(this.roots[index] ?? '')?.statements ?? [];
    return (statement as TS.ImportDeclaration | undefined)?.moduleSpecifier as TS.StringLiteral | undefined;
  }

  has({ folder, specifier }: Request): boolean {
    return this.requests.some((each) => each.folder === folder && each.specifier === specifier);
  }

  /** The file that an import leads to, whether or not it has types. */
  resolve({ folder, specifier }: Request): TS.ResolvedModuleFull | undefined {
    const { ts } = this.toolkit;
    const options = this.program.getCompilerOptions();
    return ts.resolveModuleName(
      specifier,
      `${folder}/index.mts`,
      options,
      this.host,
      undefined,
      undefined,
      ts.ModuleKind.ESNext,
    ).resolvedModule;
  }
}

/** An import of one of Node's commonest modules, or one of the global types that it shares with browsers or has alone. */
const NODE_NAMES =
  /(?:from|import\(|require\()\s*['"](?:node:|(?:fs|https?|http2|net|tls|stream|events|buffer|url|crypto|zlib|child_process|worker_threads)['"/])|^[^*\n]*[:|<(] ?(?:NodeJS\.|(?:Buffer|AbortSignal|URL|URLSearchParams|Request|Response|Headers|Blob|ReadableStream)\b)/m;
