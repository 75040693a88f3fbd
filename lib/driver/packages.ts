/** Encore packages that npm has installed. */
import { folderOf, type Host, joinPath, readText, resolvePath } from './host.ts';
import { isRecord, isTexts, parseRecord } from './json.ts';

/** The folder of a built package that holds its modules, their interfaces and the runtime. */
export const PACKAGE_FOLDER = 'encore';
/** The field of a built package's `package.json` that describes it. */
export const PACKAGE_FIELD = 'encorePackage';

/** Where a project's package goes, unless its settings say otherwise. */
export const DEFAULT_OUT_DIR = 'dist';

type Manifest = Readonly<Record<string, unknown>>;

export interface Package {
  /** As it is imported. */
  readonly name: string;
  readonly folder: string;
  readonly format: unknown;
  /** The modules that it exports; the first is the one that its bare name stands for. */
  readonly exports: readonly string[];
  /** The stems of the exported modules whose files do not have their names. */
  readonly stems: ReadonlyMap<string, string>;
}

/** A project that is linked by its root, as in a workspace. Its package is in its output folder. */
export interface LinkedProject {
  readonly name: string;
  readonly root: string;
  /** As its settings have it. */
  readonly outDir: string;
  readonly manifest: Manifest;
}

/** The package in a bare specifier: `@scope/name` in `@scope/name/part`. */
export function packageNameOf(specifier: string): string | undefined {
  return /^(?:@[^/]+\/)?[^/.#:@][^/:]*(?=\/|$)/.exec(specifier)?.[0];
}

export class Packages {
  private readonly manifests = new Map<string, Manifest | undefined>();

  constructor(private readonly host: Host) {}

  private manifest(folder: string): Manifest | undefined {
    if (!this.manifests.has(folder))
      this.manifests.set(folder, parseRecord(readText(this.host, joinPath(folder, 'package.json')) ?? ''));
    return this.manifests.get(folder);
  }

  private *upwards(from: string): Generator<string> {
    let folder = this.host.identify(from);
    for (yield folder; folderOf(folder) !== folder && folderOf(folder) !== '.'; yield folder) folder = folderOf(folder);
  }

  /** As Node would find it. `'javascript'` is a package that is not made from Encore, and `'unbuilt'` a linked project. */
  find(name: string, from: string): Package | 'javascript' | 'unbuilt' | undefined {
    const project = this.linkedProject(name, from);
    const folder = project ? resolvePath(project.root, project.outDir) : this.folderOf(name, from);
    if (folder === undefined) return undefined;
    const field = this.manifest(folder)?.[PACKAGE_FIELD];
    if (!isRecord(field)) return project ? 'unbuilt' : 'javascript';
    const stems = Object.entries(isRecord(field.stems) ? field.stems : {});
    return {
      name,
      folder: this.host.identify(folder),
      format: field.format,
      exports: isTexts(field.exports) ? field.exports : [],
      stems: new Map(stems.filter((pair): pair is [string, string] => typeof pair[1] === 'string')),
    };
  }

  linkedProject(name: string, from: string): LinkedProject | undefined {
    const folder = this.folderOf(name, from);
    const manifest = folder === undefined ? undefined : this.manifest(folder);
    if (!isRecord(manifest?.encore) || typeof manifest.encore.entry !== 'string') return undefined;
    const { outDir } = manifest.encore;
    const root = this.host.identify(folder!);
    return { name, root, outDir: typeof outDir === 'string' ? outDir : DEFAULT_OUT_DIR, manifest };
  }

  /** The `package.json` of an installed package. */
  manifestOf(name: string, from: string): Manifest | undefined {
    const folder = this.folderOf(name, from);
    return folder === undefined ? undefined : this.manifest(folder);
  }

  /** Why a package may not have been found, in a project that Yarn has installed without `node_modules`. */
  plugAndPlayHint(from: string): string | undefined {
    return [...this.upwards(from)].some((folder) => this.host.list(folder).has('.pnp.cjs'))
      ? "this project uses Yarn Plug'n'Play: add the package with `yarn add`, and start the compiler through `yarn`"
      : undefined;
  }

  private folderOf(name: string, from: string): string | undefined {
    return [...this.upwards(from)]
      .map((ancestor) => joinPath(ancestor, `node_modules/${name}`))
      .find((folder) => this.manifest(folder));
  }

  /** The source folders that the settings in the nearest `package.json` name, as paths that start with `from`. */
  sourceFolders(from: string): string[] {
    let root = from;
    for (const ancestor of this.upwards(from)) {
      const manifest = this.manifest(ancestor);
      if (!manifest) {
        root = /(^|\/)\.\.?$/.test(root) ? joinPath(root, '..') : folderOf(root);
        continue;
      }
      const { entry, include } = isRecord(manifest.encore) ? manifest.encore : {};
      // A link on the way makes the parent of a path another folder.
      const base = this.host.identify(root) === ancestor ? root : ancestor;
      return [...(typeof entry === 'string' ? [folderOf(entry)] : []), ...(isTexts(include) ? include : [])].map(
        (folder) => resolvePath(base, folder.replace(/^\.\/(?=.)|(?<=[^:])\/$/g, '')),
      );
    }
    return [];
  }

  /** The Encore packages that the nearest `package.json` depends on. */
  dependencies(from: string): Package[] {
    return this.declared(from)
      .map(([name, folder]) => this.find(name, folder))
      .filter((found) => typeof found === 'object');
  }

  /** The linked projects that it depends on, and that have no package yet. */
  unbuiltDependencies(from: string): string[] {
    return this.declared(from).flatMap(([name, folder]) => (this.find(name, folder) === 'unbuilt' ? name : []));
  }

  private declared(from: string): [name: string, folder: string][] {
    for (const ancestor of this.upwards(from)) {
      const manifest = this.manifest(ancestor);
      if (!manifest) continue;
      const names = ['dependencies', 'peerDependencies', 'devDependencies'].flatMap((key) =>
        isRecord(manifest[key]) ? Object.keys(manifest[key]) : [],
      );
      return [...new Set(names)].map((name) => [name, ancestor]);
    }
    return [];
  }
}
