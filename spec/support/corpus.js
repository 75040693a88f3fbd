import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { casesIn } from './cases.js';
import { root } from './files.js';

const folder = join(root, 'spec', 'language', 'programs');

/** The valid programs that between them use every construct. */
export const languagePrograms = casesIn(folder, '.enc', { recursive: true })
  .filter((file) => existsSync(join(folder, file.replace(/enc$/, 'out'))))
  .map((file) => ({ path: join(folder, file), text: readFileSync(join(folder, file), 'utf8') }));
