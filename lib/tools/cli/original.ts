/** The command line of the original compiler: options and one file, with no command. */
import { homedir } from 'node:os';
import { delimiter } from 'node:path';
import { Reporter } from '../../diagnostics/diagnostic.ts';
import { didYouMean } from '../../diagnostics/wording.ts';
import { startOf } from '../../driver/load.ts';
import { nodeHost } from '../host/node-host.ts';
import { printDiagnostics } from '../host/report.ts';
import { complain, say } from '../host/streams.ts';
import { parseArguments, UsageError } from './arguments.ts';
import { check } from './check.ts';
import { run } from './run.ts';

/** Each option's long form, with the others that it has. */
const SPELLINGS = {
  '--import': ['-I'],
  '--out-file': ['-o', '--out'],
  '--optimize': ['-O'],
  '--custom-flags': ['-F'],
  '--threads': [],
  '--seed': [],
  '--scatter': [],
  '--run': ['-run'],
  '--type-check': ['-tc'],
  '--pretty-print': ['-pp'],
  '--generate-c': ['-c'],
  '--debug': ['-g'],
  '--verbose': ['-v'],
  '--literate': [],
  '--clang': ['-clang'],
  '--profile': ['-pg'],
  '--no-gc': [],
} satisfies Record<string, readonly string[]>;

type Option = keyof typeof SPELLINGS;

const WITH_VALUE: readonly Option[] = ['--import', '--out-file', '--optimize', '--custom-flags', '--threads', '--seed'];
const OF_RUN: readonly Option[] = ['--threads', '--seed', '--scatter'];
/** They were about the native compiler and runtime. Old build scripts pass them, and should go on working. */
const WITHOUT_EFFECT: readonly Option[] = ['--custom-flags', '--profile', '--no-gc'];

const options = new Map(
  Object.entries(SPELLINGS).flatMap(([long, others]) => [long, ...others].map((each) => [each, long as Option])),
);

interface Call {
  readonly given: ReadonlyMap<Option, readonly string[]>;
  /** The file, and then the program's arguments. */
  readonly operands: readonly string[];
}

function parse([first, ...others]: readonly string[]): Call {
  // Linux hands over all the options of a `#!` line as one word.
  const queue = [
    ...(/^-\S+\s+\S/.test(first!) && /(^|\s)--?run(\s|$)/.test(first!) ? first!.split(/\s+/) : [first!]),
    ...others,
  ];
  const given = new Map<Option, string[]>();
  const operands: string[] = [];
  for (let word; (word = queue.shift()) !== undefined;) {
    if (word === '--' || !word.startsWith('-')) {
      if (word !== '--') operands.push(word);
      if (word === '--' || given.has('--run')) operands.push(...queue.splice(0));
      continue;
    }
    const [, name = word, attached] = (!options.has(word) && /^(--[\w-]+(?==)|-[IoOF])=?(.*)$/s.exec(word)) || [];
    const option = options.get(name);
    if (!option || (attached !== undefined && !WITH_VALUE.includes(option)))
      throw new UsageError([`there is no option ${word}`, didYouMean(word, options.keys()) ?? []].flat().join('; '));
    const value = WITH_VALUE.includes(option) ? (attached ?? queue.shift()) : name;
    if (!value) throw new UsageError(`${name} needs a value`);
    given.set(option, [...(given.get(option) ?? []), value]);
  }
  return { given, operands };
}

export async function original(words: readonly string[]): Promise<number | undefined> {
  const { given, operands } = parse(words);
  const [file, ...rest] = operands;
  if (file === undefined) throw new UsageError('name an Encore file');
  if (rest.length > 0 && !given.has('--run'))
    throw new UsageError(
      `name one file, not also \`${rest[0]}\`: its imports are found from there, and only --run passes arguments on`,
    );
  const level = given.get('--optimize')?.at(-1) ?? '0';
  if (!/^[0-3]$/.test(level)) throw new UsageError(`-O takes 0, 1, 2 or 3, not \`${level}\``);
  const scheduling = OF_RUN.filter((option) => given.has(option));
  const idle = scheduling.find((option) => option !== '--threads');
  if (idle && !given.has('--run')) throw new UsageError(`${idle} needs --run`);
  for (const option of WITHOUT_EFFECT) if (given.has(option)) complain(`encorec: ${option} has no effect\n`);
  const log = (step: string): void => void (given.has('--verbose') && complain(`encorec: ${step}\n`));

  // A shell expands only the first `~` of a list.
  const folders = (given.get('--import') ?? []).flatMap((list) => list.split(delimiter)).filter(Boolean);
  const common = [
    ...folders.flatMap((folder) => ['-I', folder.replace(/^~(?=\/|$)/, homedir)]),
    ...(given.has('--literate') ? ['--literate'] : []),
  ];
  const threads = (given.get('--threads') ?? []).map((count) => `--threads=${count}`);
  const built = parseArguments([...common, ...threads, '--', file], ['--literate', '--threads'], false);
  const { files, include, flags } = built;
  const literate = flags.has('--literate');
  if (given.has('--pretty-print')) {
    const status = await prettyPrint(files[0]!, literate);
    if (status !== 0 || !(['--type-check', '--run', '--out-file'] as const).some((each) => given.has(each)))
      return status;
  }
  if (given.has('--type-check')) {
    log(`checking ${file}`);
    return check([...common, '--', file]);
  }
  const writesExecutable = given.has('--out-file') || !given.has('--run');
  if (writesExecutable || given.has('--generate-c')) {
    const status = await (
      await import('../executable/compile.ts')
    ).compileExecutable(files[0]!, {
      include,
      literate,
      output: given.get('--out-file')?.at(-1),
      writesExecutable,
      keepsModules: given.has('--generate-c'),
      keepsSources: given.has('--debug'),
      isCompact: level !== '0',
      threads: built.settings.threads,
      log,
    });
    if (status !== 0 || !given.has('--run')) return status;
  }
  log(`running ${file}`);
  const settings = scheduling.map((each) => (WITH_VALUE.includes(each) ? `${each}=${given.get(each)!.at(-1)}` : each));
  return run([...common, ...settings, '--', file, ...rest]);
}

async function prettyPrint(path: string, literate: boolean): Promise<number> {
  const { format } = await import('../../format/format.ts');
  const reporter = new Reporter();
  let content: Uint8Array | undefined;
  let problem = 'there is no such file';
  try {
    content = nodeHost().read(path) as Uint8Array | undefined;
  } catch (error) {
    problem = (error as Error).message;
  }
  if (!content) reporter.report('module/unreadable', startOf(path), `cannot read ${path}: ${problem}`);
  const result = content && format(path, content, { literate }, reporter);
  printDiagnostics(reporter.sorted());
  if (result) say(result.bytes);
  return result ? 0 : 1;
}
