/** The lines that start with a colon, and completion, which has to know them. */
import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { didYouMean } from '../../diagnostics/wording.ts';
import { complete } from '../../driver/session/complete.ts';
import type { Session } from '../../driver/session/session.ts';
import { portablePath } from '../host/node-host.ts';
import type { Console } from './console.ts';
import type { Evaluator } from './evaluator.ts';

interface Command {
  /** In brackets if it may be left out. */
  readonly operand: string;
  readonly summary: string;
  readonly run: (operand: string, evaluator: Evaluator, console: Console) => void | Promise<void> | 'quit';
}

const commands = new Map<string, Command>(
  Object.entries<Command>({
    ':type': {
      operand: 'EXPRESSION',
      summary: 'show its type, without running it',
      run: (text, evaluator) => evaluator.showType(text),
    },
    ':load': {
      operand: 'FILE',
      summary: 'take in the declarations and imports of a file, again if it has changed',
      run: (path, evaluator) => evaluator.load(portablePath(withHome(path.replace(/^"(.*)"$/, '$1')))),
    },
    ':js': {
      operand: '[CODE]',
      summary: 'show the JavaScript of some code, of a function or class, or of the last input',
      run: (text, evaluator) => evaluator.showJavaScript(text),
    },
    ':help': { operand: '', summary: 'show this', run: (_, __, console) => console.write('stdout', help()) },
    ':quit': { operand: '', summary: 'leave at once, as Ctrl-D does', run: () => 'quit' },
  }),
);

function withHome(path: string): string {
  return path.startsWith('~/') ? homedir() + path.slice(1) : path;
}

function help(): string {
  const lines = [...commands].map(([name, { operand, summary }]) => `  ${`${name} ${operand}`.padEnd(18)}${summary}\n`);
  return `Enter an expression, a statement, a declaration or an import.

${lines.join('')}
An unfinished input goes on in the next line. A blank line ends a data type, and two end anything.
The lines between :{ and :} are one input, so its declarations can refer to each other.
Tab completes. Ctrl-C drops the input that is being typed, or stops the code that is running.
`;
}

function split(line: string): [word: string, operand: string] {
  const [, word, operand] = /^\s*(\S*)\s*(.*)$/s.exec(line)!;
  return [word!, operand!];
}

/** Any start of a command's name stands for it. */
function nameOf(word: string): string | undefined {
  return word === ':?' ? ':help' : [...commands.keys()].find((name) => word.length > 1 && name.startsWith(word));
}

export async function runCommand(line: string, evaluator: Evaluator, console: Console): Promise<'quit' | void> {
  const [word, operand] = split(line);
  const name = nameOf(word);
  const refuse = (message: string): void => console.write('stderr', `error: ${message}\n`);
  if (!name)
    return refuse(`there is no command \`${word}\`; ${didYouMean(word, commands.keys()) ?? '`:help` lists them'}`);
  const command = commands.get(name)!;
  if (operand ? !command.operand : /^\w/.test(command.operand))
    return refuse(`write \`${`${name} ${command.operand}`.trim()}\``);
  console.endLine();
  return command.run(operand, evaluator, console);
}

/**
 * The completions of a line, and the end of it that they replace.
 * @param before The earlier lines of the same input.
 */
export function completeLine(session: Session, before: readonly string[], line: string): [string[], string] {
  if (line.trim() === '') return [[`${line}  `], line];
  const isCommand = line.trimStart().startsWith(':');
  const [word, operand] = split(line);
  if (isCommand && line.trimStart() === word)
    return [[...commands.keys()].filter((name) => name.startsWith(word)).map((name) => `${name} `), word];
  if (isCommand && nameOf(word) === ':load') return completePath(operand);
  const { words, prefix } = complete(session, isCommand ? operand : [...before, line].join('\n'));
  return [[...words], prefix];
}

function completePath(path: string): [string[], string] {
  const prefix = path.slice(path.lastIndexOf('/') + 1);
  try {
    const entries = readdirSync(withHome(path.slice(0, path.length - prefix.length)) || '.', { withFileTypes: true });
    const names = entries.map((entry) => entry.name + (entry.isDirectory() ? '/' : ''));
    return [
      names.filter((name) => name.startsWith(prefix) && /(\/|\.enc)$/.test(name) && (prefix || !name.startsWith('.'))),
      prefix,
    ];
  } catch {
    return [[], prefix];
  }
}
