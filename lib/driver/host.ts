import { folderOf, isAbsolutePath } from '../diagnostics/paths.ts';
import type { CToolchain } from '../foreign/c/toolchain.ts';
import type { Toolkit } from '../foreign/typescript/program.ts';

export { folderOf, isAbsolutePath };

/** The files that a compilation can see. Paths use `/`, and are relative to wherever the host likes, or absolute. */
export interface Host {
  /** A file's content, or `undefined` if there is no file with exactly that name. It throws if one cannot be read. */
  read(path: string): Uint8Array | string | undefined;
  /** The names in a folder. */
  list(folder: string): ReadonlySet<string>;
  /** One spelling for all the paths of a file. */
  identify(path: string): string;
  /** The folder of the standard library. */
  readonly standardLibrary: string;
  /** The folder of its interface files and JavaScript. Without it, the library is compiled with the program. */
  readonly compiledLibrary?: string;
  readonly compileC?: CToolchain;
  /** Loads TypeScript. Without it, all that `import js` brings is a `JsValue`. */
  readonly typeScript?: () => Toolkit | undefined;
  /** Is told of an exception inside the compiler, so that it can show the stack. It gives the hint for the error. */
  readonly traceCrash?: (error: unknown) => string;
}

/** A UTF-8 file that the compiler or npm has written, if it can be read. */
export function readText(host: Host, path: string): string | undefined {
  try {
    const content = host.read(path);
    return typeof content === 'object' ? new TextDecoder().decode(content) : content;
  } catch {
    return undefined;
  }
}

export function joinPath(folder: string, path: string): string {
  return folder === '.' ? path : `${folder.replace(/\/$/, '')}/${path}`;
}

/** Where a path that a user has written leads from a folder. One that starts with a drive or a share may have `\`. */
export function resolvePath(folder: string, written: string): string {
  const path = /^([a-z]:[\\/]|\\\\)/i.test(written) ? written.replaceAll('\\', '/') : written;
  return isAbsolutePath(path) ? path : joinPath(folder, path);
}

/** A host on which some files have the given contents, whether or not they exist. */
export function withSources(host: Host, sources: Readonly<Record<string, string | Uint8Array>>): Host {
  const files = new Map(Object.entries(sources).map(([path, content]) => [host.identify(path), content]));
  if (files.size === 0) return host;
  const folders = new Map<string, Set<string>>();
  for (let path of files.keys()) {
    for (let folder = folderOf(path); folder !== path; path = folder, folder = folderOf(path)) {
      folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(path.slice(path.lastIndexOf('/') + 1)));
    }
  }
  for (const [folder, names] of folders) for (const name of host.list(folder)) names.add(name);
  return {
    ...host,
    read: (path) => files.get(host.identify(path)) ?? host.read(path),
    list: (folder) => folders.get(host.identify(folder)) ?? host.list(folder),
  };
}
