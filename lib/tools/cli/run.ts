import { prepareThread } from '../../../rt/node/launch.ts';
import { threadCount } from '../../../rt/node/pool.ts';
import { closeTrace, openTrace, type TraceFile } from '../../../rt/node/trace-file.ts';
import { count } from '../../diagnostics/wording.ts';
import { loadScript } from '../host/bytecode.ts';
import { installedUrl, nodeHost } from '../host/node-host.ts';
import { complain } from '../host/streams.ts';
import type { Scratch } from '../link/scratch.ts';
import { parseArguments, SCHEDULING, UsageError } from './arguments.ts';
import type * as Compiler from './run-compiler.ts';

export async function run(words: readonly string[]): Promise<number> {
  const { files, rest, include, flags, settings, values } = parseArguments(
    words,
    ['--literate', '--verbose', '--trace=', ...SCHEDULING],
    true,
  );
  const trace = values.get('--trace')?.at(-1);
  if (trace?.endsWith('.enc')) throw new UsageError(`--trace takes the file to write, not ${trace}`);
  const tell = (line: string): unknown => flags.has('--verbose') && complain(`threads: ${line}\n`);
  const thread = prepareThread(installedUrl('dist/worker.js'));
  const folders: Scratch[] = [];
  let traceFile: TraceFile | undefined;
  try {
    // The compiler takes about as long to load as the thread does to start, so the two overlap.
    const { checkProgram, generateThreaded, printDiagnostics, Scratch } = loadScript<typeof Compiler>(
      installedUrl('dist/run-compiler.cjs'),
    );
    const program = checkProgram(nodeHost(), files, { include, literate: flags.has('--literate'), needsMain: true });
    printDiagnostics(program.diagnostics);
    if (program.hasErrors) return 1;
    const threads = threadCount(settings);
    const isPlanned = threads > 1 || flags.has('--verbose');
    const { modules, plan, notes } = generateThreaded(
      program,
      isPlanned ? (settings.scatter ? 'canMove' : 'canGain') : undefined,
    );
    notes.forEach(tell);
    tell(
      plan || threads === 1
        ? `at most ${count(threads, 'thread')}`
        : '1 thread: nothing that can move has a loop or a recursion',
    );
    // Each thread gets the files anew, so that none are left behind if the program is killed.
    const open = (number: number): { url: string; close: () => void } => {
      const scratch = new Scratch();
      folders.push(scratch);
      if (number > 0) tell(`thread ${number} starts`);
      const [url] = [...modules].map(([name, text]) => scratch.write(name, text));
      return { url: url!, close: () => scratch.remove() };
    };
    if (trace) traceFile = openTrace(trace);
    return await thread.run({ args: [files[0]!, ...rest], settings, plan, trace: traceFile, open });
  } finally {
    thread.cancel();
    // A thread that is being stopped may still be writing.
    if (traceFile) process.once('exit', () => closeTrace(traceFile!));
    for (const scratch of folders) scratch.remove();
  }
}
