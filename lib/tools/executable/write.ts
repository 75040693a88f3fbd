/** Puts an executable in its place, whole or not at all. */
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { writeAtomically } from '../host/atomic-write.ts';
import { BuildError } from '../host/project.ts';
import { reasonFor } from '../host/system-errors.ts';

function statsOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Refuses a place where an executable would destroy something. */
export function checkPlace(path: string, sources: readonly string[]): void {
  const refuse = (reason: string): never => {
    throw new BuildError(`cannot write ${path}: ${reason}; name the executable with -o`);
  };
  const stats = statsOf(path);
  if (stats?.isDirectory() || /[/\\]$/.test(path)) refuse('it is a folder');
  if (stats && !stats.isFile()) refuse('it is not a regular file');
  // Links and file systems that ignore case give one file many names.
  const isSame = (source: string): boolean =>
    statsOf(source)?.ino === stats!.ino && statsOf(source)?.dev === stats!.dev;
  if (stats && sources.some(isSame)) refuse("it is one of the program's sources");
  if (/\.enc$/i.test(path)) refuse('that is the name of an Encore source');
  if (!statsOf(dirname(path))?.isDirectory()) refuse(`there is no folder ${dirname(path)}`);
}

export function writeExecutable(path: string, text: string): void {
  try {
    writeAtomically([{ path, content: text, mode: 0o777 }]);
  } catch (error) {
    throw new BuildError(`cannot write ${path}: ${reasonFor(error as Error)}`);
  }
}
