/** Gathers lines into whole inputs. */
import { type Progress, progressOf } from '../../syntax/input.ts';
import type { Console, Line } from './console.ts';

const PROMPT = 'encore> ';
const MORE = '   ...> ';

/** `cancel` is Ctrl-C with nothing typed. */
export type Entry = { readonly kind: 'code' | 'command'; readonly text: string } | { readonly kind: 'cancel' | 'end' };

/** What can follow a data type or a case as part of it. */
const EXTENDS_DATA = /^\s*(case|def|stream|static|require|end)\b(?!')/;
const COMMAND = /^\s*:(?!\s)/;

const indentOf = (line: string): number => line.search(/\S|$/);

export class Inputs {
  /** The finished lines of the input that is being typed. */
  lines: string[] = [];
  /** A line that was read to see whether it belongs to the input before it, and does not. */
  private ahead: Line | undefined;
  /** The last input, if it was a data type. */
  private data: readonly string[] = [];
  /** The indentation of the last input, if it broke off at a syntax error. */
  private faultyIndent: number | undefined;

  constructor(private readonly console: Console) {}

  async next(): Promise<Entry> {
    const { isTerminal } = this.console;
    this.lines = [];
    for (let progress: Progress = 'empty'; ;) {
      const line = this.ahead ?? (await this.console.read(this.lines.length > 0 ? MORE : PROMPT));
      this.ahead = undefined;
      if (line.kind === 'cancel') {
        if (this.lines.length === 0 && line.text === '') return { kind: 'cancel' };
        [this.lines, progress] = [[], 'empty'];
        continue;
      }
      if (line.kind === 'end' || (COMMAND.test(line.text) && (progress !== 'unfinished' || isTerminal))) {
        if (this.lines.length > 0) return this.code(progress, line);
        this.faultyIndent = undefined;
        if (line.kind !== 'end' && line.text.trim() === ':{') return this.group();
        return line.kind === 'end' ? line : { kind: 'command', text: line.text.trim() };
      }
      const { text } = line;
      const isBlank = text.trim() === '';
      if (this.continuesFaulty(text)) continue;
      if (progress === 'extensible' && !EXTENDS_DATA.test(text) && progressOf(text) !== 'empty')
        return this.code(progress, line);
      // A person needs a way to say that there is no more. In a file, blank lines mean nothing.
      if (isTerminal && isBlank && (progress === 'extensible' || this.lines.at(-1)?.trim() === ''))
        return this.code(progress);
      // Pasted code may have blank lines between its cases, so the data type is entered again with one more.
      if (this.lines.length === 0 && /^\s*case\b/.test(text)) this.lines = [...this.data];
      this.lines.push(text);
      progress = progressOf(this.lines.join('\n'));
      if (progress === 'empty') this.lines = [];
      else if (progress === 'finished' || progress === 'faulty') return this.code(progress);
    }
  }

  /** The lines up to `:}` are one input, so that its declarations can refer to each other. */
  private async group(): Promise<Entry> {
    for (;;) {
      const line = await this.console.read(MORE);
      if (line.kind === 'cancel') return this.next();
      if (line.kind === 'end' || line.text.trim() === ':}')
        return this.code('finished', line.kind === 'end' ? line : undefined);
      this.lines.push(line.text);
    }
  }

  private code(progress: Progress, ahead?: Line): Entry {
    this.ahead = ahead;
    this.data = progress === 'extensible' ? this.lines : [];
    this.faultyIndent = progress === 'faulty' && !this.console.isTerminal ? indentOf(this.lines[0]!) : undefined;
    return { kind: 'code', text: this.lines.join('\n') };
  }

  /** A pipe does not stop at a faulty header, and the body after it must not be run as inputs of its own. */
  private continuesFaulty(line: string): boolean {
    if (this.faultyIndent === undefined) return false;
    if (
      line.trim() === '' ||
      indentOf(line) > this.faultyIndent ||
      /^\s*(end|else|where|catch|finally)\b(?!')/.test(line)
    )
      return true;
    this.faultyIndent = undefined;
    return false;
  }
}
