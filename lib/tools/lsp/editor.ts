/** What the server knows: the editor's folders and buffers, and the checked state of the files. */
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Location } from 'vscode-languageserver';
import type { Span } from '../../diagnostics/source.ts';
import type { Changes } from '../../driver/changes.ts';
import { folderOf, type Host, joinPath, readText } from '../../driver/host.ts';
import { Packages } from '../../driver/packages.ts';
import { type Check, Workspace } from '../../driver/workspace/workspace.ts';
import { FileTracker } from '../host/file-tracker.ts';
import { portablePath } from '../host/node-host.ts';
import { Copies, sourcesIn } from './files.ts';
import { Mentions } from './mentions.ts';
import { type Place, rangeOf } from './places.ts';

const isIn = (folder: string, path: string): boolean => path.startsWith(joinPath(folder, ''));

/** Every path here is a file's identity. */
export class Editor {
  /** The URI that each open file has in the editor. */
  readonly open = new Map<string, string>();
  private readonly tracker = new FileTracker();
  private readonly standardLibrary = this.host.identify(this.host.standardLibrary);
  /** The editor's name for each of its folders, which may lead through a link. */
  private readonly folders = new Map<string, string>();
  private readonly unnamed = new Map<string, string>();
  private readonly copies = new Copies();
  private readonly mentions = new WeakMap<Check, Mentions>();
  /** The standard library's own files are checked apart, since all others see it compiled. */
  private workspaces: { user?: Workspace; library?: Workspace } = {};

  constructor(private readonly include: readonly string[]) {}

  get host(): Host {
    return this.tracker.host;
  }

  setFolder(uri: string, isOpen: boolean): void {
    const path = localPath(uri);
    if (path === undefined) return;
    if (isOpen) this.folders.set(this.host.identify(path), path);
    else this.folders.delete(this.host.identify(path));
    this.workspaces = {};
  }

  /** A buffer that is no file imports as if it were in the first folder. */
  pathOf(uri: string): string {
    const path = localPath(uri);
    if (path !== undefined) return this.host.identify(path);
    const [folder = this.host.identify('.')] = this.folders.keys();
    if (!this.unnamed.has(uri)) this.unnamed.set(uri, joinPath(folder, `unsaved ${this.unnamed.size + 1}.enc`));
    return this.unnamed.get(uri)!;
  }

  uriOf(path: string): string {
    const [real = '', named = ''] = [...this.folders].find(([folder]) => isIn(folder, path)) ?? [];
    return this.open.get(path) ?? pathToFileURL(named + path.slice(real.length)).href;
  }

  setBuffer(uri: string, text: string | undefined): string {
    const path = this.pathOf(uri);
    if (text === undefined) this.open.delete(path);
    else this.open.set(path, uri);
    this.apply(this.tracker.setBuffer(path, text));
    return path;
  }

  /** Looks at the disk again, and tells whether anything has changed. */
  refresh(): boolean {
    const changes = this.tracker.refresh();
    this.apply(changes);
    return changes.isOther || changes.hasMoved || changes.edited.length > 0;
  }

  private apply({ edited, hasMoved, isOther }: Changes): void {
    if (isOther) this.workspaces = {};
    for (const workspace of Object.values(this.workspaces)) {
      for (const path of edited) workspace.edited(path);
      if (hasMoved) workspace.moved();
    }
  }

  workspaceOf(path: string): Workspace {
    return isIn(this.standardLibrary, path)
      ? (this.workspaces.library ??= this.newWorkspace({ ...this.host, compiledLibrary: undefined }))
      : (this.workspaces.user ??= this.newWorkspace(this.host));
  }

  newWorkspace(host: Host): Workspace {
    return new Workspace(host, { include: this.include, likelyRoots: (path) => this.foldersAbove(path) });
  }

