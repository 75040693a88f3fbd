/** `encorec lsp`: the language server, on standard input and output. */
import { parseArguments, UsageError } from '../cli/arguments.ts';
import { connect } from './lifecycle.ts';
import { serve } from './server.ts';

/** The connection ends the process when the editor asks it to or goes away. */
export function lsp(words: readonly string[]): Promise<never> {
  const { files, include } = parseArguments(words, ['--stdio', '--clientProcessId='], false, false);
  if (files.length > 0) throw new UsageError('lsp takes no file; an editor starts it, and names the files');
  process.stdout.on('error', () => process.exit(1));
  serve(connect(process.stdin, process.stdout), include);
  return new Promise(() => undefined);
}
