import { resolve } from 'node:path';
import { prepareThread, spreadOf, threadCount } from '../../../rt/node/launch.ts';
import type { InPlace, Launch } from '../../../rt/node/protocol.ts';
import { closeTrace, openTrace, type TraceFile } from '../../../rt/node/trace-file.ts';
import { count } from '../../diagnostics/wording.ts';
import { loadScript } from '../host/bytecode.ts';
import { installedUrl, nodeHost } from '../host/node-host.ts';
import { wantsSanitizer } from '../host/options.ts';
import { complain } from '../host/streams.ts';
import { parseArguments, SCHEDULING, UsageError } from './arguments.ts';
import type * as Compiler from './run-compiler.ts';

/** Gives the exit status, or nothing if the program has been started on this thread, and will end the process itself. */
export async function run(words: readonly string[]): Promise<number | undefined> {
  const { files, rest, include, flags, settings, values } = parseArguments(
    words,
    ['--literate', '--verbose', '--sanitize', '--trace=', ...SCHEDULING],
    true,
  );
  const tracePath = values.get('--trace')?.at(-1);
  if (tracePath?.endsWith('.enc')) throw new UsageError(`--trace takes the file to write, not ${tracePath}`);
  const sanitize = wantsSanitizer(flags.has('--sanitize') || undefined);
  const isVerbose = flags.has('--verbose');
  const code = { url: installedUrl('dist/worker.js').href };
  const thread = prepareThread(code);
  let trace: TraceFile | undefined;
  try {
    // The compiler takes about as long to load as the thread does to start, so the two overlap.
    const { checkProgram, generateThreaded, printDiagnostics, reachesJavaScript, Scratch } = loadScript<
      typeof Compiler
    >(installedUrl('dist/run-compiler.cjs'));
    const program = checkProgram(nodeHost(), files, { include, literate: flags.has('--literate'), needsMain: true });
    printDiagnostics(program.diagnostics);
    if (program.hasErrors) return 1;
    const threads = threadCount(settings);
    const wanted = threads > 1 || isVerbose ? (settings.scatter ? 'canMove' : 'canGain') : undefined;
    // The files go as soon as they are loaded, so that none are left behind if the program is killed.
    const scratch = new Scratch();
    const removeFiles = (): void => scratch.remove();
    process.once('exit', removeFiles);
    const prepare = (isOnMainThread: boolean): Launch => {
      const { modules, plan, notes, kernelNotes } = generateThreaded(program, wanted, isOnMainThread, sanitize);
      const verdict =
        plan || threads === 1
          ? `at most ${count(threads, 'thread')}`
          : '1 thread: nothing that can move has a loop or a recursion';
      if (isVerbose) for (const line of kernelNotes()) complain(`kernels: ${line}\n`);
      if (isVerbose) for (const line of [...notes, verdict]) complain(`threads: ${line}\n`);
      const [url] = [...modules].map(([name, text]) => scratch.write(name, text));
      if (tracePath) trace ??= openTrace(tracePath);
      const spread = spreadOf(plan, settings, code);
      const args = [files[0]!, ...rest];
      return {
        url: url!,
        args,
        seed: settings.seed,
        trace,
        spread: spread && { ...spread, sources: modules, isVerbose },
      };
    };
    const status = reachesJavaScript(program) ? undefined : await thread?.run(prepare(false), removeFiles);
    if (status !== undefined) return status;
    thread?.cancel();
    const launch = prepare(true);
    process.argv.splice(1, Infinity, resolve(files[0]!), ...rest);
    await ((await import(code.url)) as InPlace).runInPlace(launch, removeFiles);
    return undefined;
  } finally {
    thread?.cancel();
    // A thread that is being stopped may still be writing.
    if (trace) process.once('exit', () => closeTrace(trace!));
  }
}
