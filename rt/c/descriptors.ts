/** C's open files and its working folder. */
import type { PathLike } from 'node:fs';
import { Channel } from './channel.ts';
import { fail } from './errors.ts';
import { fs, isTerminal, nodeOf, pathOfDescriptor } from './platform.ts';
import type { Memory } from './wasm.ts';

/** The flags of `open`, as wasi-libc numbers them. */
export const enum Flag {
  Append = 0x1,
  DataSync = 0x2,
  NonBlocking = 0x4,
  Sync = 0x10,
  Create = 0x1000,
  Folder = 0x2000,
  Exclusive = 0x4000,
  Truncate = 0x8000,
  NoFollow = 0x1000000,
  Read = 0x4000000,
  Write = 0x10000000,
}

const AT_FDCWD = -2;

export type Output = (bytes: Uint8Array) => void;
/** How a call is given a path: the descriptor of the folder that it starts from, and its bytes. */
export type Path = [folder: number, address: number, length: number];

export interface OpenFile {
  /** A `device` is one that never has to be waited for, such as `/dev/null`. */
  readonly kind: 'file' | 'folder' | 'device' | 'stream';
  /** Node's descriptor. Those up to 2 are the process's, and are never closed. */
  readonly descriptor: number;
  readonly path?: Buffer;
  readonly channel?: Channel;
  readonly output?: Output;
  /** Whether Node's descriptor has `O_APPEND`, which cannot be taken from it. */
  readonly mustAppend?: boolean;
  flags: number;
  /** Node cannot seek, so the position is kept here. With `null`, it is the one that other processes share. */
  position: number | null;
  listing?: readonly Buffer[];
}

/** A name need not be UTF-8, but not every runtime takes bytes for one. */
export function pathLike(bytes: Buffer): PathLike {
  const text = bytes.toString();
  return text.includes('\ufffd') ? bytes : text;
}

export function joined(folder: Buffer, name: Uint8Array): Buffer {
  return Buffer.concat([folder, Buffer.from('/'), name]);
}

export function folderPathOf({ kind, descriptor, path }: OpenFile): Buffer {
  if (kind !== 'folder') fail('ENOTDIR');
  const link = pathOfDescriptor(descriptor);
  return link === undefined ? path! : Buffer.from(link);
}

/** `O_RDONLY`, `O_WRONLY` or `O_RDWR`, as Node numbers them. */
export function accessOf(flags: number): number {
  const { O_RDONLY, O_WRONLY, O_RDWR } = fs().constants;
  return !(flags & Flag.Write) ? O_RDONLY : flags & Flag.Read ? O_RDWR : O_WRONLY;
}

/** @param path It is absent for the standard input. */
export function openFileOf(descriptor: number, flags: number, path?: Buffer): OpenFile {
  const stats = fs().fstatSync(descriptor, { bigint: true });
  const file = { descriptor, path, flags, position: path ? 0 : null, mustAppend: (flags & Flag.Append) !== 0 };
  if (stats.isDirectory()) return { ...file, kind: 'folder' };
  if (stats.isFile() || stats.isBlockDevice()) return { ...file, kind: 'file' };
  const kind = isTerminal(descriptor) ? 'terminal' : stats.isSocket() ? 'socket' : 'pipe';
  if (kind === 'pipe' && stats.isCharacterDevice()) return { ...file, kind: 'device' };
  const isAwaitingWriter = (flags & Flag.NonBlocking) !== 0;
  const channel = new Channel(kind, descriptor, path && pathLike(path), accessOf(flags), isAwaitingWriter);
  return { ...file, kind: 'stream', channel };
}

function standardInput(): OpenFile | undefined {
  try {
    return openFileOf(0, Flag.Read);
  } catch {
    // A browser has none.
    return undefined;
  }
}

export class Descriptors {
  /** As the process has them, whatever C has closed. */
  readonly standard: readonly (OpenFile | undefined)[];
  private readonly table: (OpenFile | undefined)[];
  /** A worker cannot change the process's, so C has its own. */
  workingFolder: Buffer | undefined = nodeOf() && Buffer.from(nodeOf()!.cwd());

  constructor(
    private readonly memory: Memory,
    outputs: readonly Output[],
  ) {
    const written = outputs.map((output, index): OpenFile => ({
      kind: 'stream',
      descriptor: index + 1,
      output,
      flags: Flag.Write,
      position: null,
    }));
    this.standard = [standardInput(), ...written];
    this.table = this.standard.map((file) => file && { ...file });
  }

  find(number: number): OpenFile | undefined {
    return this.table[number];
  }

  /** @param access The flag that it must have been opened with. */
  get(number: number, access = 0): OpenFile {
    const file = this.table[number];
    return file && (file.flags & access) === access ? file : fail('EBADF');
  }

  /** Gives the lowest number that is free. */
  add(file: OpenFile): number {
    const free = this.table.indexOf(undefined);
    if (free < 0) return this.table.push(file) - 1;
    this.table[free] = file;
    return free;
  }

  close(number: number): void {
    const { descriptor, channel } = this.get(number);
    this.table[number] = undefined;
    if (descriptor < this.standard.length) return;
    channel?.close();
    fs().closeSync(descriptor);
  }

  renumber(from: number, to: number): void {
    const file = this.get(from);
    if (from === to) return;
    this.close(to);
    [this.table[to], this.table[from]] = [file, undefined];
  }

  /** To C a path on Windows may also start at `/`, as in `/C:/…`. */
  resolve(...[folder, address, length]: Path): Buffer {
    if (!this.workingFolder || length === 0) fail('ENOENT');
    const path = Buffer.from(this.memory.slice(address, length));
    const root = (nodeOf()!.platform === 'win32' ? /^\/?[a-z]:|^[/\\]/i : /^\//).exec(path.toString('latin1', 0, 3));
    if (root) return root[0].length === '/C:'.length ? path.subarray(1) : path;
    return joined(folder === AT_FDCWD ? this.workingFolder : folderPathOf(this.get(folder)), path);
  }

  pathAt(...path: Path): PathLike {
    return pathLike(this.resolve(...path));
  }
}
