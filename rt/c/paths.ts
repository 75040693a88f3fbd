/** The system calls on names and folders. Those named `path_…` and `fd_…` are WASI's, and the others are declared in posix.c. */
import {
  accessOf,
  type Descriptors,
  Flag,
  folderPathOf,
  joined,
  openFileOf,
  type Path,
  pathLike,
} from './descriptors.ts';
import { type Calls, codeOf, fail } from './errors.ts';
import { fs, nodeOf } from './platform.ts';
import type { Memory } from './wasm.ts';

const [FOLLOW, ENTRY_BYTES] = [1, 24];
/** `d_type`, by the top four bits of a mode. */
const ENTRY_TYPES: Readonly<Record<number, number>> = { 1: 6, 2: 2, 4: 3, 6: 1, 8: 4, 10: 7, 12: 20 };
const STANDARD_NAMES = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];
const OPENING = [
  [Flag.Append, 'O_APPEND'],
  [Flag.DataSync, 'O_DSYNC'],
  [Flag.NonBlocking, 'O_NONBLOCK'],
  [Flag.Sync, 'O_SYNC'],
  [Flag.Create, 'O_CREAT'],
  [Flag.Folder, 'O_DIRECTORY'],
  [Flag.Exclusive, 'O_EXCL'],
  [Flag.Truncate, 'O_TRUNC'],
  [Flag.NoFollow, 'O_NOFOLLOW'],
] as const;

function openPath(bytes: Buffer, flags: number, mode: number): number {
  const { constants, lstatSync, openSync, statSync } = fs();
  const path = pathLike(bytes);
  // Windows lacks these two flags.
  if (flags & Flag.NoFollow && !constants.O_NOFOLLOW && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink())
    fail('ELOOP');
  if (flags & Flag.Folder && !constants.O_DIRECTORY && !statSync(path).isDirectory()) fail('ENOTDIR');
  const native = OPENING.reduce((all, [flag, name]) => (flags & flag ? all | constants[name] : all), accessOf(flags));
  return openSync(path, native, mode);
}

/** Bun takes `link/..` for the folder of the link, so what stands before a `..` is resolved first. */
function realPathOf(path: Buffer): Buffer {
  const up = path.lastIndexOf('/..');
  const direct = up > 0 ? Buffer.concat([realPathOf(path.subarray(0, up)), path.subarray(up)]) : path;
  return Buffer.from(fs().realpathSync.native(pathLike(direct), 'buffer'));
}

/** A `dirent` of WASI, unless the file has been removed since its folder was listed. */
function entryOf(folder: Buffer, name: Buffer, next: number): Buffer | undefined {
  const entry = Buffer.concat([Buffer.alloc(ENTRY_BYTES), name]);
  entry.writeUInt32LE(next, 0);
  entry.writeUInt32LE(name.length, 16);
  try {
    const { ino, mode } = fs().lstatSync(pathLike(joined(folder, name)), { bigint: true });
    entry.writeBigUInt64LE(BigInt.asUintN(64, ino), 8);
    entry[20] = ENTRY_TYPES[Number(mode >> 12n)] ?? 0;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    // The folder may be listed but not entered. For an inode of 0, the library would try again and fail.
    entry.fill(0xff, 8, 16);
  }
  return entry;
}

export function pathCalls(memory: Memory, files: Descriptors): Calls {
  return {
    open(...[folder, address, length, flags, mode, result]: [...Path, number, number, number]) {
      const path = files.resolve(folder, address, length);
      const kept = flags & ~(Flag.Create | Flag.Exclusive | Flag.Truncate);
      const standard = files.standard[STANDARD_NAMES.indexOf(path.toString())];
      // Another way to the same stream would go past what has been buffered or read ahead.
      const file =
        standard?.kind === 'stream'
          ? { ...standard, flags: kept & (standard.flags | Flag.NonBlocking) }
          : openFileOf(openPath(path, flags, mode), kept, path);
      memory.setWord(result, files.add(file));
    },
    mkdir: (...[folder, address, length, mode]: [...Path, number]) =>
      void fs().mkdirSync(files.pathAt(folder, address, length), mode),
    chdir(...path: Path) {
      const folder = realPathOf(files.resolve(...path));
      if (!fs().statSync(pathLike(folder)).isDirectory()) fail('ENOTDIR');
      fs().accessSync(pathLike(folder), fs().constants.X_OK);
      files.workingFolder = folder;
    },
    getcwd(buffer: number, room: number) {
      const folder = files.workingFolder?.toString('latin1') ?? fail('ENOENT');
      const shown = nodeOf()!.platform === 'win32' ? folder.replaceAll('\\', '/').replace(/^(?!\/)/, '/') : folder;
      if (shown.length >= room >>> 0) fail('ERANGE');
      memory.slice(buffer, shown.length + 1).set(Buffer.from(`${shown}\0`, 'latin1'));
    },
    fd_readdir(number: number, buffer: number, room: number, cookie: bigint, result: number) {
      const folder = files.get(number);
      const path = folderPathOf(folder);
      if (cookie === 0n || !folder.listing)
        folder.listing = ['.', '..', ...fs().readdirSync(pathLike(path), 'buffer')].map((name) => Buffer.from(name));
      let used = 0;
      for (let index = Number(cookie); index < folder.listing.length && used < room; index++) {
        const entry = entryOf(path, folder.listing[index]!, index + 1)?.subarray(0, room - used) ?? [];
        memory.slice(buffer, room).set(entry, used);
        used += entry.length;
      }
      memory.setWord(result, used);
    },
    path_remove_directory: (...path: Path) => fs().rmdirSync(files.pathAt(...path)),
    path_unlink_file(...at: Path) {
      const path = files.pathAt(...at);
      // `remove` relies on this error. Other systems than Linux give another, and Deno would remove the folder.
      if (fs().lstatSync(path).isDirectory()) fail('EISDIR');
      fs().unlinkSync(path);
    },
    path_rename: (folder: number, address: number, length: number, ...to: Path) =>
      fs().renameSync(files.pathAt(folder, address, length), files.pathAt(...to)),
    path_link(folder: number, lookup: number, address: number, length: number, ...to: Path) {
      const from = files.resolve(folder, address, length);
      fs().linkSync(pathLike(lookup & FOLLOW ? realPathOf(from) : from), files.pathAt(...to));
    },
    path_symlink: (address: number, length: number, ...link: Path) =>
      fs().symlinkSync(pathLike(Buffer.from(memory.slice(address, length))), files.pathAt(...link)),
    path_readlink(folder: number, address: number, length: number, buffer: number, room: number, result: number) {
      const target = Buffer.from(fs().readlinkSync(files.pathAt(folder, address, length), 'buffer')).subarray(0, room);
      memory.slice(buffer, room).set(target);
      memory.setWord(result, target.length);
    },
  };
}
