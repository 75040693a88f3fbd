import { toData } from '../../diagnostics/diagnostic.ts';
import { Generator } from '../../driver/generate.ts';
import { checkProgram, entryOf, type Program } from '../../driver/pipeline.ts';
import { printIr } from '../../ir/print.ts';
import { printTree } from '../../types/print.ts';
import { nodeHost } from '../host/node-host.ts';
import { codeOptions } from '../host/options.ts';
import { printDiagnostics } from '../host/report.ts';
import { say } from '../host/streams.ts';
import { localLayout } from '../link/layout.ts';
import { parseArguments, UsageError } from './arguments.ts';

const generatorFor = (program: Program): Generator => new Generator(program, { ...codeOptions(), isOpen: false });

/** What `--emit` prints for a program's entry. Only the typed tree exists despite errors. */
const phases = new Map<string, (program: Program) => string>([
  [
    'tree',
    (program) =>
      program.modules
        .filter(({ module }) => module === program.entries[0])
        .map(printTree)
        .join(''),
  ],
  ['ir', (program) => (program.hasErrors ? '' : printIr(generatorFor(program).ir(entryOf(program))))],
  [
    'js',
    (program) => (program.hasErrors ? '' : generatorFor(program).module(entryOf(program), localLayout('.js')).code),
  ],
]);

export function check(words: readonly string[]): number {
  const { files, include, flags, values } = parseArguments(words, ['--json', '--literate', '--emit='], false);
  const checkFiles = (paths: readonly string[]): Program =>
    checkProgram(nodeHost(), paths, { include, literate: flags.has('--literate') });
  const phase = values.get('--emit')?.at(-1);
  if (phase === undefined) {
    const { diagnostics, hasErrors } = checkFiles(files);
    if (flags.has('--json')) say(`${JSON.stringify(diagnostics.map(toData))}\n`);
    else printDiagnostics(diagnostics);
    return hasErrors ? 1 : 0;
  }
  const print = phases.get(phase);
  if (!print) throw new UsageError(`--emit takes tree, ir or js, not \`${phase}\``);
  if (flags.has('--json')) throw new UsageError('--emit and --json both print to standard output; choose one');
  let status = 0;
  // Each file is a program of its own, since a module's code depends on what else is in the program.
  for (const file of files) {
    const program = checkFiles([file]);
    printDiagnostics(program.diagnostics);
    if (program.hasErrors) status = 1;
    say(`${files.length > 1 ? `// ---- ${file}\n` : ''}${print(program)}`);
  }
  return status;
}
