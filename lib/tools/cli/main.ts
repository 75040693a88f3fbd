import { didYouMean } from '../../diagnostics/wording.ts';
import { describeCrash } from '../host/crash.ts';
import { installedVersion } from '../host/node-host.ts';
import { complain, say } from '../host/streams.ts';
import { describeSystemError, isSystemError } from '../host/system-errors.ts';
import { isLinkFailure } from '../link/link-failure.ts';
import { UsageError } from './arguments.ts';
import { run } from './run.ts';

const USAGE = `Usage:
  encorec run [OPTIONS] FILE [ARGS...]    compile a program and run it
  encorec check [OPTIONS] FILE...         report errors and warnings
  encorec build [OPTIONS] [FILE|DIR]      write an npm package
  encorec test [OPTIONS] [FILE|DIR...]    run the tests, by default those in test/
  encorec fmt [OPTIONS] FILE|DIR...       format in place; - is standard input
  encorec types [-I DIR:DIR] FILE|DIR...  write NAME.d.enc.ts for TypeScript
  encorec new NAME                        make a project
  encorec repl [-I DIR:DIR]               evaluate what is typed
  encorec lsp [--stdio] [-I DIR:DIR]      serve an editor, by the Language Server Protocol
  encorec explain [CODE]                  say what an error's code means
  encorec [OPTIONS] FILE [-o EXE]         write one executable file

Options:
  -I, --import DIR:DIR    more folders to look for modules in
  --literate              the file is prose, with code between #+begin_src encore and #+end_src
  --threads N|auto        run, build: how many threads the actors get
  --scatter               run: for testing, deal every actor that can move out to the threads
  --verbose               run: tell which actors are pinned and which loops are WebAssembly, and why
  --seed N                run, test: one thread, with the order of turns that the number picks
  --sanitize              run, test: check as it runs that no actors race, and that values have their types
  --trace FILE            run: write turns, messages and waits, for Perfetto
  -o, --out DIR           build: where the package goes
  --watch                 build: build again after each change
  --stubs                 build: also write externs.ts, a skeleton of the host's functions
  --json                  check: print the diagnostics as one JSON array
  --emit tree|ir|js       check: print the typed tree, the IR or the JavaScript
  --filter TEXT           test: only those with this in their path or name
  --schedules N           test: also run each in N other orders of turns
  --timeout MS            test: how long one run may take
  --update                test: rewrite the .out files that differ
  --check                 fmt: write nothing, and fail if a file is not formatted
  --migrate               fmt: rewrite classic files in the modern syntax
  -run, --run             FILE: run it instead, as a script's #! line does
  -tc, --type-check       FILE: only check it
  -pp, --pretty-print     FILE: only print it, formatted
  -c, -g, -O N, -v        FILE: keep the modules; keep the sources; be compact; tell each step
  --help, --version
`;

const commands = new Map<string, (words: readonly string[]) => number | Promise<number | undefined>>([
  ['run', run],
  ['check', async (words) => (await import('./check.ts')).check(words)],
  ['build', async (words) => (await import('./build.ts')).build(words)],
  ['fmt', async (words) => (await import('./fmt.ts')).fmt(words)],
  ['types', async (words) => (await import('./types.ts')).types(words)],
  ['new', async (words) => (await import('./new.ts')).newProject(words)],
  ['test', async (words) => (await import('../test/main.ts')).test(words)],
  ['explain', async (words) => (await import('./explain.ts')).explain(words)],
  ['lsp', async (words) => (await import('../lsp/main.ts')).lsp(words)],
  ['repl', async (words) => (await import('../repl/main.ts')).repl(words)],
]);

/** Runs a command line, and gives its exit status, or nothing if it has started a program on this thread. */
export async function main([name, ...words]: readonly string[]): Promise<number | undefined> {
  try {
    if (name === '--version') return say(`${installedVersion()}\n`);
    if ([name, words[0]].some((word) => word === '--help' || word === '-h') || name === 'help') return say(USAGE);
    if (name === undefined) throw new UsageError('name a command');
    const command = commands.get(name);
    if (command) return await command(words);
    if (/^-|[./\\]/.test(name)) return await (await import('./original.ts')).original([name, ...words]);
    const hint = didYouMean(name, commands.keys());
    throw new UsageError(`there is no command \`${name}\`${hint ? `; ${hint}` : ''}`);
  } catch (error) {
    if (error instanceof UsageError) {
      complain(`encorec: ${error.message}\n\n${USAGE}`);
      return 2;
    }
    if (isLinkFailure(error)) complain(error.message);
    else if (isSystemError(error)) complain(`encorec: ${describeSystemError(error)}\n`);
    else complain(describeCrash(error));
    return 1;
  }
}
