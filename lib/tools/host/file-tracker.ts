/**
 * The file system for a tool that keeps running. It records which files were read, which names were looked for and which
 * folders were listed, and later tells which of those answers have changed.
 */
import { readdirSync, readlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Changes, TrackedFiles } from '../../driver/changes.ts';
import { folderOf, type Host, joinPath } from '../../driver/host.ts';
import { hashOf } from './cache.ts';
import { diskHost, portablePath } from './node-host.ts';
import { withPlugAndPlay } from './plug-and-play.ts';
import { settledStampOf } from './stamps.ts';

/** What one piece of work has asked for, as real paths. */
export interface Inputs {
  readonly read: Set<string>;
  /** The paths that were looked for and not found. */
  readonly missing: Set<string>;
}

type Content = Uint8Array | Error | undefined;

interface File {
  stamp: string | undefined;
  readonly content: Content;
  version?: string;
}

/** By name: `file`, `other`, or for a symbolic link, `LINK` and its target. */
type Entries = ReadonlyMap<string, string>;

const LINK = '-> ';
const OTHER_INPUT = /\.([cm]?[jt]s|[ch])$|^(package\.json|node_modules)$/;
/** Editors keep making and removing files of their own. */
const TEMPORARY = /^\.|~$/;

export class FileTracker implements TrackedFiles {
  readonly host: Host;
  private readonly disk: Host;
  private readonly identities = new Map<string, string>();
  /** The paths that lead through a symbolic link, which may get another target. */
  private readonly linked = new Set<string>();
  private readonly files = new Map<string, File>();
  private readonly folders = new Map<string, Folder>();
  private readonly buffers = new Map<string, string>();
  private inputs: Inputs | undefined;

  constructor(private readonly root = process.cwd()) {
    this.disk = diskHost(root);
    this.host = withPlugAndPlay(root, {
      ...this.disk,
      read: (path) => this.read(this.identify(path)),
      list: (folder) => this.folderAt(this.identify(folder)).listing,
      identify: (path) => this.identify(path),
    });
  }

  /** Does some work, and adds to `inputs` what that asks of `host`. */
  record<T>(inputs: Inputs, work: () => T): T {
    this.inputs = inputs;
    try {
      return work();
    } finally {
      this.inputs = undefined;
    }
  }

  /** From now on, any name that comes or goes in the folder is a change. */
  watch(folder: string): void {
    this.folderAt(this.identify(folder)).isEnumerated = true;
  }

  versionOf(path: string): string | undefined {
    const identity = this.identify(path);
    if (this.buffers.has(identity)) return hashOf(this.buffers.get(identity)!);
    const file = this.fileAt(identity);
    return file.content instanceof Uint8Array ? (file.version ??= hashOf(file.content)) : undefined;
  }

  private identify(path: string): string {
    let identity = this.identities.get(path);
    if (identity !== undefined) return identity;
    // Resolving links takes a system call for each part of a path. A listing may show that there are none to resolve.
    const slash = path.lastIndexOf('/');
    const folder = slash > 0 ? this.identities.get(folderOf(path)) : undefined;
    const name = path.slice(slash + 1);
    const isPlainFile = folder !== undefined && this.folders.get(folder)?.entries.get(name) === 'file';
    identity = isPlainFile ? joinPath(folder, name) : this.disk.identify(path);
    if (identity !== portablePath(resolve(this.root, path))) this.linked.add(path);
    this.identities.set(path, identity).set(identity, identity);
    return identity;
  }

  private read(identity: string): Uint8Array | string | undefined {
    const content = this.buffers.get(identity) ?? this.fileAt(identity).content;
    if (content instanceof Error) throw content;
    if (content !== undefined) this.inputs?.read.add(identity);
    return content;
  }

  private fileAt(identity: string): File {
    if (!this.files.has(identity))
      this.files.set(identity, { stamp: settledStampOf(identity), content: this.load(identity) });
    return this.files.get(identity)!;
  }

  private load(identity: string): Content {
    try {
      return this.disk.read(identity) as Uint8Array | undefined;
    } catch (error) {
      return error as Error;
    }
  }

  private folderAt(path: string): Folder {
    if (!this.folders.has(path)) {
      const onMissing = (name: string): void => void this.inputs?.missing.add(joinPath(path, name));
      this.folders.set(path, new Folder(settledStampOf(path), this.entriesOf(path), onMissing));
    }
    return this.folders.get(path)!;
  }

