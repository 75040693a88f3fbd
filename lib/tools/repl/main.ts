/** `encorec repl`. */
import { constants } from 'node:os';
import { parseArguments, UsageError } from '../cli/arguments.ts';
import { describeCrash } from '../host/crash.ts';
import { isLinkFailure } from '../link/link-failure.ts';
import { completeLine, runCommand } from './commands.ts';
import { type Console, Pipe, Terminal } from './console.ts';
import { Evaluator } from './evaluator.ts';
import { Inputs } from './inputs.ts';

const statusFor = (signal: 'SIGINT' | 'SIGPIPE'): number => 128 + (constants.signals[signal] ?? 13);

function describeFailure(error: unknown): string {
  if (isLinkFailure(error)) return error.message;
  return error instanceof Error && 'code' in error ? `error: ${error.message.trim()}\n` : describeCrash(error);
}

export async function repl(words: readonly string[]): Promise<number> {
  const { files, include } = parseArguments(words, [], false, false);
  if (files.length > 0) throw new UsageError(`\`repl\` takes no file; enter \`:load ${files[0]}\` at its prompt`);
  return new Repl(include).run();
}

class Repl {
  private readonly console: Console;
  private readonly inputs: Inputs;
  private evaluator: Evaluator;
  private isFinishing = false;

  constructor(private readonly include: readonly string[]) {
    const interrupt = (): void => void this.evaluator.runner.interrupt();
    const isTerminal = process.stdin.isTTY && process.stdout.isTTY;
    this.console = isTerminal
      ? new Terminal((line) => completeLine(this.evaluator.session, this.inputs.lines, line), interrupt)
      : new Pipe();
    this.inputs = new Inputs(this.console);
    this.evaluator = this.start();
    process.on('exit', () => this.cleanUp());
    // Behind a pipe, a signal that finds nothing to stop is meant for the REPL itself.
    process.on('SIGINT', () => {
      if (!isTerminal && this.isFinishing) this.exit(statusFor('SIGINT'));
      void this.evaluator.runner.interrupt().then((stopped) => stopped || isTerminal || this.exit(statusFor('SIGINT')));
    });
    for (const signal of ['SIGTERM', 'SIGHUP'] as const) {
      process.once(signal, () => {
        this.cleanUp();
        process.kill(process.pid, signal);
      });
    }
    for (const stream of [process.stdout, process.stderr])
      stream.on('error', ({ code }: NodeJS.ErrnoException) =>
        process.exit(code === 'EPIPE' ? statusFor('SIGPIPE') : 1),
      );
  }

  private start(): Evaluator {
    const evaluator = new Evaluator(this.console, this.include);
    void evaluator.runner.ended.then((end) => {
      if ('status' in end) return this.exit(end.status);
      const goesOn = this.console.isTerminal && evaluator.hasRun;
      this.console.write('stderr', `fault: ${end.failure}${goesOn ? '; a new session has begun' : ''}\n`);
      if (!goesOn) return this.exit(1);
      evaluator.scratch.remove();
      this.evaluator = this.start();
    });
    return evaluator;
  }

  /** It never resolves: the process ends once its output is written, whatever the actors are doing. */
  async run(): Promise<never> {
    const { console } = this;
    if (console.isTerminal) console.write('stdout', 'Encore. Enter :help for help, or Ctrl-D to leave.\n');
    for (
      let entry = await this.inputs.next();
      entry.kind !== 'end' && !this.isFinishing;
      entry = await this.inputs.next()
    ) {
      try {
        if (entry.kind === 'code') await this.evaluator.evaluate(entry.text);
        else if (entry.kind === 'command') {
          if ((await runCommand(entry.text, this.evaluator, console)) === 'quit') this.exit(0);
        } else if (!(await this.evaluator.runner.interrupt()))
          console.write('stdout', 'To leave, enter :quit or press Ctrl-D.\n');
      } catch (error) {
        console.write('stderr', describeFailure(error));
      }
      if (this.isFinishing) break;
    }
    if (console.isTerminal) this.exit(0);
    else if (!this.isFinishing) this.evaluator.runner.send({ kind: 'finish' });
    this.isFinishing = true;
    return new Promise(() => undefined);
  }

  private exit(status: number): void {
    this.isFinishing = true;
    this.console.close();
    process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
  }

  private cleanUp(): void {
    this.evaluator.scratch.remove();
    if (this.console.isTerminal) process.stdin.setRawMode(false);
  }
}
