/** The system calls on what is known about a file: its size, times and permissions. */
import type { BigIntStats, PathLike } from 'node:fs';
import { type Descriptors, type Path, pathLike } from './descriptors.ts';
import { type Calls, fail } from './errors.ts';
import { fs, pathOfDescriptor, sleep } from './platform.ts';
import type { Memory } from './wasm.ts';

const [AT_SYMLINK_NOFOLLOW, FOLLOW] = [1, 1];
/** The flags for the time of access. Those for the time of modification are two bits higher. */
const [GIVEN, NOW] = [1, 2];

function statsOf(path: PathLike, follows: boolean): BigIntStats {
  return follows ? fs().statSync(path, { bigint: true }) : fs().lstatSync(path, { bigint: true });
}

/**
 * Node takes seconds as a double and cuts them to microseconds, so a fraction is raised by more than its rounding error.
 * It also takes a negative number for the present, but not one that is written as text.
 */
function secondsOf(nanoseconds: bigint): string {
  const fraction = Number((nanoseconds % 1_000_000_000n) / 1000n);
  return String(Number(nanoseconds / 1_000_000_000n) + (fraction && fraction + 0.25) / 1e6);
}

/** Node sets both times at once, so one that is to stay is set to what it is. */
function timesOf(stats: BigIntStats, accessed: bigint, modified: bigint, flags: number): [string, string] {
  const now = BigInt(Date.now()) * 1_000_000n;
  const choose = (bits: number, given: bigint, kept: bigint): string =>
    secondsOf(bits & NOW ? now : bits & GIVEN ? given : kept);
  return [choose(flags, accessed, stats.atimeNs), choose(flags >> 2, modified, stats.mtimeNs)];
}

export function metadataCalls(memory: Memory, files: Descriptors): Calls {
  const store = (result: number, fields: readonly bigint[]): void =>
    fields.forEach((value, index) => memory.setWide(result + 8 * index, value ?? 0));
  const describe = (stats: BigIntStats, result: number): void => {
    const { dev, ino, nlink, mode, uid, gid, rdev, size, blksize, blocks, atimeNs, mtimeNs, ctimeNs } = stats;
    store(result, [dev, ino, nlink, mode, uid, gid, rdev, size, blksize, blocks, atimeNs, mtimeNs, ctimeNs]);
  };
  const describeVolume = (path: PathLike, result: number): void => {
    const { bsize, blocks, bfree, bavail, files, ffree } = fs().statfsSync(path, { bigint: true });
    store(result, [bsize, blocks, bfree, bavail, files, ffree]);
  };

  return {
    stat: (...[folder, address, length, flags, result]: [...Path, number, number]) =>
      describe(statsOf(files.pathAt(folder, address, length), !(flags & AT_SYMLINK_NOFOLLOW)), result),
    fstat(number: number, result: number) {
      const { descriptor, output } = files.get(number);
      if (output) sleep(0);
      describe(fs().fstatSync(descriptor, { bigint: true }), result);
    },
    statvfs: (...[folder, address, length, result]: [...Path, number]) =>
      describeVolume(files.pathAt(folder, address, length), result),
    fstatvfs(number: number, result: number) {
      const { descriptor, path } = files.get(number);
      describeVolume(pathOfDescriptor(descriptor) ?? pathLike(path ?? fail('ENOTSUP')), result);
    },
    access: (...[folder, address, length, mode]: [...Path, number]) =>
      fs().accessSync(files.pathAt(folder, address, length), mode),
    chmod(...[folder, address, length, mode, flags]: [...Path, number, number]) {
      const path = files.pathAt(folder, address, length);
      if (flags & AT_SYMLINK_NOFOLLOW && statsOf(path, false).isSymbolicLink()) fail('ENOTSUP');
      fs().chmodSync(path, mode);
    },
    fchmod: (number: number, mode: number) => fs().fchmodSync(files.get(number).descriptor, mode),
    fd_filestat_set_times(number: number, ...times: [bigint, bigint, number]) {
      const { descriptor } = files.get(number);
      fs().futimesSync(descriptor, ...timesOf(fs().fstatSync(descriptor, { bigint: true }), ...times));
    },
    path_filestat_set_times(
      folder: number,
      lookup: number,
      address: number,
      length: number,
      ...times: [bigint, bigint, number]
    ) {
      const path = files.pathAt(folder, address, length);
      const follows = (lookup & FOLLOW) !== 0;
      (follows ? fs().utimesSync : fs().lutimesSync)(path, ...timesOf(statsOf(path, follows), ...times));
    },
  };
}
