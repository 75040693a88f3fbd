/** Reads one module, and finds where its imports lead. */
import { Reporter } from '../diagnostics/diagnostic.ts';
import { SourceFile, type Span } from '../diagnostics/source.ts';
import { methodImport } from '../resolve/library-methods.ts';
import type { Module } from '../resolve/module.ts';
import { decodeSource } from '../syntax/decode.ts';
import { parse } from '../syntax/parse.ts';
import type * as Syntax from '../syntax/tree.ts';
import { type Host, joinPath, readText } from './host.ts';
import { type Interface, INTERFACE_FORMAT, readInterface } from './interface.ts';
import { type Importer, type Location, Locator, type SearchOptions } from './locate.ts';

export interface ReadOptions extends SearchOptions {
  /** Whether the entry files are prose with blocks of code. */
  readonly literate?: boolean;
  /**
   * A source module's id, from its file's identity and a name that is free in this compilation. Code from separate
   * compilations that meets at run time needs ids that they agree on, and that differ from everybody else's.
   */
  readonly idOf?: (identity: string, stem: string) => string;
  /** The name of an entry's module, in place of its file's. */
  readonly nameOf?: (path: string) => string;
  /** The interface that a source file has given before, if that still holds, to be read in place of it. */
  readonly unchanged?: (identity: string) => string | undefined;
  /** Trees that stand for the files at these paths. */
  readonly parsed?: ReadonlyMap<string, Syntax.Module>;
}

const PRELUDE = ['Std', 'String', 'Exception'];

/** A module whose imports have yet to be filled in. */
export interface Opened extends Importer {
  readonly imports: Map<Syntax.Import, Module>;
  readonly stored: Interface | undefined;
}

export type WrittenImport = readonly [name: string, isPackage: boolean, isForMethods?: boolean];

export class ModuleReader {
  /** The stem of each module, by the identity of its file. */
  private readonly stems = new Map<string, string>();
  /** A package has files of these names beside its modules, and Node would take `package.json` for a manifest. */
  private readonly taken = new Set(['runtime', 'runtime-c', 'worker', 'launch', 'package']);
  private readonly standardPrefix: string;
  private readonly locator: Locator;

  constructor(
    private readonly host: Host,
    private readonly options: ReadOptions,
    private readonly reporter: Reporter,
  ) {
    this.standardPrefix = `${host.identify(host.standardLibrary)}/`;
    this.locator = new Locator(host, options, reporter);
  }

  get prelude(): Location[] {
    return PRELUDE.map((name) => this.standard(name));
  }

  standard(name: string): Location {
    return { path: joinPath(this.host.standardLibrary, `${name.replaceAll('.', '/')}.enc`), name };
  }

  entry(path: string): Location {
    return { path, name: this.options.nameOf?.(path) ?? path.replace(/^.*\/|\.[^./]*$/g, '') };
  }

  /** @param from The import that asks for the module. */
  read(location: Location, identity: string, root: string, from: Span | 'entry' | undefined): Opened | undefined {
    const { compiledLibrary } = this.host;
    const standardPath = identity.startsWith(this.standardPrefix)
      ? identity.slice(this.standardPrefix.length)
      : undefined;
    const isStandard = standardPath !== undefined;
    const name = standardPath?.replace(/\.enc$/, '').replaceAll('/', '.') ?? location.name;
    const isCompiled =
      location.package !== undefined || (isStandard && compiledLibrary !== undefined && from !== 'entry');
    const path = isCompiled && isStandard ? joinPath(compiledLibrary!, `${name}.json`) : location.path;
    const text = isCompiled ? (readText(this.host, path) ?? '') : this.options.unchanged?.(identity);
    const stored =
      text === undefined
        ? undefined
        : this.readStored(text, path, location, typeof from === 'object' ? from : undefined);
    const syntax =
      text !== undefined
        ? stored?.syntax
        : (this.options.parsed?.get(path) ??
          this.readSource(path, isStandard ? `std/${standardPath}` : path, from === 'entry'));
    if (!syntax) return undefined;
    const own =
      isStandard || isCompiled ? { stem: location.stem ?? name, id: `std:${name}` } : this.namesOf(identity, name);
    const { stem } = own;
    const id = stored?.file.id ?? own.id;
    const compiled = stored && {
      facts: stored.file.facts,
      implications: stored.file.implications,
      flows: stored.file.flows,
      package: location.package?.name,
    };
    const imports = new Map<Syntax.Import, Module>();
    const module: Module = { id, stem, name, path, syntax, isStandard, compiled, imports };
    return { module, imports, root, package: location.package, stored: isCompiled ? stored?.file : undefined };
  }

  private readSource(path: string, shownAs: string, isEntry: boolean): Syntax.Module | undefined {
    let content: Uint8Array | string | undefined;
    let reason = 'there is no such file';
    try {
      content = this.host.read(path);
    } catch (error) {
      reason = error instanceof Error ? error.message : String(error);
    }
    if (content === undefined)
      return void this.reporter.report('module/unreadable', startOf(shownAs), `cannot read ${shownAs}: ${reason}`);
    const file = decodeSource(shownAs, content, isEntry && this.options.literate === true, this.reporter);
    return file && parse(file, this.reporter);
  }

