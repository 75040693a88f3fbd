/** Version ranges as a published package must have them. */
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import type * as Semver from 'semver';
import { type Host, readText } from '../../driver/host.ts';
import { parseRecord } from '../../driver/json.ts';
import { Packages } from '../../driver/packages.ts';
import { portablePath } from '../host/node-host.ts';
import { BuildError, type Project } from '../host/project.ts';
import { catalogRange } from './workspaces.ts';

/** The versions of Node whose `require` loads ES modules. */
const NODE_RANGES = ['^20.19', '>=22.12'];

/** The versions of Node on which the package works, and that the project admits. */
export function nodeRange(wanted: unknown): string {
  const ours = NODE_RANGES.join(' || ');
  if (wanted === undefined) return ours;
  const { intersects, subset, validRange } = createRequire(import.meta.url)('semver') as typeof Semver;
  if (typeof wanted !== 'string' || validRange(wanted) === null)
    throw new BuildError('package.json: "engines.node" must be a range of versions, such as ">=24"');
  const common = wanted.split('||').flatMap((part) =>
    NODE_RANGES.filter((range) => intersects(part, range)).map((range) => {
      if (subset(part, range)) return part.trim();
      return subset(range, part) ? range : `${range} ${validRange(part)}`;
    }),
  );
  if (common.length === 0)
    throw new BuildError(`package.json: "engines.node" admits no Node of ${ours}, which a package needs`);
  return [...new Set(common)].join(' || ');
}

/** A dependency on a folder or an archive. */
const LOCAL = /^(?:file:|link:|portal:|(?=\.\.?(?:\/|$)|\/))(.*)$/;

/** Replaces a range that means something only in the project's workspace or on its disk. */
export function publishedRange(project: Project, host: Host, name: string, range: unknown): unknown {
  if (typeof range !== 'string') return range;
  const versionOf = (path: string | undefined, operator: string): string => {
    const manifest =
      (path && parseRecord(readText(host, portablePath(resolve(project.root, path, 'package.json'))) ?? '')) ||
      new Packages(host).manifestOf(name, '.');
    if (typeof manifest?.version !== 'string')
      throw new BuildError(
        `package.json: a package cannot depend on "${name}": "${range}", and there is no version to put in its place; ${manifest ? `give \`${name}\` a version` : 'install the dependencies'}`,
      );
    const alias = typeof manifest.name === 'string' && manifest.name !== name ? `npm:${manifest.name}@` : '';
    return alias + operator + manifest.version;
  };
  if (range.startsWith('catalog:')) {
    const listed = catalogRange(project.root, range.slice('catalog:'.length).trim() || 'default', name);
    return listed === undefined || listed.startsWith('catalog:')
      ? versionOf(undefined, '^')
      : publishedRange(project, host, name, listed);
  }
  const [isWorkspace, alias, wanted] = /^workspace:(?:(@?[^@.][^@]*)@)?(.*)$/.exec(range) ?? [];
  if (isWorkspace) {
    if (/^[\^~*]?$/.test(wanted!)) return versionOf(undefined, wanted!.replace('*', ''));
    if (/^\.|\//.test(wanted!)) return versionOf(wanted, '');
    return alias ? `npm:${alias}@${wanted}` : wanted;
  }
  const [, path] = LOCAL.exec(range) ?? [];
  if (path === undefined) return range;
  // A private package is never published, so its dependency may not be either.
  if (project.manifest.private !== true) return versionOf(path, '^');
  return /^(~|\/)/.test(path)
    ? range
    : range.slice(0, range.length - path.length) + portablePath(relative(project.outDir, resolve(project.root, path)));
}
