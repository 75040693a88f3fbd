/** The system calls on files. The layouts and numbers are those of WASI preview 1. */
import type { BigIntStats, Dirent } from 'node:fs';
import { type Memory, utf8 } from './wasm.ts';

/** Each throws an error with a `code` if it fails. */
export type Calls = Record<string, (...args: never[]) => void>;
export type Stream = (bytes: Uint8Array) => void;

const errorNumbers: Readonly<Record<string, number>> = {
  EACCES: 2,
  EAGAIN: 6,
  EBADF: 8,
  EBUSY: 10,
  EEXIST: 20,
  EFAULT: 21,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  ENAMETOOLONG: 37,
  ENOENT: 44,
  ENOSPC: 51,
  ENOTDIR: 54,
  ENOTEMPTY: 55,
  EPERM: 63,
  EPIPE: 64,
  EROFS: 69,
  ESPIPE: 70,
  EXDEV: 75,
};

/** The WASI number of a system call's error. Anything else, such as the exit of a program, is thrown again. */
export function errorNumberOf(error: unknown): number {
  if (error instanceof RangeError) return errorNumbers.EFAULT!;
  const { code } = (error ?? {}) as { code?: unknown };
  if (typeof code !== 'string') throw error;
  return errorNumbers[code] ?? errorNumbers.EIO!;
}

function fail(code: string): never {
  throw Object.assign(new Error(code), { code });
}

const enum Kind {
  Device = 2,
  Folder = 3,
  File = 4,
  Link = 7,
}

const ROOT = 3;
const [MAY_READ, MAY_SEEK, MAY_WRITE, MAY_LIST, ALL_RIGHTS] = [2n, 4n | 32n, 64n, 1n << 14n, (1n << 30n) - 1n];
const [CREATE, ONLY_FOLDER, EXCLUSIVE, TRUNCATE] = [1, 2, 4, 8];
const [APPEND, FOLLOW] = [1, 1];
const ENTRY_BYTES = 24;

interface Open {
  readonly kind: Kind;
  readonly path: string;
  readonly rights: bigint;
  /** Node's descriptor. A folder and the two outputs have none. */
  readonly descriptor?: number;
  readonly stream?: Stream;
  /** Node cannot seek, so the position is kept here. */
  position: number;
  flags: number;
  listing?: readonly Pick<Dirent, 'name' | 'isDirectory' | 'isFile' | 'isSymbolicLink'>[];
}

function kindOf(entry: Pick<Dirent, 'isDirectory' | 'isFile' | 'isSymbolicLink'>): Kind {
  return entry.isFile()
    ? Kind.File
    : entry.isDirectory()
      ? Kind.Folder
      : entry.isSymbolicLink()
        ? Kind.Link
        : Kind.Device;
}

