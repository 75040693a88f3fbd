import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Host } from '../../driver/host.ts';
import { MAX_SOURCE_BYTES } from '../../syntax/decode.ts';
import { compileWithClang } from './c/toolchain.ts';
import { traceCrash } from './crash.ts';
import { withPlugAndPlay } from './plug-and-play.ts';
import { loadTypeScript } from './typescript.ts';

/** A file of the installed package. All the code that asks is bundled into `dist/`. */
export function installedUrl(path: string): URL {
  return new URL(`../${path}`, import.meta.url);
}

export function installedVersion(): string {
  return (JSON.parse(readFileSync(installedUrl('package.json'), 'utf8')) as { version: string }).version;
}

export function portablePath(path: string): string {
  return path.split(sep).join('/');
}

const reasons = new Map([
  ['EACCES', 'permission denied'],
  ['ELOOP', 'its links form a loop'],
]);

/** The real file system, with paths relative to `root`. It remembers each folder's names, so a new compilation takes a new host. */
export function nodeHost(root = process.cwd()): Host {
  return withPlugAndPlay(root, diskHost(root));
}

/** Like `nodeHost`, but with only the `node_modules` folders that exist. */
export function diskHost(root: string): Host {
  const listings = new Map<string, ReadonlySet<string>>();
  return {
    standardLibrary: portablePath(fileURLToPath(installedUrl('std'))),
    compiledLibrary: portablePath(fileURLToPath(installedUrl('dist/std'))),
    compileC: (jobs) => compileWithClang(root, jobs),
    typeScript: loadTypeScript,
    traceCrash,
    read(relative) {
      const path = resolve(root, relative);
      try {
        const stats = statSync(path, { throwIfNoEntry: false });
        if (stats?.isDirectory()) throw new Error('it is a folder');
        if (stats?.isCharacterDevice()) throw new Error('it is a device');
        // Only the length of a file that is too large is looked at.
        return stats && (stats.size > MAX_SOURCE_BYTES ? new Uint8Array(MAX_SOURCE_BYTES + 1) : readFileSync(path));
      } catch (error) {
        const { code = '', message } = error as NodeJS.ErrnoException;
        throw new Error(reasons.get(code) ?? message, { cause: error });
      }
    },
    list(folder) {
      let names = listings.get(folder);
      if (!names) listings.set(folder, (names = new Set(attempt(() => readdirSync(resolve(root, folder))))));
      return names;
    },
    identify: (path) => portablePath(realPath(resolve(root, path))),
  };
}

/** With its links followed, as far as it exists. */
function realPath(path: string): string {
  return (
    attempt(() => realpathSync.native(path)) ??
    (dirname(path) === path ? path : join(realPath(dirname(path)), basename(path)))
  );
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
