import { fstatSync, readdirSync, statSync } from 'node:fs';
import { Reporter } from '../../diagnostics/diagnostic.ts';
import { count } from '../../diagnostics/wording.ts';
import { formatFiles } from '../../driver/format.ts';
import { type Host, joinPath } from '../../driver/host.ts';
import { startOf } from '../../driver/load.ts';
import { MAX_SOURCE_BYTES } from '../../syntax/decode.ts';
import { writeUserFile } from '../host/atomic-write.ts';
import { nodeHost } from '../host/node-host.ts';
import { printDiagnostics } from '../host/report.ts';
import { complain, say } from '../host/streams.ts';
import { parseArguments, UsageError } from './arguments.ts';

const STDIN = '<stdin>';

export async function fmt(words: readonly string[]): Promise<number> {
  const { files, flags, include } = parseArguments(
    words.map((word) => (word === '-' ? '--stdin' : word)),
    ['--check', '--migrate', '--literate', '--stdin'],
    false,
    false,
  );
  if (files.length > 0 && flags.has('--stdin')) throw new UsageError('name files or standard input, not both');
  const isCheck = flags.has('--check');
  const host = nodeHost();
  const reporter = new Reporter();
  const contents =
    files.length > 0
      ? readAll(host, files, reporter)
      : new Map([[STDIN, await readStdin(flags.has('--stdin'), isCheck)]]);
  const notes: string[] = [];
  let [unformatted, failed] = [0, 0];
  const options = { include, literate: flags.has('--literate'), migrate: flags.has('--migrate') };
  for (const [path, result] of formatFiles(host, contents, options, reporter)) {
    const content = contents.get(path)!;
    if (result.isClassic)
      notes.push(
        `${path}: left as it is, since it is in the classic syntax${options.migrate ? ' and a file that imports it cannot be migrated' : '; `--migrate` rewrites it'}`,
      );
    if (files.length === 0 && !isCheck) say(result.bytes);
    else if (Buffer.compare(result.bytes, content) === 0) continue;
    else if (isCheck) {
      unformatted += 1;
      const { firstChangedLine: line } = result;
      notes.push(line ? `${path}:${line}: not formatted` : `${path}: not formatted: its line ends are mixed`);
    } else {
      const problem = replaceFile(path, content, result.bytes);
      if (problem) notes.push(`encorec: cannot write ${path}: ${problem}`);
      failed += problem ? 1 : 0;
    }
  }
  printDiagnostics(reporter.sorted());
  if (unformatted > 0 && files.length > 0) notes.push(`${count(unformatted, 'file')} to format with \`encorec fmt\``);
  complain(notes.map((note) => `${note}\n`).join(''));
  return reporter.errorCount + unformatted + failed > 0 ? 1 : 0;
}

/** A call that names nothing, and pipes nothing in, is a mistake: a check of no text would always pass. */
async function readStdin(isAskedFor: boolean, isCheck: boolean): Promise<Uint8Array> {
  const mistake = new UsageError('name files or folders, as in `encorec fmt .`, or `-` for standard input');
  if (!isAskedFor && fstatSync(0).isCharacterDevice()) throw mistake;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_SOURCE_BYTES) break;
  }
  if (!isAskedFor && isCheck && size === 0) throw mistake;
  return Buffer.concat(chunks);
}

/** Each file once, however often it is named. */
function readAll(host: Host, paths: readonly string[], reporter: Reporter): Map<string, Uint8Array> {
  const contents = new Map<string, Uint8Array>();
  const seen = new Set<string>();
  const visit = (path: string): void => {
    const identity = host.identify(path);
    if (seen.has(identity)) return;
    seen.add(identity);
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats) throw new Error('there is no such file');
      if (stats.isDirectory()) return sourcesIn(path).forEach(visit);
      if (!stats.isFile()) throw new Error('it is not a regular file; `-` reads standard input');
      contents.set(path, host.read(path) as Uint8Array);
    } catch (error) {
      reporter.report('module/unreadable', startOf(path), `cannot read ${path}: ${(error as Error).message}`);
    }
  };
  paths.forEach(visit);
  return contents;
}

/** What is hidden, installed or linked to is not the folder's own code. */
function sourcesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) =>
      entry.isDirectory() ? entry.name !== 'node_modules' : entry.isFile() && entry.name.endsWith('.enc'),
    )
    .filter(({ name }) => !name.startsWith('.'))
    .map(({ name }) => joinPath(folder, name))
    .sort();
}

const reasons = new Map([
  ['EACCES', 'permission denied'],
  ['EPERM', 'permission denied'],
  ['ENOSPC', 'the disk is full'],
  ['EROFS', 'the file system is read-only'],
]);

/** Gives a file new content, or says why it cannot. */
function replaceFile(path: string, before: Uint8Array, after: Uint8Array): string | undefined {
  try {
    return void writeUserFile(path, after, before);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    return reasons.get(code) ?? message;
  }
}