  private readStored(
    text: string,
    path: string,
    { package: owner }: Location,
    from = startOf(path),
  ): { file: Interface; syntax: Syntax.Module } | undefined {
    const name = owner?.name ?? 'encorec';
    const file =
      typeof owner?.format === 'number' && owner.format !== INTERFACE_FORMAT ? owner.format : readInterface(text);
    if (typeof file === 'number') {
      this.reporter.report(
        'module/package-format',
        from,
        `\`${name}\` has interface format ${file}, and this compiler reads format ${INTERFACE_FORMAT}`,
        {
          hint:
            file > INTERFACE_FORMAT
              ? 'upgrade the compiler: `npm install encorec@latest`'
              : `install a newer \`${name}\`, or build it again with this compiler`,
        },
      );
      return undefined;
    }
    const errors = new Reporter();
    const syntax = file && parse(new SourceFile(owner ? `${name}/${file.path}` : file.path, file.source), errors);
    if (file && syntax && errors.errorCount === 0) {
      const unwritten = (syntax.isClassic ? [] : file.imports.slice(syntax.imports.length)).map((each) =>
        methodImport(each.name, syntax),
      );
      return { file, syntax: { ...syntax, imports: [...syntax.imports, ...unwritten] } };
    }
    return void this.reporter.report('module/unreadable', from, `the interface file ${path} is missing or damaged`, {
      hint: `install \`${name}\` again`,
    });
  }

  /** A source module of which nothing is known but its imports. */
  skim({ path, name }: Location, identity: string, root: string, imports: readonly WrittenImport[]): Opened {
    const span = startOf(path);
    const syntax: Syntax.Module = {
      file: span.file,
      name: undefined,
      exports: undefined,
      imports: imports.map(([text, isPackage]) => {
        return {
          name: { text, span },
          isPackage,
          qualified: false,
          only: undefined,
          hiding: [],
          alias: undefined,
          span,
        };
      }),
      embeds: [],
      declarations: [],
      comments: [],
      lostNames: new Set(),
    };
    const followed = new Map<Syntax.Import, Module>();
    const module = {
      ...this.namesOf(identity, name),
      name,
      path,
      syntax,
      isStandard: false,
      compiled: undefined,
      imports: followed,
    };
    return { module, imports: followed, root, package: undefined, stored: undefined };
  }

  private namesOf(identity: string, name: string): Pick<Module, 'id' | 'stem'> {
    const stem = this.stemOf(identity, name);
    return { id: this.options.idOf?.(identity, stem) ?? stem, stem };
  }

  private stemOf(identity: string, name: string): string {
    const known = this.stems.get(identity);
    if (known) return known;
    const stem = claimStem(name, this.taken);
    this.stems.set(identity, stem);
    return stem;
  }

  /** Where one of a module's imports leads, if to an Encore module. */
  locate(importer: Opened, syntax: Syntax.Import, index: number): Location | undefined {
    if (syntax.isJavaScript) return undefined;
    if (syntax.isForMethods) return this.standard(syntax.name.text);
    return importer.stored ? this.follow(importer, index, syntax) : this.locator.locate(syntax, importer);
  }

  private follow({ stored, package: owner }: Opened, index: number, { name }: Syntax.Import): Location | undefined {
    const target = stored!.imports[index];
    const location = target && this.locator.follow(target, owner);
    if (!location)
      this.reporter.report(
        'module/not-found',
        name.span,
        `\`${owner?.name}\` needs \`${name.text}\`, which is not installed`,
        { hint: 'run `npm install`' },
      );
    return location;
  }

  checkName({ syntax: { name } }: Module, imported: Syntax.Name): void {
    const [declared, wanted] = [name, imported].map((each) => each?.text.split('.').at(-1));
    if (!name || declared === wanted) return;
    this.reporter.report(
      'module/wrong-name',
      imported.span,
      `the file of \`${imported.text}\` calls itself \`${name.text}\``,
      {
        notes: [{ span: name.span, text: 'named here' }],
        hint: `write \`module ${wanted}\` there, or rename the file`,
      },
    );
  }
}

/** A module's name, with only the characters that are safe in a file's name and in a specifier. */
export function plainName(name: string): string {
  return name.replace(/[^\p{L}\p{N}._-]/gu, '_').replace(/^(\.|$)/, '_$1');
}

/** Stems name files, so they must differ even where case is ignored. `taken` has them in lower case. */
export function claimStem(name: string, taken: Set<string>): string {
  const base = plainName(name);
  let stem = base;
  for (let n = 2; taken.has(stem.toLowerCase()); n++) stem = `${base}-${n}`;
  taken.add(stem.toLowerCase());
  return stem;
}

export function startOf(path: string): Span {
  return { file: new SourceFile(path, ''), start: 0, end: 0 };
}
