/** Folders, and files as wholes. Whatever touches the disk gives a future, so only the actor that asked has to wait. */
import type { Stats } from 'node:fs';
import { Future } from '../actors/future.ts';
import { compareStrings } from '../values/strings.ts';
import { attempt } from './files.ts';
import { nodeProcess } from './node.ts';

type Files = typeof import('node:fs/promises');

/** What the library's `FileInfo` is made from. */
type Description = [kind: string, size: number, modifiedMs: number];

const node = (): NodeJS.Process => nodeProcess('using files');
const quoted = (path: string): string => JSON.stringify(path);

function perform<T>(action: string, work: (files: Files) => Promise<T>): Future<T> {
  const files = node().getBuiltinModule('node:fs').promises;
  return Future.from(
    attempt<T>(action, (done) => void work(files).then((result) => done(null, result), done as never)),
  );
}

/** The names in a folder, or the paths from it of all that is below it. Links are not followed, so it always ends. */
export function listFolder(path: string, isRecursive: boolean): Future<string[]> {
  const paths = nodePaths();
  return perform(`list ${quoted(path)}`, async (files) => {
    const found: string[] = [];
    const visit = async (inner: string): Promise<void> => {
      const entries = await files.readdir(inner ? `${path}${paths.sep}${inner}` : path, { withFileTypes: true });
      for (const entry of entries.sort((a, b) => compareStrings(a.name, b.name))) {
        found.push(paths.join(inner, entry.name));
        if (isRecursive && entry.isDirectory()) await visit(found.at(-1)!);
      }
    };
    await visit('');
    return found;
  });
}

export function makeFolder(path: string): Future<unknown> {
  return perform(
    `make the folder ${quoted(path)}`,
    async (files) => void (await files.mkdir(path, { recursive: true })),
  );
}

export function makeTemporaryFolder(prefix: string): Future<string> {
  const start = `${node().getBuiltinModule('node:os').tmpdir()}${nodePaths().sep}${prefix}`;
  return perform(`make a folder that starts with ${quoted(start)}`, (files) => files.mkdtemp(start));
}

export function removeFile(path: string): Future<void> {
  return perform(`remove ${quoted(path)}`, (files) => files.unlink(path));
}

export function removeFolder(path: string, isRecursive: boolean): Future<void> {
  return perform(`remove the folder ${quoted(path)}`, async (files) => {
    // `rmdir` refuses a file or a link, and a path that ends in `.` or `..`, of which `rm` would remove the contents first.
    const isWhole =
      isRecursive && !/^\.\.?$/.test(nodePaths().basename(path)) && (await files.lstat(path)).isDirectory();
    return isWhole ? files.rm(path, { recursive: true }) : files.rmdir(path);
  });
}

export function renamePath(from: string, to: string): Future<void> {
  return perform(`rename ${quoted(from)} to ${quoted(to)}`, (files) => files.rename(from, to));
}

export function copyFile(from: string, to: string): Future<void> {
  return perform(`copy ${quoted(from)} to ${quoted(to)}`, (files) => files.copyFile(from, to));
}

function describe(stats: Stats): Description {
  const kind = stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : stats.isSymbolicLink() ? 'link' : 'other';
  return [kind, stats.size, stats.mtime.getTime()];
}

export function inspectPath(path: string, followsLinks: boolean): Future<Description> {
  return perform(`inspect ${quoted(path)}`, (files) => files[followsLinks ? 'stat' : 'lstat'](path).then(describe));
}

/** Empty if there is nothing at the path that the program may see. */
export function kindOfPath(path: string): Future<string> {
  return perform(`inspect ${quoted(path)}`, (files) =>
    files.stat(path).then(
      (stats) => describe(stats)[0],
      () => '',
    ),
  );
}

export function nodePaths(): typeof import('node:path') {
  return nodeProcess('working with paths').getBuiltinModule('node:path');
}
