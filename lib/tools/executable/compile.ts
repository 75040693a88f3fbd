/** `encorec FILE`: from a program to one executable file. */
import { extname } from 'node:path';
import type { Settings } from '../../../rt/node/settings.ts';
import { count } from '../../diagnostics/wording.ts';
import { checkProgram } from '../../driver/pipeline.ts';
import { reachesJavaScript } from '../../driver/reach.ts';
import { nodeHost } from '../host/node-host.ts';
import { writeOutput } from '../host/output-folder.ts';
import { BuildError } from '../host/project.ts';
import { printDiagnostics } from '../host/report.ts';
import { complain } from '../host/streams.ts';
import { generateThreaded } from '../link/program.ts';
import { bundleExecutable } from './bundle.ts';
import { checkPlace, writeExecutable } from './write.ts';

export interface ExecutableOptions {
  readonly include: readonly string[];
  readonly literate: boolean;
  /** By default, the source's path without its extension. */
  readonly output: string | undefined;
  readonly writesExecutable: boolean;
  readonly keepsModules: boolean;
  readonly keepsSources: boolean;
  readonly isCompact: boolean;
  readonly threads: Settings['threads'];
  readonly log: (step: string) => void;
}

/** Gives the exit status. */
export async function compileExecutable(source: string, options: ExecutableOptions): Promise<number> {
  const { include, literate, log } = options;
  const stem = source.slice(0, source.length - extname(source).length);
  const name = options.output ?? stem;
  const program = checkProgram(nodeHost(), [source], { include, literate, needsMain: true });
  printDiagnostics(program.diagnostics);
  if (program.hasErrors) return 1;
  for (const { module } of program.modules)
    if (!module.compiled) log(`checked ${module.path}${module.c ? ', and compiled its C' : ''}`);
  const isInPlace = reachesJavaScript(program);
  const { modules, plan } = generateThreaded(program, 'canMove', isInPlace);
  try {
    if (options.keepsModules) {
      writeOutput(`${stem}_src`, modules);
      log(`kept ${count(modules.size, 'module')} in ${stem}_src`);
    }
    if (!options.writesExecutable) return 0;
    const { text, inputs } = await bundleExecutable(
      modules,
      { plan, threads: options.threads, reachesJavaScript: isInPlace },
      options,
    );
    checkPlace(name, [
      ...inputs,
      ...program.modules.flatMap(({ module }) => [module.path, ...(module.c?.files ?? [])]),
    ]);
    writeExecutable(name, text);
    log(`wrote ${name} (${count(Buffer.byteLength(text), 'byte')})`);
    return 0;
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    complain(`encorec: ${error.message}\n`);
    return 1;
  }
}
