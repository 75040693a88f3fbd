import { delimiter } from 'node:path';
import { SettingError, type Settings, settingsOf } from '../../../rt/node/settings.ts';
import { didYouMean } from '../../diagnostics/wording.ts';
import { portablePath } from '../host/node-host.ts';

/** A wrong call of `encorec`. */
export class UsageError extends Error {}

export interface Arguments {
  readonly files: readonly string[];
  /** What follows the file, for a command that passes it on. */
  readonly rest: readonly string[];
  readonly include: readonly string[];
  readonly output: string | undefined;
  readonly flags: ReadonlySet<string>;
  /** What has been given for each option that is declared as `--name=`, in order. */
  readonly values: ReadonlyMap<string, readonly string[]>;
  /** From the options of `SCHEDULING`, and for a command that takes them all, from the environment. */
  readonly settings: Settings;
}

/** The options of every command that runs a program. */
export const SCHEDULING = ['--threads', '--seed', '--scatter'];

/**
 * `parseArgs` of Node cannot stop at the first operand, which `run` needs: all after the file is the program's.
 * @param flags The options that the command takes, beside `-I`. Of these `-o`, `--threads`, `--seed` and any that ends in
 * `=` have a value.
 */
export function parseArguments(
  words: readonly string[],
  flags: readonly string[],
  stopsAtFile: boolean,
  needsFile = true,
): Arguments {
  const queue = [...words];
  const files: string[] = [];
  const include: string[] = [];
  const given = new Set<string>();
  const values = new Map<string, string[]>();
  const texts: Record<string, string> = {};
  let output: string | undefined;
  let optionsEnded = false;
  while (queue.length > 0 && !(stopsAtFile && files.length > 0)) {
    const word = queue.shift()!;
    const [, name = '', attached] = /^(-I|-o|--[^=]+)=?(.*)$/s.exec(word) ?? [];
    const value = (): string => attached || (queue.shift() ?? refuse(`${name} needs a value`));
    if (optionsEnded || !word.startsWith('-')) files.push(portablePath(word));
    else if (word === '--') optionsEnded = true;
    else if ((name === '--threads' || name === '--seed') && flags.includes(name)) texts[name.slice(2)] = value();
    else if (name === '-I' || name === '--import')
      include.push(...value().split(delimiter).filter(Boolean).map(portablePath));
    else if ((name === '-o' || name === '--out') && flags.includes('-o')) output = value();
    else if (flags.includes(`${name}=`)) values.set(name, [...(values.get(name) ?? []), value()]);
    else if (flags.includes(word)) given.add(word);
    else {
      const known = [...flags.map((flag) => flag.replace(/=$/, '')), '--import'];
      refuse([`there is no option ${word}`, didYouMean(word, known) ?? []].flat().join('; '));
    }
  }
  if (needsFile && files.length === 0) refuse('name an Encore file');
  if (given.has('--scatter')) texts.scatter = '1';
  try {
    const settings = settingsOf(texts, flags.includes('--seed') ? process.env : {});
    return { files, rest: queue, include, output, flags: given, values, settings };
  } catch (error) {
    throw error instanceof SettingError ? new UsageError(error.message) : error;
  }
}

function refuse(message: string): never {
  throw new UsageError(message);
}
