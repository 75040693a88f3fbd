/** The project's own JavaScript files that its Encore code imports, which the package has to carry. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isAbsolutePath } from '../../driver/host.ts';
import { parseRecord } from '../../driver/json.ts';
import { PACKAGE_FOLDER } from '../../driver/packages.ts';
import { importsOf } from '../../foreign/javascript.ts';
import { portablePath } from '../host/node-host.ts';
import { BuildError, type Project } from '../host/project.ts';
import { mapTarget, type Target, targetOf } from './subpath-imports.ts';

export const SCRIPTS_FOLDER = `${PACKAGE_FOLDER}/js`;

export function isRelative(specifier: string): boolean {
  return /^\.\.?\//.test(specifier);
}

/** The path, from the project's root, of what a file imports by a relative specifier. */
export function scriptPath({ root }: Project, specifier: string, importer: string): string {
  const written = resolve(root, dirname(importer), specifier);
  let found: string;
  try {
    found =
      existsSync(written) && /\.\w+$/.test(written)
        ? written
        : createRequire(resolve(root, importer)).resolve(specifier);
  } catch {
    throw new BuildError(`${importer} imports ${specifier}, which does not exist`);
  }
  const path = portablePath(relative(root, found));
  if (path.startsWith('../') || isAbsolutePath(path))
    throw new BuildError(
      `${importer} imports ${specifier}, which is outside the project, so the package cannot carry it`,
    );
  return path;
}

/** A path from the project's root, as the end of a specifier. */
export function scriptUrl(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

export interface Scripts {
  /** By their paths in the package. */
  readonly files: Map<string, Uint8Array>;
  /** The specifiers of packages that the code and the files import. */
  readonly imported: Set<string>;
  /** The `imports` that they need, for a `package.json` from which `folder` leads to the files. */
  importsFrom(folder: string): Record<string, Target> | undefined;
}

/**
 * The files with all that they import, directly or not.
 * @param specifiers What Encore code imports by other than a relative specifier.
 */
export function carryScripts(project: Project, paths: Iterable<string>, specifiers: Iterable<string>): Scripts {
  const files = new Map<string, Uint8Array>();
  const imported = new Set<string>();
  const pending = new Set(paths);
  const scope = scopeAt(project.root);
  const subpaths = new Map<string, Target>();
  const follow = (specifier: string): void => {
    if (!specifier.startsWith('#')) return void imported.add(specifier);
    const target = targetOf(specifier, scope.manifest.imports);
    if (!target) throw new BuildError(`the project imports ${specifier}, which the "imports" of its package.json lack`);
    let isFound = false;
    const carried = mapTarget(target, (each) => {
      const file = isRelative(each) ? fileURLToPath(new URL(each, scope.url)) : undefined;
      // A file for another condition may be made by a step that this build does not need.
      if (file && !existsSync(file)) return null;
      isFound = true;
      if (!file) return imported.add(each) && each;
      const path = scriptPath(project, portablePath(relative(project.root, file)), 'package.json');
      pending.add(path);
      return `./${scriptUrl(path)}`;
    });
    if (!isFound) throw new BuildError(`the "imports" of package.json lead from ${specifier} to no file that exists`);
    subpaths.set(specifier, carried);
  };
  for (const specifier of specifiers) follow(specifier);
  for (const path of pending) {
    const content = readFileSync(join(project.root, path));
    files.set(posix.join(SCRIPTS_FOLDER, path), content);
    const types = path.replace(/\.([mc]?)js$/, '.d.$1ts');
    if (types === path) continue;
    if (existsSync(join(project.root, types))) pending.add(types);
    for (const specifier of importsOf(content.toString())) {
      if (isRelative(specifier)) pending.add(scriptPath(project, specifier, path));
      else follow(specifier);
    }
  }
  const importsFrom = (folder: string): Record<string, Target> | undefined =>
    subpaths.size === 0
      ? undefined
      : Object.fromEntries(
          [...subpaths.keys()]
            .sort()
            .map((key) => [
              key,
              mapTarget(subpaths.get(key), (each) => (isRelative(each) ? folder + each.slice(1) : each)),
            ]),
        );
  // Whether a `.js` file is a module depends on the `package.json` above it, which in the package is ours.
  const manifest = { type: scope.manifest.type, imports: importsFrom('.') };
  if (files.size > 0) files.set(`${SCRIPTS_FOLDER}/package.json`, Buffer.from(`${JSON.stringify(manifest)}\n`));
  return { files, imported, importsFrom };
}

/** The nearest `package.json`. */
function scopeAt(folder: string): { url: URL; manifest: Readonly<Record<string, unknown>> } {
  const path = join(folder, 'package.json');
  if (!existsSync(path) && dirname(folder) !== folder) return scopeAt(dirname(folder));
  const text = existsSync(path) ? new TextDecoder().decode(readFileSync(path)) : '';
  return { url: pathToFileURL(path), manifest: parseRecord(text) ?? {} };
}
