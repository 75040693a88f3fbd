/** What the nearest `package.json` says about an Encore file. */
import { posix } from 'node:path';
import { folderOf, type Host, joinPath, readText, resolvePath } from '../../driver/host.ts';
import { parseRecord } from '../../driver/json.ts';
import { checkSettings } from '../host/project.ts';

export interface Settings {
  readonly include: readonly string[];
  readonly int: 'number' | 'bigint' | undefined;
}

/** The nearest folder above a file that has a file of this name. */
export function folderWith(name: string, path: string, exists: (path: string) => boolean): string | undefined {
  const folder = folderOf(path);
  if (folder === path || folder === '.') return undefined;
  return exists(joinPath(folder, name)) ? folder : folderWith(name, folder, exists);
}

function projectOf(host: Host, path: string): { folder: string; manifest: Record<string, unknown> } | undefined {
  const folder = folderWith('package.json', path, (each) => readText(host, each) !== undefined);
  if (folder === undefined) return undefined;
  return { folder, manifest: parseRecord(readText(host, joinPath(folder, 'package.json'))!) ?? {} };
}

/** It throws a `BuildError` if they are wrong. */
export function settingsOf(host: Host, path: string): Settings {
  const project = projectOf(host, path);
  if (project?.manifest.encore === undefined) return { include: [], int: undefined };
  const { entry, include = [], int } = checkSettings(joinPath(project.folder, 'package.json'), project.manifest.encore);
  const folders = entry === undefined ? include : [folderOf(entry), ...include];
  return { include: folders.map((each) => resolvePath(project.folder, each)), int };
}

/** An id that is the same wherever the project lies, and differs from those of other projects, whose code it may meet. */
export function moduleId(host: Host, path: string, root: string): string {
  const project = projectOf(host, path);
  const name = project?.manifest.name;
  const isNamed = project !== undefined && typeof name === 'string';
  return `${isNamed ? name : ''}:${posix.relative(isNamed ? project.folder : root, path)}`;
}
