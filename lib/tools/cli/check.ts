import { toData } from '../../diagnostics/diagnostic.ts';
import { checkProgram } from '../../driver/pipeline.ts';
import { nodeHost } from '../host/node-host.ts';
import { parseArguments } from './arguments.ts';
import { printDiagnostics } from './report.ts';
import { say } from './streams.ts';

export function check(words: readonly string[]): number {
  const { files, include, flags } = parseArguments(words, ['--json', '--literate'], false);
  const { diagnostics, hasErrors } = checkProgram(nodeHost(), files, { include, literate: flags.has('--literate') });
  if (flags.has('--json')) say(`${JSON.stringify(diagnostics.map(toData))}\n`);
  else printDiagnostics(diagnostics);
  return hasErrors ? 1 : 0;
}
