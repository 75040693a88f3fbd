/** From the name in an import to the file that it means. */
import type { Reporter } from '../diagnostics/diagnostic.ts';
import { suggestName } from '../diagnostics/fix.ts';
import { listOf } from '../diagnostics/wording.ts';
import type { Module } from '../resolve/module.ts';
import type * as Syntax from '../syntax/tree.ts';
import { folderOf, type Host, joinPath } from './host.ts';
import type { ImportTarget } from './interface.ts';
import { type Package, PACKAGE_FOLDER, packageNameOf, Packages } from './packages.ts';

export interface Location {
  readonly path: string;
  readonly name: string;
  /** If it is in a package, `path` is that of its interface file. */
  readonly package?: Package;
  /** In a package, the name of its files. */
  readonly stem?: string;
}

/** The module whose import is being resolved, with the places that the search starts from. */
export interface Importer {
  readonly module: Module;
  readonly package: Package | undefined;
  /** The folder of the entry file that led here. */
  readonly root: string;
}

export interface SearchOptions {
  /** More folders to look for modules in. */
  readonly include?: readonly string[];
  /**
   * For a file whose program is not known, the folders that its entry may be in. They are searched last, one by one.
   */
  readonly likelyRoots?: (path: string) => readonly string[];
}

export class Locator {
  private readonly packages: Packages;

  constructor(
    private readonly host: Host,
    private readonly options: SearchOptions,
    private readonly reporter: Reporter,
  ) {
    this.packages = new Packages(host);
  }

  locate({ name, isPackage }: Syntax.Import, importer: Importer): Location | undefined {
    return isPackage ? this.locatePackage(name, importer) : this.locateModule(name, importer);
  }

  /** The importing file's folder comes first, then the entry file's, the included ones, the project's, packages and the standard library. */
  private locateModule({ text, span }: Syntax.Name, { module, root, package: owner }: Importer): Location | undefined {
    const { host } = this;
    const parts = text.split('.');
    const near = folderOf(module.path);
    const inFolders = (folders: readonly string[]) => (): Location[] =>
      folders.flatMap((folder) => this.inFolder(folder, parts, text));
    const dependencies = (): Package[] => this.packages.dependencies(owner?.folder ?? near);
    const own = module.isStandard
      ? []
      : [[near], [root], this.options.include ?? [], this.packages.sourceFolders(root)];
    const tiers = [
      ...own.map(inFolders),
      () =>
        module.isStandard
          ? []
          : dependencies()
              .filter((each) => each.exports.includes(text))
              .map((each) => inPackage(each, text)),
      inFolders([host.standardLibrary]),
      ...(this.options.likelyRoots?.(module.path) ?? []).map((folder) => inFolders([folder])),
    ];
    for (const tier of tiers) {
      const found = [...new Map(tier().map((location) => [host.identify(location.path), location])).values()];
      if (found.length === 1) return found[0];
      if (found.length === 0) continue;
      const places = found.map((each) => each.package?.name ?? each.path);
      this.reporter.report(
        'module/ambiguous',
        span,
        `the module \`${text}\` is in more than one place: ${listOf(places)}`,
        {
          hint: found[0]!.package && `name the package: \`import "${places[0]}/${text}"\``,
        },
      );
      return undefined;
    }
    const keeper = dependencies().find((each) => this.holds(each, text));
    if (keeper) return this.refusePrivate(keeper, text, span);
    const prefix = parts.slice(0, -1);
    const siblings = [...own.flat(), host.standardLibrary].flatMap((folder) => [
      ...host.list(prefix.reduce(joinPath, folder)),
    ]);
    const names = siblings
      .filter((entry) => entry.endsWith('.enc'))
      .map((entry) => [...prefix, entry.slice(0, -4)].join('.'));
    const where = module.syntax.isInteractive ? 'in the current folder' : 'beside this file';
    const unbuilt = this.packages.unbuiltDependencies(near);
    const hint =
      unbuilt.length > 0
        ? `if it is in ${listOf(unbuilt, 'or')}, run \`encorec build\` in that project first`
        : `put \`${parts.join('/')}.enc\` ${where}, or name its folder with \`-I\``;
    const otherwise = this.packages.plugAndPlayHint(near);
    this.reporter.report(
      'module/not-found',
      span,
      `there is no module \`${text}\``,
      suggestName({ text, span }, [...names, ...dependencies().flatMap((each) => each.exports)]) ?? {
        hint: otherwise ? `${hint}; ${otherwise}` : hint,
      },
    );
    return undefined;
  }

  /** Looks for each part of a module's name in its folder's listing, so that case matters on every file system. */
  private inFolder(folder: string, parts: readonly string[], name: string): Location[] {
    let path = folder;
    for (const [index, part] of parts.entries()) {
      const entry = index === parts.length - 1 ? `${part}.enc` : part;
      if (!this.host.list(path).has(entry)) return [];
      path = joinPath(path, entry);
    }
    return [{ path, name }];
  }

  /** `"package"` or `"package/Module"`. */
  private locatePackage({ text, span }: Syntax.Name, { module, package: owner }: Importer): Location | undefined {
    const name = packageNameOf(text) ?? text;
    const wanted = text.slice(name.length + 1) || undefined;
    const from = owner?.folder ?? folderOf(module.path);
    const found = this.packages.find(name, from);
    if (typeof found !== 'object') {
      const [message, hint] =
        found === 'javascript'
          ? [`\`${name}\` is not an Encore package`, `import JavaScript with \`import js "${text}"\``]
          : found === 'unbuilt'
            ? [`the project \`${name}\` has not been built`, 'run `encorec build` in its folder']
            : [
                `the package \`${name}\` is not installed`,
                this.packages.plugAndPlayHint(from) ?? `run \`npm install ${name}\``,
              ];
      return void this.reporter.report('module/not-found', span, message, { hint });
    }
    const exported = wanted ?? found.exports[0] ?? '';
    if (found.exports.includes(exported) || !wanted) return inPackage(found, exported);
    if (this.holds(found, exported)) return this.refusePrivate(found, exported, span);
    this.reporter.report('module/not-found', span, `the package \`${name}\` has no module \`${exported}\``, {
      hint: `it exports ${listOf(found.exports)}`,
    });
    return undefined;
  }

  private holds({ folder }: Package, name: string): boolean {
    return this.host.list(joinPath(folder, PACKAGE_FOLDER)).has(`${name}.json`);
  }

  private refusePrivate({ name, exports }: Package, module: string, span: Syntax.Name['span']): undefined {
    this.reporter.report('module/private', span, `the module \`${module}\` is private to the package \`${name}\``, {
      hint: `it exports ${listOf(exports)}`,
    });
  }

  /** Where an interface file says that one of its imports led. */
  follow(target: ImportTarget, from: Package | undefined): Location | undefined {
    if (target.in === 'std')
      return {
        path: joinPath(this.host.standardLibrary, `${target.name.replaceAll('.', '/')}.enc`),
        name: target.name,
      };
    const found = from && (target.in === '.' ? from : this.packages.find(target.in.slice('npm:'.length), from.folder));
    if (typeof found !== 'object') return undefined;
    // An interface file names a module by its stem.
    const [name = target.name] = [...found.stems].find(([, stem]) => stem === target.name) ?? [];
    return inPackage(found, name, target.name);
  }
}

function inPackage(owner: Package, name: string, stem = owner.stems.get(name) ?? name): Location {
  return { path: joinPath(owner.folder, `${PACKAGE_FOLDER}/${stem}.json`), name, stem, package: owner };
}
