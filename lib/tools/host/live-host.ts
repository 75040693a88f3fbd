/** The file system for a tool that keeps running: it is read once, and then asked what has changed. */
import { readdirSync, statSync } from 'node:fs';
import { folderOf, type Host } from '../../driver/host.ts';
import { nodeHost } from './node-host.ts';

export interface Changes {
  /** The identities of the Encore sources that have another text, have come or have gone. */
  readonly edited: readonly string[];
  /** Whether an import may now lead to another file. */
  readonly hasMoved: boolean;
  /** Whether anything else that was used has changed: settings, packages, JavaScript, C or links. */
  readonly isOther: boolean;
}

interface Seen<T> {
  stamp: string | undefined;
  readonly value: T;
}

/** A file system's clock may tick this slowly, so a stamp that young says nothing of a second change. */
const TICK_MS = 2000;
const OTHER_INPUT = /\.([cm]?[jt]s|[ch])$|^(package\.json|node_modules)$/;

export class LiveHost {
  readonly host: Host;
  private readonly disk: Host;
  private readonly identities = new Map<string, string>();
  private readonly files = new Map<string, Seen<Uint8Array | Error | undefined>>();
  private readonly folders = new Map<string, Seen<ReadonlySet<string>>>();
  /** Those that listings have shown not to be links. */
  private readonly plainFiles = new Set<string>();
  private readonly buffers = new Map<string, string>();

  constructor(root = process.cwd()) {
    this.disk = nodeHost(root);
    this.host = {
      ...this.disk,
      read: (path) => this.read(this.identify(path)),
      list: (folder) => this.list(this.identify(folder)),
      identify: (path) => this.identify(path),
    };
  }

  private identify(path: string): string {
    let identity = this.identities.get(path);
    if (identity !== undefined) return identity;
    // Following a path's links takes a call to the system for each of its parts, which a folder's listing spares.
    const slash = path.lastIndexOf('/');
    const folder = slash > 0 ? this.identities.get(path.slice(0, slash)) : undefined;
    const guess = `${folder}${path.slice(slash)}`;
    identity = folder !== undefined && this.plainFiles.has(guess) ? guess : this.disk.identify(path);
    this.identities.set(path, identity).set(identity, identity);
    return identity;
  }

  private read(identity: string): Uint8Array | string | undefined {
    const buffer = this.buffers.get(identity);
    if (buffer !== undefined) return buffer;
    if (!this.files.has(identity)) this.files.set(identity, { stamp: stampOf(identity), value: this.load(identity) });
    const { value } = this.files.get(identity)!;
    if (value instanceof Error) throw value;
    return value;
  }

  private load(identity: string): Uint8Array | Error | undefined {
    try {
      return this.disk.read(identity) as Uint8Array | undefined;
    } catch (error) {
      return error as Error;
    }
  }

  private list(folder: string): ReadonlySet<string> {
    if (!this.folders.has(folder)) this.folders.set(folder, { stamp: stampOf(folder), value: this.namesIn(folder) });
    return this.folders.get(folder)!.value;
  }

  private namesIn(folder: string): Set<string> {
    const unsaved = [...this.buffers.keys()].filter((path) => path.startsWith(`${folder}/`));
    const names = unsaved.map((path) => path.slice(folder.length + 1).split('/', 1)[0]!);
    try {
      const entries = readdirSync(folder, { withFileTypes: true });
      for (const entry of entries) this.plainFiles[entry.isFile() ? 'add' : 'delete'](`${folder}/${entry.name}`);
      return new Set([...entries.map(({ name }) => name), ...names]);
    } catch {
      return new Set(names);
    }
  }

  /** Lets a text stand for a file, whether or not that exists, or with `undefined` goes back to the disk. */
  setBuffer(identity: string, text: string | undefined): Changes {
    const before = this.buffers.get(identity);
    if (text === undefined) this.buffers.delete(identity);
    else this.buffers.set(identity, text);
    if (before !== undefined && text !== undefined)
      return { edited: before === text ? [] : [identity], hasMoved: false, isOther: false };
    const saved = this.files.get(identity)?.value;
    const isAsSaved = saved instanceof Uint8Array && Buffer.from(text ?? before ?? '').equals(saved);
    let hasMoved = false;
    for (let path = identity; folderOf(path) !== path; path = folderOf(path)) {
      const seen = this.folders.get(folderOf(path));
      const value = seen && this.namesIn(folderOf(path));
      if (!value || differing(seen.value, value).length === 0) continue;
      this.folders.set(folderOf(path), { stamp: undefined, value });
      hasMoved = true;
    }
    return { edited: isAsSaved ? [] : [identity], hasMoved, isOther: false };
  }

  /** Takes in what has changed on the disk since the last call. */
  refresh(): Changes {
    const edited: string[] = [];
    let [hasMoved, isOther] = [false, false];
    const isUnchanged = (path: string, seen: Seen<unknown>): boolean => {
      const before = seen.stamp;
      seen.stamp = stampOf(path);
      return before !== undefined && before === seen.stamp;
    };
    for (const [identity, seen] of this.files) {
      if (isUnchanged(identity, seen)) continue;
      const value = this.load(identity);
      if (sameContent(value, seen.value)) continue;
      this.files.set(identity, { stamp: seen.stamp, value });
      if (this.buffers.has(identity)) continue;
      if (identity.endsWith('.enc')) edited.push(identity);
      else isOther = true;
    }
    for (const [folder, seen] of this.folders) {
      if (isUnchanged(folder, seen)) continue;
      const value = this.namesIn(folder);
      // Editors keep making and removing files of their own.
      const names = differing(seen.value, value).filter((name) => !/^\.|~$/.test(name));
      this.folders.set(folder, { stamp: seen.stamp, value });
      hasMoved ||= names.length > 0;
      isOther ||= names.some((name) => OTHER_INPUT.test(name) || folder.includes('/node_modules'));
      for (const name of names) isOther ||= this.hasBeenRelinked(`${folder}/${name}`);
    }
    if (isOther) this.identities.clear();
    return { edited, hasMoved, isOther };
  }

  private hasBeenRelinked(path: string): boolean {
    return (this.identities.get(path) ?? path) !== this.disk.identify(path);
  }
}

function stampOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return 'absent';
    return Date.now() - stats.ctimeMs < TICK_MS
      ? undefined
      : `${stats.ino} ${stats.size} ${stats.ctimeMs} ${stats.mtimeMs}`;
  } catch {
    return 'unreadable';
  }
}

function sameContent(a: Uint8Array | Error | undefined, b: Uint8Array | Error | undefined): boolean {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  return a instanceof Error && b instanceof Error ? a.message === b.message : a === b;
}

function differing(a: ReadonlySet<string>, b: ReadonlySet<string>): string[] {
  return [...[...a].filter((name) => !b.has(name)), ...[...b].filter((name) => !a.has(name))];
}
