import { relative } from 'node:path';
import { count } from '../../diagnostics/wording.ts';
import { BuildError, type Project, readProject } from '../host/project.ts';
import { printDiagnostics } from '../host/report.ts';
import { complain } from '../host/streams.ts';
import { describeSystemError, isSystemError } from '../host/system-errors.ts';
import { PackageBuilder } from '../package/builder.ts';
import { writeStubs } from '../package/stubs.ts';
import { parseArguments, UsageError } from './arguments.ts';

export async function build(words: readonly string[]): Promise<number> {
  const {
    files: [target = '.', second],
    include,
    flags,
    output,
    settings: { threads },
  } = parseArguments(words, ['--watch', '--stubs', '--literate', '-o', '--threads'], false, false);
  if (second !== undefined)
    throw new UsageError("build takes one file or folder; a project's settings can export more modules");
  const read = (): Project =>
    readProject(target, { outDir: output, include, literate: flags.has('--literate'), threads });
  let builder: PackageBuilder | undefined;
  const attempt = (): number => {
    try {
      const project = read();
      if (!builder || JSON.stringify(builder.project) !== JSON.stringify(project))
        builder = new PackageBuilder(project);
      const compiled = builder.build(printDiagnostics);
      if (compiled === undefined) return 1;
      const { name, outDir } = project;
      for (const warning of builder.warnings) complain(`encorec: warning: ${warning}\n`);
      complain(`built ${name} in ${relative('.', outDir) || '.'} (${count(compiled, 'module')} compiled)\n`);
      if (flags.has('--stubs')) complain(`${writeStubs(project, builder.checkWhole())}\n`);
      return 0;
    } catch (error) {
      if (!(error instanceof BuildError) && !isSystemError(error)) throw error;
      complain(`encorec: ${isSystemError(error) ? describeSystemError(error) : error.message}\n`);
      return 1;
    }
  };
  if (!flags.has('--watch')) return attempt();
  let project: Project;
  try {
    project = read();
  } catch {
    return attempt();
  }
  const { watchProject } = await import('../package/watch.ts');
  return watchProject(project, () => {
    if (attempt() !== 0) complain('the build failed; the last good output is kept\n');
  });
}
