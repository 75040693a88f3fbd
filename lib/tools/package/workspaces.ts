/** What a build needs to know of the workspace that a project is in. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix, relative } from 'node:path';
import type * as Yaml from 'yaml';
import type { Host } from '../../driver/host.ts';
import { isRecord, parseRecord } from '../../driver/json.ts';
import { DEFAULT_OUT_DIR, type LinkedProject, PACKAGE_FOLDER, packageNameOf, Packages } from '../../driver/packages.ts';
import { portablePath } from '../host/node-host.ts';
import { BuildError, type Project } from '../host/project.ts';
import { COMMONJS_FOLDER } from './commonjs.ts';

const PNPM_FILE = 'pnpm-workspace.yaml';

const fieldOf = (value: unknown, key: string): unknown =>
  isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined;

function settingsIn(folder: string, name: string): unknown {
  const path = join(folder, name);
  if (!existsSync(path)) return undefined;
  const text = new TextDecoder().decode(readFileSync(path));
  if (name.endsWith('.json')) return parseRecord(text);
  try {
    // Without types, a range such as `1.10` stays text.
    return (createRequire(import.meta.url)('yaml') as typeof Yaml).parse(text, {
      schema: 'failsafe',
      logLevel: 'error',
    });
  } catch (error) {
    throw new BuildError(`${path} cannot be read as YAML: ${(error as Error).message}`);
  }
}

function workspaceAt(folder: string): string | undefined {
  if (existsSync(join(folder, PNPM_FILE)) || fieldOf(settingsIn(folder, 'package.json'), 'workspaces')) return folder;
  return dirname(folder) === folder ? undefined : workspaceAt(dirname(folder));
}

/** The range that a catalog of pnpm, Yarn or Bun gives a package. */
export function catalogRange(folder: string, catalog: string, name: string): string | undefined {
  const root = workspaceAt(folder);
  if (root === undefined) return undefined;
  const manifest = settingsIn(root, 'package.json');
  return [settingsIn(root, PNPM_FILE), settingsIn(root, '.yarnrc.yml'), fieldOf(manifest, 'workspaces'), manifest]
    .flatMap((each) => [fieldOf(fieldOf(each, 'catalogs'), catalog), catalog === 'default' && fieldOf(each, 'catalog')])
    .map((ranges) => fieldOf(ranges, name))
    .find((range) => typeof range === 'string');
}

/** The `exports` by which Node and bundlers get from a project's root, which a workspace links, to its package. */
export function forwardingExports(outDir: string): Record<string, unknown> {
  const to = (path: string): string => `./${posix.join(outDir, path)}`;
  const modules = `${PACKAGE_FOLDER}/*`;
  return {
    '.': { import: to('index.js'), require: to('index.cjs') },
    './*': { import: to('*.js'), require: to('*.cjs') },
    [`./${modules}`]: { require: to(`${COMMONJS_FOLDER}/${modules}`), default: to(modules) },
    './package.json': './package.json',
  };
}

/** A warning for each project that Node would not get through: this one, in a workspace, and those that its code imports. */
export function linkWarnings(project: Project, host: Host, imported: Iterable<string>): string[] {
  const packages = new Packages(host);
  const linked = [...new Set([...imported].flatMap((each) => packageNameOf(each) ?? []))].flatMap(
    (name) => packages.linkedProject(name, '.') ?? [],
  );
  const { name, root, manifest } = project;
  const outDir = portablePath(relative(root, project.outDir));
  const setting = fieldOf(manifest.encore, 'outDir');
  const isUsual =
    manifest.encore !== undefined &&
    project.outDir === join(root, typeof setting === 'string' ? setting : DEFAULT_OUT_DIR);
  // pnpm links the folder that is published.
  const isLinkedByRoot =
    isUsual && !fieldOf(manifest.publishConfig, 'directory') && (workspaceAt(root) ?? root) !== root;
  const own: LinkedProject[] = isLinkedByRoot ? [{ name, root, outDir, manifest }] : [];
  return [...own, ...linked]
    .filter((each) => !fieldOf(each.manifest.exports, `./${PACKAGE_FOLDER}/*`))
    .map(
      (each) =>
        `Node cannot load \`${each.name}\` through a link to its project; add this to ${relative('.', join(each.root, 'package.json'))}:\n  "exports": ${JSON.stringify(forwardingExports(each.outDir))}`,
    );
}
