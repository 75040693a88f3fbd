/** The files from which TypeScript takes the types of `import … from './NAME.enc'`. */
import { existsSync, readFileSync } from 'node:fs';
import { writeUserFile } from '../host/atomic-write.ts';
import { BuildError } from '../host/project.ts';
import { folderWith } from './settings.ts';

const HEADER = '// Written by encorec from the Encore file beside it. Changes here are lost.\n';

export function isInTypeScriptProject(source: string): boolean {
  return folderWith('tsconfig.json', source, existsSync) !== undefined;
}

/** An unchanged file is not touched, since watchers would wake. One that somebody else wrote is a `BuildError`. */
export function writeDeclarations(source: string, declarations: string): void {
  const path = source.replace(/\.enc$/, '.d.enc.ts');
  const present = existsSync(path) ? readFileSync(path, 'utf8').replaceAll('\r\n', '\n') : HEADER;
  if (!present.startsWith(HEADER)) throw new BuildError(`${path} was not written by encorec, so it is left as it is`);
  if (present !== HEADER + declarations) writeUserFile(path, HEADER + declarations);
}
