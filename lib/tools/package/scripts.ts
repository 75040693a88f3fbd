/** The project's own JavaScript files that its Encore code imports, which the package has to carry. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix, relative } from 'node:path';
import { parseRecord } from '../../driver/json.ts';
import { PACKAGE_FOLDER } from '../../driver/packages.ts';
import { importsOf } from '../../foreign/javascript.ts';
import { portablePath } from '../host/node-host.ts';
import { BuildError, type Project } from '../host/project.ts';

export const SCRIPTS_FOLDER = `${PACKAGE_FOLDER}/js`;

export function isRelative(specifier: string): boolean {
  return /^\.\.?\//.test(specifier);
}

/** The path, from the project's root, of what a file imports by a relative specifier. */
export function scriptPath({ root }: Project, specifier: string, importer: string): string {
  const written = join(root, dirname(importer), specifier);
  let found: string;
  try {
    found =
      existsSync(written) && /\.\w+$/.test(written) ? written : createRequire(join(root, importer)).resolve(specifier);
  } catch {
    throw new BuildError(`${importer} imports ${specifier}, which does not exist`);
  }
  const path = portablePath(relative(root, found));
  if (path.startsWith('../'))
    throw new BuildError(
      `${importer} imports ${specifier}, which is outside the project, so the package cannot carry it`,
    );
  return path;
}

/** The files with all that they import, directly or not, by their paths in the package, and the packages that they import. */
export function carryScripts(
  project: Project,
  paths: Iterable<string>,
): { files: Map<string, Uint8Array>; imported: Set<string> } {
  const files = new Map<string, Uint8Array>();
  const imported = new Set<string>();
  const pending = new Set(paths);
  for (const path of pending) {
    const content = readFileSync(join(project.root, path));
    files.set(posix.join(SCRIPTS_FOLDER, path), content);
    const types = path.replace(/\.([mc]?)js$/, '.d.$1ts');
    if (types === path) continue;
    if (existsSync(join(project.root, types))) pending.add(types);
    for (const specifier of importsOf(content.toString())) {
      if (isRelative(specifier)) pending.add(scriptPath(project, specifier, path));
      else imported.add(specifier);
    }
  }
  // Whether a `.js` file is a module depends on the `package.json` above it, which in the package is ours.
  const type = moduleTypeAt(project.root);
  if (files.size > 0) files.set(`${SCRIPTS_FOLDER}/package.json`, Buffer.from(`${JSON.stringify({ type })}\n`));
  return { files, imported };
}

function moduleTypeAt(folder: string): unknown {
  const path = join(folder, 'package.json');
  if (existsSync(path)) return parseRecord(new TextDecoder().decode(readFileSync(path)))?.type;
  return dirname(folder) === folder ? undefined : moduleTypeAt(dirname(folder));
}
