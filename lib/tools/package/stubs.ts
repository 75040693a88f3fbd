/** `build --stubs`: a skeleton of the `extern` functions that a package leaves to its host. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { count, listOf } from '../../diagnostics/wording.ts';
import { Generator } from '../../driver/generate.ts';
import { entryOf, type Program } from '../../driver/pipeline.ts';
import { portablePath } from '../host/node-host.ts';
import { codeOptions } from '../host/options.ts';
import type { Project } from '../host/project.ts';

/** The file is its author's from then on, so it is never replaced. Gives what to tell them. */
export function writeStubs(project: Project, program: Program): string {
  const generator = new Generator(program, { ...codeOptions(), isOpen: true });
  const names = [...new Set(generator.hostExterns())];
  if (names.length === 0) return 'no stubs are needed: every `extern fun` has a `from`';
  const path = join(project.root, 'externs.ts');
  const facade = portablePath(relative(project.root, join(project.outDir, 'index.js')));
  const text = generator.stubs(entryOf(program), facade.startsWith('../') ? facade : `./${facade}`, project);
  const shown = relative('.', path);
  if (!existsSync(path)) {
    writeFileSync(path, text, { flag: 'wx' });
    return `wrote ${count(names.length, 'stub')} to ${shown}`;
  }
  const words = new Set(readFileSync(path, 'utf8').match(/\w[\w']*/g));
  const missing = names.filter((name) => !words.has(name));
  return `kept ${shown}${missing.length > 0 ? `, which lacks ${listOf(missing)}; move it away to get new stubs` : ''}`;
}