  private entriesOf(folder: string): Entries {
    const entries = new Map<string, string>();
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const kind = entry.isFile() ? 'file' : 'other';
        entries.set(entry.name, entry.isSymbolicLink() ? LINK + targetOf(joinPath(folder, entry.name)) : kind);
      }
    } catch {
      // A folder that is missing or unreadable has only the unsaved files.
    }
    const prefix = joinPath(folder, '');
    for (const path of this.buffers.keys()) {
      const name = path.startsWith(prefix) && path.slice(prefix.length).split('/', 1)[0]!;
      if (name && !entries.has(name)) entries.set(name, 'other');
    }
    return entries;
  }

  /** Lets an editor's text stand for a file, whether or not that exists, or with `undefined` goes back to the disk. */
  setBuffer(identity: string, text: string | undefined): Changes {
    const before = this.buffers.get(identity);
    if (text === undefined) this.buffers.delete(identity);
    else this.buffers.set(identity, text);
    if (before !== undefined && text !== undefined)
      return { edited: before === text ? [] : [identity], hasMoved: false, isOther: false };
    const saved = this.files.get(identity)?.content;
    const isAsSaved = saved instanceof Uint8Array && Buffer.from(text ?? before ?? '').equals(saved);
    let hasMoved = false;
    for (let path = identity; folderOf(path) !== path; path = folderOf(path))
      if (this.folders.get(folderOf(path))?.update(this.entriesOf(folderOf(path))).length) hasMoved = true;
    return { edited: isAsSaved ? [] : [identity], hasMoved, isOther: false };
  }

  refresh(): Changes {
    const edited: string[] = [];
    let [hasMoved, isOther] = [false, false];
    for (const [identity, file] of this.files) {
      if (!restamp(identity, file)) continue;
      const content = this.load(identity);
      if (isSameContent(content, file.content)) continue;
      this.files.set(identity, { stamp: file.stamp, content });
      if (this.buffers.has(identity)) continue;
      if (identity.endsWith('.enc')) edited.push(identity);
      else isOther = true;
    }
    for (const [path, folder] of this.folders) {
      if (!restamp(path, folder)) continue;
      for (const { name, isLink } of folder.update(this.entriesOf(path))) {
        hasMoved = true;
        isOther ||= isLink || OTHER_INPUT.test(name) || path.includes('/node_modules');
      }
    }
    isOther ||= [...this.linked].some((path) => this.disk.identify(path) !== this.identities.get(path));
    if (isOther) {
      this.identities.clear();
      this.linked.clear();
    }
    return { edited, hasMoved, isOther };
  }
}

/** A folder's entries, and which of them anybody has asked about. Other names may come and go without any effect. */
class Folder {
  listing: Listing;
  readonly lookedFor = new Set<string>();
  isEnumerated = false;

  constructor(
    public stamp: string | undefined,
    public entries: Entries,
    readonly onMissing: (name: string) => void,
  ) {
    this.listing = new Listing(this);
  }

  /** Takes in the present entries, and gives the differences that could change an earlier answer. */
  update(entries: Entries): { name: string; isLink: boolean }[] {
    const before = this.entries;
    this.entries = entries;
    this.listing = new Listing(this);
    // Whether a listing is empty tells callers whether the folder exists.
    const countsAll = this.isEnumerated || before.size === 0 || entries.size === 0;
    return [...new Set([...before.keys(), ...entries.keys()])].flatMap((name) => {
      const [old, now] = [before.get(name), entries.get(name)];
      const isLink = [old, now].some((kind) => kind?.startsWith(LINK));
      const differs = isLink ? old !== now : old === undefined || now === undefined;
      const matters = this.lookedFor.has(name) || ((countsAll || isLink) && !TEMPORARY.test(name));
      return differs && matters ? [{ name, isLink }] : [];
    });
  }
}

/** The names in a folder, as a set that tells the folder how it is used. */
class Listing extends Set<string> {
  constructor(private readonly folder: Folder) {
    super(folder.entries.keys());
  }

  override has(name: string): boolean {
    this.folder.lookedFor.add(name);
    if (!super.has(name)) this.folder.onMissing(name);
    return super.has(name);
  }

  override [Symbol.iterator](): SetIterator<string> {
    this.folder.isEnumerated = true;
    return super[Symbol.iterator]();
  }
}

/** Renews a stamp, and tells whether the file or folder may have changed. */
function restamp(path: string, seen: { stamp: string | undefined }): boolean {
  const before = seen.stamp;
  seen.stamp = settledStampOf(path);
  return before === undefined || before !== seen.stamp;
}

function targetOf(link: string): string {
  try {
    return readlinkSync(link);
  } catch {
    return '';
  }
}

function isSameContent(a: Content, b: Content): boolean {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  return a instanceof Error && b instanceof Error ? a.message === b.message : a === b;
}
