import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Reporter } from '../../diagnostics/diagnostic.ts';
import { writeDeclarations } from '../bundlers/declaration-files.ts';
import { Views } from '../bundlers/views.ts';
import { BuildError } from '../host/project.ts';
import { printDiagnostics } from '../host/report.ts';
import { complain } from '../host/streams.ts';
import { parseArguments, UsageError } from './arguments.ts';

/** Writes the TypeScript declarations of Encore files beside them. */
export function types(words: readonly string[]): number {
  const { files, include } = parseArguments(words, [], false);
  const { compiler } = new Views(process.cwd(), { include });
  const errors = new Reporter();
  try {
    for (const path of files.flatMap(sourcesAt)) {
      const { result, diagnostics } = compiler.entry(path);
      if (result) writeDeclarations(path, result.declarations);
      for (const error of diagnostics) errors.add(error);
    }
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    complain(`encorec: ${error.message}\n`);
    return 1;
  }
  printDiagnostics(errors.sorted());
  return errors.errorCount > 0 ? 1 : 0;
}

function sourcesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    if (!path.endsWith('.enc')) throw new UsageError(`${path} is neither a folder nor an \`.enc\` file`);
    return [path];
  }
  return readdirSync(path, { withFileTypes: true })
    .filter((entry) => (entry.isDirectory() ? !/^(\.|node_modules$)/.test(entry.name) : entry.name.endsWith('.enc')))
    .flatMap(({ name }) => sourcesAt(join(path, name)));
}
