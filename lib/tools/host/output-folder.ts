/**
 * Puts a package's files in its folder. A record there lists what builds have written, and nothing else is ever replaced
 * or removed. Files are written aside first and then renamed into place, so that a full disk leaves the last output whole.
 */
import { lstatSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { listOf } from '../../diagnostics/wording.ts';
import { isTexts, parseRecord } from '../../driver/json.ts';
import { writeAtomically } from './atomic-write.ts';
import { BuildError } from './project.ts';
import { areIntact, stampOf, type Stamps } from './stamps.ts';

/** By their paths in the package. */
export type Files = Map<string, string | Uint8Array>;

const RECORD = '.encorec-files.json';
const RECORD_FORMAT = 1;
const STAGING = '.encorec-staging-';

/** No build writes for this long, so an older staging folder is abandoned, even if its process id is in use again. */
const ABANDONED_MS = 60_000;

/**
 * Gives the stamp of each of the files, or writes nothing if another build has replaced one of `kept` meanwhile.
 * @param kept More files of the package, which are there already.
 */
export function writeOutput(folder: string, files: Files, kept: Stamps = []): Map<string, string> | undefined {
  mkdirSync(folder, { recursive: true });
  const staging = lockFolder(folder);
  try {
    return areIntact(folder, kept)
      ? replaceFiles(
          folder,
          staging,
          files,
          kept.map(([path]) => path),
        )
      : undefined;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** A staging folder is also the lock. Two builds that make theirs at once each see the other's, and both retry. */
function lockFolder(folder: string): string {
  for (;;) {
    const own = mkdtempSync(join(folder, `${STAGING}${process.pid}-`));
    const others = readdirSync(folder).filter((name) => name.startsWith(STAGING) && name !== basename(own));
    if (others.every((name) => removeIfAbandoned(folder, name))) return own;
    rmdirSync(own);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10 + Math.random() * 50);
  }
}

function replaceFiles(folder: string, staging: string, files: Files, kept: readonly string[]): Map<string, string> {
  const owned = readRecord(folder);
  const present = (path: string): boolean => isPresent(join(folder, path));
  const changed = [...files]
    .filter(([path, content]) => !present(path) || !contentOf(join(folder, path))?.equals(Buffer.from(content)))
    .map(([path]) => path);
  const all = new Set([...kept, ...files.keys()]);
  const isRecorded = all.size === owned.size && [...all].every((path) => owned.has(path));
  const foreign = changed.filter((path) => !owned.has(path) && present(path));
  if (foreign.length > 0) {
    throw new BuildError(
      `${folder} already has ${listOf(foreign.slice(0, 3))}, which no build wrote; move that away, or choose another folder with -o`,
    );
  }
  const record = (paths: Iterable<string>): void => {
    const content = `${JSON.stringify({ format: RECORD_FORMAT, files: [...new Set(paths)].sort() }, undefined, 2)}\n`;
    if (!isRecorded) writeAtomically([{ path: join(folder, RECORD), content }], { draftFolder: staging });
  };
  const writes = changed.map((path) => ({
    path: join(folder, path),
    content: files.get(path)!,
    mode: path === 'bin.js' ? 0o755 : 0o644,
  }));
  writeAtomically(writes, {
    draftFolder: staging,
    beforeRename() {
      for (const parent of new Set(changed.map(dirname))) mkdirSync(join(folder, parent), { recursive: true });
      // The record comes first, so that a build which is killed leaves no file that the next one takes for the user's.
      record([...owned, ...all]);
    },
  });
  for (const path of owned) if (!all.has(path)) remove(folder, path);
  record(all);
  return new Map([...files.keys()].map((path) => [path, stampOf(join(folder, path))]));
}

/** A symbolic link counts, even if it leads nowhere. */
function isPresent(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

function contentOf(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

function readRecord(folder: string): Set<string> {
  const files = parseRecord(contentOf(join(folder, RECORD))?.toString() ?? '')?.files;
  const staysInside = (path: string): boolean => path.split(/[/\\]/).every((part) => part !== '..' && part !== '');
  return new Set(isTexts(files) ? files.filter(staysInside) : []);
}

function remove(folder: string, path: string): void {
  rmSync(join(folder, path), { force: true });
  try {
    for (let parent = dirname(path); parent !== '.'; parent = dirname(parent)) rmdirSync(join(folder, parent));
  } catch {
    // The folder holds something else, so it stays.
  }
}

function removeIfAbandoned(folder: string, name: string): boolean {
  const path = join(folder, name);
  const age = Date.now() - (lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  if (Math.abs(age) < ABANDONED_MS && isAnotherProcess(parseInt(name.slice(STAGING.length), 10))) return false;
  rmSync(path, { recursive: true, force: true });
  return true;
}

function isAnotherProcess(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