/** @param node Without it, there are no files and no input. */
export function fileCalls(
  memory: Memory,
  node: NodeJS.Process | undefined,
  outputs: readonly Stream[],
  sleep: (milliseconds: number) => void,
): Calls {
  const fs = (): typeof import('node:fs') => node?.getBuiltinModule('node:fs') ?? fail('ENOENT');
  const device = { kind: Kind.Device, path: '', position: 0, flags: 0 };
  const table: (Open | undefined)[] = [
    { ...device, rights: MAY_READ, descriptor: node && 0 },
    ...outputs.map((stream) => ({ ...device, rights: MAY_WRITE, stream })),
    { ...device, kind: Kind.Folder, rights: ALL_RIGHTS },
  ];
  const get = (number: number): Open => table[number] ?? fail('EBADF');
  const descriptorOf = ({ descriptor, kind }: Open): number =>
    descriptor ?? fail(kind === Kind.Folder ? 'EISDIR' : 'EBADF');
  const pathAt = (folder: number, address: number, length: number): string =>
    `${get(folder).path}/${memory.text(address, length)}`.replace(
      node?.platform === 'win32' ? /^\/(.*\/)?(?=\w:)/ : /^$/,
      '',
    );
  const sizeOf = (file: Open): number => fs().fstatSync(descriptorOf(file)).size;

  const read = (file: Open, bytes: Uint8Array, position: number | null): number => {
    // What was printed as a prompt has to be seen first.
    for (let pause = 0; ; pause = 1) {
      if (file.kind === Kind.Device) sleep(pause);
      try {
        return fs().readSync(descriptorOf(file), bytes, 0, bytes.length, position);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      }
    }
  };
  const write = (file: Open, bytes: Uint8Array, position: number | null): number => {
    if (!file.stream) return fs().writeSync(descriptorOf(file), bytes, 0, bytes.length, position);
    file.stream(bytes);
    return bytes.length;
  };
  const transfer =
    (move: typeof read) =>
    (number: number, vectors: number, count: number, offset: bigint | undefined, result: number): void => {
      const file = get(number);
      if (move === write && offset === undefined && file.flags & APPEND && file.kind === Kind.File)
        file.position = sizeOf(file);
      const start = offset === undefined ? file.position : Number(offset);
      let total = 0;
      for (let index = 0; index < count; index++) {
        const bytes = memory.slice(memory.word(vectors + 8 * index), memory.word(vectors + 8 * index + 4));
        if (bytes.length === 0) continue;
        const moved = move(file, bytes, file.kind === Kind.File ? start + total : null);
        total += moved;
        // Asking a pipe for more could wait for input that is not needed.
        if (moved < bytes.length || (move === read && file.kind === Kind.Device)) break;
      }
      if (offset === undefined) file.position += total;
      memory.setWord(result, total);
    };
  const inSequence = (move: typeof read) => (number: number, vectors: number, count: number, result: number) =>
    transfer(move)(number, vectors, count, undefined, result);
  const describe = (stats: BigIntStats, result: number): void =>
    [stats.dev, stats.ino, kindOf(stats), stats.nlink, stats.size, stats.atimeNs, stats.mtimeNs, stats.ctimeNs].forEach(
      (value, index) => memory.setWide(result + 8 * index, value),
    );
  const seek = (number: number, offset: bigint, whence: number, result: number): void => {
    const file = get(number);
    if (file.kind !== Kind.File) fail('ESPIPE');
    const position = Number(offset) + (whence === 0 ? 0 : whence === 1 ? file.position : sizeOf(file));
    memory.setWide(result, (file.position = position < 0 ? fail('EINVAL') : position));
  };
  const sync = (number: number): void => fs().fsyncSync(descriptorOf(get(number)));

  return {
    fd_prestat_get: (number: number, result: number) =>
      number === ROOT ? memory.setWide(result, 1n << 32n) : fail('EBADF'),
    fd_prestat_dir_name: (_: number, result: number) => memory.slice(result, 1).set(utf8('/')),
    fd_read: inSequence(read),
    fd_write: inSequence(write),
    fd_pread: transfer(read),
    fd_pwrite: transfer(write),
    fd_seek: seek,
    fd_tell: (number: number, result: number) => seek(number, 0n, 1, result),
    fd_sync: sync,
    fd_datasync: sync,
    fd_close(number: number) {
      const { descriptor } = get(number);
      table[number] = undefined;
      if (descriptor) fs().closeSync(descriptor);
    },
    fd_renumber(from: number, to: number) {
      const { descriptor } = get(to);
      [table[to], table[from]] = [get(from), undefined];
      if (descriptor) fs().closeSync(descriptor);
    },
    fd_fdstat_get(number: number, result: number) {
      const { kind, flags, rights } = get(number);
      // The C library takes a device that cannot seek for a terminal.
      const isTerminal = number < ROOT && node?.getBuiltinModule('node:tty').isatty(number);
      memory.setWide(result, kind | (flags << 16));
      memory.setWide(result + 8, isTerminal ? rights & ~MAY_SEEK : rights | MAY_SEEK);
      memory.setWide(result + 16, ALL_RIGHTS);
    },
    fd_fdstat_set_flags: (number: number, flags: number) => void (get(number).flags = flags),
    fd_filestat_get(number: number, result: number) {
      const { kind, path, descriptor = number } = get(number);
      describe(
        kind === Kind.Folder
          ? fs().statSync(`${path}/`, { bigint: true })
          : fs().fstatSync(descriptor, { bigint: true }),
        result,
      );
    },
    fd_filestat_set_size: (number: number, size: bigint) => fs().ftruncateSync(descriptorOf(get(number)), Number(size)),
    fd_readdir(number: number, buffer: number, length: number, cookie: bigint, result: number) {
      const folder = get(number);
      if (cookie === 0n || !folder.listing)
        folder.listing = fs().readdirSync(`${folder.path}/`, { withFileTypes: true });
      let used = 0;
      for (let index = Number(cookie); index < folder.listing.length && used < length; index++) {
        const name = utf8(folder.listing[index]!.name);
        const entry = new Uint8Array(ENTRY_BYTES + name.length);
        // The next cookie, an inode that the library need not look up, the length of the name, and the kind.
        new Uint32Array(entry.buffer, 0, 6).set([
          index + 1,
          0,
          index + 1,
          0,
          name.length,
          kindOf(folder.listing[index]!),
        ]);
        entry.set(name, ENTRY_BYTES);
        memory.slice(buffer, length).set(entry.subarray(0, length - used), used);
        used = Math.min(length, used + entry.length);
      }
      memory.setWord(result, used);
    },
    path_open(
      ...[folder, , address, length, how, rights, , flags, result]: [
        number,
        number,
        number,
        number,
        number,
        bigint,
        bigint,
        number,
        number,
      ]
    ) {
      const path = pathAt(folder, address, length);
      const { constants, openSync, fstatSync, statSync, closeSync } = fs();
      const stream = outputs[['/dev/stdout', '/dev/stderr'].indexOf(path)];
      let opened: Pick<Open, 'kind' | 'descriptor' | 'stream'> = { kind: stream ? Kind.Device : Kind.Folder, stream };
      if (how & ONLY_FOLDER) {
        if (!statSync(path).isDirectory()) fail('ENOTDIR');
      } else if (!stream) {
        const access = !(rights & MAY_WRITE)
          ? constants.O_RDONLY
          : rights & (MAY_READ | MAY_LIST)
            ? constants.O_RDWR
            : constants.O_WRONLY;
        const descriptor = openSync(
          path,
          access |
            (how & CREATE && constants.O_CREAT) |
            (how & EXCLUSIVE && constants.O_EXCL) |
            (how & TRUNCATE && constants.O_TRUNC) |
            (flags & APPEND && constants.O_APPEND),
        );
        const kind = kindOf(fstatSync(descriptor));
        if (kind === Kind.Folder) closeSync(descriptor);
        else opened = { kind, descriptor };
      }
      const free = table.indexOf(undefined);
      const number = free < 0 ? table.length : free;
      table[number] = { ...opened, path, rights, flags, position: 0 };
      memory.setWord(result, number);
    },
    path_filestat_get: (folder: number, lookup: number, address: number, length: number, result: number) =>
      describe(
        (lookup & FOLLOW ? fs().statSync : fs().lstatSync)(pathAt(folder, address, length), { bigint: true }),
        result,
      ),
    path_create_directory: (...path: Path) => void fs().mkdirSync(pathAt(...path)),
    path_remove_directory: (...path: Path) => fs().rmdirSync(pathAt(...path)),
    path_unlink_file: (...path: Path) => fs().unlinkSync(pathAt(...path)),
    path_rename: (folder: number, address: number, length: number, ...to: Path) =>
      fs().renameSync(pathAt(folder, address, length), pathAt(...to)),
    path_symlink: (address: number, length: number, ...link: Path) =>
      fs().symlinkSync(memory.text(address, length), pathAt(...link)),
    path_readlink(folder: number, address: number, length: number, buffer: number, room: number, result: number) {
      const target = utf8(fs().readlinkSync(pathAt(folder, address, length))).subarray(0, room);
      memory.slice(buffer, room).set(target);
      memory.setWord(result, target.length);
    },
  };
}

type Path = [folder: number, address: number, length: number];