  /** Up to the editor's folder that holds the file. */
  private foldersAbove(path: string): string[] {
    const above: string[] = [];
    const top = [...this.folders.keys()].find((folder) => isIn(folder, path));
    // A root is compared with its slash, since a drive's is written both with and without one.
    for (let folder = folderOf(path); top && !isIn(folder, joinPath(top, '')); above.push(folder))
      folder = folderOf(folder);
    return above;
  }

  /** Where a file's imports are looked for, apart from packages and the standard library. */
  searchFolders(path: string): string[] {
    const own = folderOf(path);
    const folders = [own, ...this.include, ...new Packages(this.host).sourceFolders(own)];
    return [...new Set(folders.map((folder) => this.host.identify(folder)))];
  }

  mentionsIn(path: string): Mentions | undefined {
    const workspace = this.workspaceOf(path);
    const check = workspace.checkOf(path);
    if (!check?.checked) return undefined;
    if (!this.mentions.has(check))
      this.mentions.set(check, new Mentions(check.checked.module.syntax.file).collect(workspace, path));
    return this.mentions.get(check);
  }

  /** An interface file keeps its source's lines and columns. */
  placeOf(span: Span, workspace: Workspace): Place {
    const module = workspace.moduleIn(span);
    const path = !module
      ? span.file.path
      : !module.compiled
        ? module.path
        : module.isStandard
          ? joinPath(this.standardLibrary, `${module.name.replaceAll('.', '/')}.enc`)
          : this.copies.pathOf(module);
    return { path: this.host.identify(path), range: rangeOf(workspace.current(span)) };
  }

  locationOf({ path, range }: Place): Location {
    return { uri: this.uriOf(path), range };
  }

  isCopy(path: string): boolean {
    return this.copies.has(path);
  }

  /** Whether a file is the user's to change. */
  isOwn(path: string): boolean {
    const isLibrary =
      isIn(this.standardLibrary, path) && ![...this.folders.keys()].some((folder) => isIn(folder, path));
    return path.endsWith('.enc') && !isLibrary && !path.includes('/node_modules/') && !this.isCopy(path);
  }

  private sourceFolders(): string[] {
    const packages = new Packages(this.host);
    const starts = new Set([
      ...this.folders.keys(),
      ...[...this.open.keys()].filter((path) => this.isOwn(path)).map(folderOf),
    ]);
    return [...starts].flatMap((folder) => packages.sourceFolders(folder)).map((folder) => this.host.identify(folder));
  }

  /** The sources of the projects that are open, and all that the open files import. */
  projectFiles(): string[] {
    const imported = [...this.open.keys()].flatMap((path) => this.workspaceOf(path).reachedFrom(path));
    const found = sourcesIn(this.sourceFolders()).paths;
    for (const folder of new Set(found.map(folderOf))) this.tracker.watch(folder);
    const paths = [...imported.flatMap(({ path, compiled }) => (compiled ? [] : path)), ...found];
    return [...new Set(paths.map((path) => this.host.identify(path)))].filter((path) => this.isOwn(path));
  }

  /** All the files that the editor is concerned with. */
  allFiles(): { paths: string[]; isComplete: boolean } {
    const open = [...this.open.keys()].filter((path) => !this.isCopy(path));
    const loose = open.filter(
      (path) => this.isOwn(path) && ![...this.folders.keys()].some((folder) => isIn(folder, path)),
    );
    const include = this.include.map((folder) => this.host.identify(folder));
    const { paths, isComplete } = sourcesIn([...this.folders.keys(), ...loose.map(folderOf), ...include]);
    const all = [...open, ...this.projectFiles(), ...paths.map((path) => this.host.identify(path))];
    return { paths: [...new Set(all)], isComplete };
  }

  /** Whether a file's text has a word, in any meaning. */
  mayMention(path: string, word: string): boolean {
    const text = readText(this.host, path);
    // A zero byte shows UTF-16, which only the compiler decodes.
    return text !== undefined && (text.includes(word) || text.includes('\0'));
  }
}

function localPath(uri: string): string | undefined {
  try {
    return portablePath(fileURLToPath(uri));
  } catch {
    return undefined;
  }
}
