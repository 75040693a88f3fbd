/** `encorec test`. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { posix } from 'node:path';
import { listOf } from '../../diagnostics/wording.ts';
import { parseArguments, UsageError } from '../cli/arguments.ts';
import { wantsSanitizer } from '../host/options.ts';
import { printDiagnostics } from '../host/report.ts';
import { outputFailed } from '../host/streams.ts';
import { Report } from './report.ts';
import { FileRunner, MAX_TIMEOUT, type Options } from './runner.ts';
import { Threads } from './threads.ts';

const FOLDER = 'test';
const TIMEOUT_MS = 10_000;
const MAX_SCHEDULES = 1_000_000_000;
/** The statuses of a process that Ctrl-C or a closed pipe has ended. */
const INTERRUPTED = 130;

export async function test(words: readonly string[]): Promise<number> {
  const { files, include, flags, values, settings } = parseArguments(
    words,
    ['--filter=', '--timeout=', '--schedules=', '--seed', '--update', '--sanitize'],
    false,
    false,
  );
  const numberOf = (name: string, most: number): number | undefined => {
    const text = values.get(name)?.at(-1);
    if (text === undefined || (/^\d+$/.test(text) && +text >= 1 && +text <= most)) return text ? +text : undefined;
    throw new UsageError(`${name} takes a number from 1 to ${most}, not \`${text}\``);
  };
  const report = new Report(include);
  const options: Options = {
    include,
    filters: values.get('--filter') ?? [],
    timeout: numberOf('--timeout', MAX_TIMEOUT) ?? TIMEOUT_MS,
    schedules: numberOf('--schedules', MAX_SCHEDULES) ?? 0,
    seed: settings.seed,
    update: flags.has('--update'),
    sanitize: wantsSanitizer(flags.has('--sanitize') || undefined),
    paint: report.paint,
  };
  const targets = files.length > 0 ? files.map(posix.normalize) : [FOLDER];
  const missing = targets.find((target) => !existsSync(target));
  if (missing !== undefined)
    return complain(
      files.length > 0
        ? `there is no file or folder ${missing}`
        : `there is no folder \`${FOLDER}\` here; make one, or name the files or folders that hold the tests`,
    );

  const threads = new Threads();
  let runner: FileRunner | undefined;
  const abandon = (status: number) => (): void => {
    runner?.removeFiles();
    process.exit(status);
  };
  process.once('SIGINT', abandon(INTERRUPTED));
  process.stdout.on('error', (error: Error) => abandon(outputFailed(error))());
  try {
    for (const path of new Set(targets.flatMap(filesIn))) {
      runner = new FileRunner(path, options, threads);
      printDiagnostics(report.unseen(runner.warnings));
      for await (const result of runner.results()) report.add(result);
    }
  } finally {
    threads.end();
  }
  if (!report.isEmpty) return report.finish();
  return complain(
    options.filters.length > 0
      ? `no test has ${listOf(options.filters, 'or')} in its name`
      : `there are no tests in ${listOf(targets, 'or')}; a test is a function marked \`@Test\`, or a program`,
  );
}

/** Links to folders are not followed, since they can lead round in a circle. */
function filesIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const inner = posix.join(path, entry.name);
      return entry.isDirectory() ? filesIn(inner) : entry.name.endsWith('.enc') ? [inner] : [];
    });
}

function complain(problem: string): number {
  process.stderr.write(`encorec: ${problem}\n`);
  return 1;
}
