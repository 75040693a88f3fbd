/** What to build: a project's settings, or what a single file implies. */
import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { isThreadCount, MAX_THREADS, type Settings } from '../../../rt/node/settings.ts';
import { didYouMean, listOf } from '../../diagnostics/wording.ts';
import { isRecord, isTexts } from '../../driver/json.ts';
import { DEFAULT_OUT_DIR } from '../../driver/packages.ts';
import { portablePath } from './node-host.ts';

export const SETTINGS_FORMAT = 1;

/** A reason why a package cannot be built, other than its Encore code. */
export class BuildError extends Error {}

/** All paths but `root` and `outDir` are relative to `root`, so that nothing in the output depends on where it is built. */
export interface Project {
  readonly root: string;
  readonly outDir: string;
  readonly name: string;
  readonly version: string;
  /** The project's `package.json`; empty for a single file. */
  readonly manifest: Readonly<Record<string, unknown>>;
  readonly entry: string;
  readonly exports: readonly string[];
  /** A file with `Main`, if that is not the entry. */
  readonly program: string | undefined;
  readonly include: readonly string[];
  readonly int: 'number' | 'bigint';
  readonly literate: boolean;
  readonly threads?: Settings['threads'];
}

/** What the command line has said. Its paths are relative to the current folder. */
export interface Overrides {
  readonly outDir: string | undefined;
  readonly include: readonly string[];
  readonly literate: boolean;
  readonly threads?: Settings['threads'];
}

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const settings = new Map<string, readonly [string, (value: unknown) => boolean]>([
  ['format', ['a number', (value) => typeof value === 'number']],
  ['entry', ['a path', isText]],
  ['exports', ['a list of paths', isTexts]],
  ['program', ['a path', isText]],
  ['include', ['a list of folders', isTexts]],
  ['outDir', ['a folder', isText]],
  ['int', ['"number" or "bigint"', (value) => value === 'number' || value === 'bigint']],
  ['threads', [`"auto" or a number from 1 to ${MAX_THREADS}`, isThreadCount]],
]);

export function isPackageName(name: string): boolean {
  return name.length <= 214 && /^(@[a-z0-9][\w.-]*\/)?[a-z0-9][a-z0-9._-]*$/.test(name);
}

export function readProject(target: string, overrides: Overrides): Project {
  const stats = statSync(target, { throwIfNoEntry: false });
  if (!stats) throw new BuildError(`there is no file or folder ${target}`);
  const root = resolve(stats.isDirectory() ? target : dirname(target));
  const inRoot = (path: string): string => portablePath(relative(root, resolve(root, path))) || '.';
  const include = overrides.include.map((folder) => inRoot(resolve(folder)));
  const outDir = overrides.outDir && resolve(overrides.outDir);
  const common = { root, literate: overrides.literate, threads: overrides.threads };
  if (!stats.isDirectory()) {
    const words = basename(target)
      .replace(/\.[^.]*$/, '')
      .replace(/([a-z\d])([A-Z])/g, '$1-$2')
      .toLowerCase()
      .match(/[a-z\d]+/g);
    const name = words?.join('-') ?? 'encore-package';
    const entry = basename(target);
    return {
      ...common,
      outDir: outDir ?? join(root, DEFAULT_OUT_DIR),
      name,
      version: '0.1.0',
      manifest: {},
      entry,
      exports: [],
      program: undefined,
      include,
      int: 'number',
    };
  }
  const path = join(target, 'package.json');
  const manifest = readManifest(path);
  const own = checkSettings(path, manifest.encore ?? {});
  if (own.entry === undefined)
    throw new BuildError(`${path}: name the package's main module: "encore": { "entry": "src/Library.enc" }`);
  const { name, version = '0.1.0' } = manifest;
  if (typeof name !== 'string' || !isPackageName(name))
    throw new BuildError(`${path}: "name" must be a name that npm accepts, in lower case`);
  if (typeof version !== 'string') throw new BuildError(`${path}: "version" must be a string`);
  return {
    ...common,
    outDir: outDir ?? resolve(root, own.outDir ?? DEFAULT_OUT_DIR),
    name,
    version,
    manifest,
    entry: inRoot(own.entry),
    exports: (own.exports ?? []).map(inRoot),
    program: own.program && inRoot(own.program),
    include: [...(own.include ?? []).map(inRoot), ...include],
    int: own.int ?? 'number',
    threads: overrides.threads ?? own.threads,
  };
}

function readManifest(path: string): Readonly<Record<string, unknown>> {
  if (!existsSync(path))
    throw new BuildError(`there is no ${path}; name an Encore file, or make a project with \`encorec new NAME\``);
  const bytes = readFileSync(path);
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new BuildError(`${path} is not in UTF-8, which npm needs; save it as that`);
  let manifest: unknown;
  try {
    manifest = JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    throw new BuildError(`${path} cannot be read as JSON: ${(error as Error).message}`);
  }
  if (!isRecord(manifest)) throw new BuildError(`${path} must hold an object`);
  return manifest;
}

export function checkSettings(path: string, given: unknown): Partial<Project> {
  const refuse = (problem: string): never => {
    throw new BuildError(`${path}: ${problem}`);
  };
  if (!isRecord(given)) return refuse('"encore" must be an object, such as { "entry": "src/Library.enc" }');
  if (typeof given.format === 'number' && given.format !== SETTINGS_FORMAT) {
    refuse(
      `its settings have format ${given.format}, and this compiler reads format ${SETTINGS_FORMAT}; upgrade with \`npm install encorec@latest\``,
    );
  }
  for (const [key, value] of Object.entries(given)) {
    const [wanted, fits] =
      settings.get(key) ??
      refuse(
        `"encore" has no setting "${key}"; ${didYouMean(key, settings.keys()) ?? `there are ${listOf([...settings.keys()])}`}`,
      );
    if (!fits(value)) refuse(`the setting "${key}" must be ${wanted}`);
  }
  return given;
}
