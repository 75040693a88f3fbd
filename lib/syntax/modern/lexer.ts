/** What the modern syntax adds to the shared lexer: `f"…"`, and text over several lines. */
import type { Reporter } from '../../diagnostics/diagnostic.ts';
import type { SourceFile } from '../../diagnostics/source.ts';
import { MAX_NESTING } from '../cursor.ts';
import { type Lexed, Lexer } from '../lexer.ts';

const OPENING = /(f?)("""|")/y;
const REST_OF_LINE = /[ \t]*\n/y;
const INDENTATION = /[ \t]*/y;
const PLAIN = /[^"\\{}\n]+/y;
const LAYOUT = /:[^{}"\n]*(?=\})/y;
const OPENERS = new Set(['(', '[', '{', '#{', 'f{']);
const CLOSERS = new Set([')', ']', '}']);

/** The white space that starts a line of the text. How much of it counts is known only at the closing quotes. */
interface Indentation {
  readonly start: number;
  readonly text: string;
  readonly isBlank: boolean;
}

/** The text of one token. */
interface Piece {
  readonly token: number;
  readonly chunks: readonly (string | Indentation)[];
}

export function lex(file: SourceFile, reporter: Reporter): Lexed {
  return new ModernLexer(file, reporter).run();
}

/**
 * `f"a{x:>5}b"` is the tokens `f"`, a string, `f{` for the brace, those of the expression, a layout, `}` and a string, which takes the
 * closing quotes along. So a string stands before and after every `{…}`, even if it is empty.
 */
class ModernLexer extends Lexer {
  private depth = 0;

  protected override step(): void {
    const char = this.text[this.at];
    const opening = char === '"' || char === 'f' ? this.match(OPENING) : null;
    if (!opening || opening[0] === '"') return super.step();
    const { at: start, indent, startsLine } = this;
    const { length } = this.tokens;
    const [, prefix, quotes] = opening as unknown as [string, string, string];
    this.depth += 1;
    const isClosed = this.pieces(prefix === 'f', quotes);
    this.depth -= 1;
    this.indent = indent;
    if (isClosed) return;
    this.tokens.length = length;
    this.startsLine = startsLine;
    this.push('invalid', '', start);
  }

  /** Reads up to the closing quotes, and tells whether that went without an error. */
  private pieces(hasHoles: boolean, quotes: string): boolean {
    const start = this.at;
    const isLong = quotes.length > 1;
    if (hasHoles) this.take('symbol', `f${quotes}`);
    else this.at += quotes.length;
    const pieces: Piece[] = [];
    let chunks: (string | Indentation)[] = [];
    let from = hasHoles ? this.at : start;
    let margin = '';
    const endPiece = (): void => {
      pieces.push({ token: this.tokens.length, chunks });
      this.push('string', '', from);
      chunks = [];
    };
    const nextLine = (lineEnd: string): void => {
      this.at += lineEnd.length;
      margin = this.match(INDENTATION)![0];
      chunks.push({ start: this.at, text: margin, isBlank: this.text[this.at + margin.length] === '\n' });
      this.at += margin.length;
    };
    const blankFirstLine = isLong && this.match(REST_OF_LINE);
    if (blankFirstLine) nextLine(blankFirstLine[0]);
    while (!this.text.startsWith(quotes, this.at)) {
      const char = this.text[this.at];
      if (char === undefined || (char === '\n' && !isLong)) return this.unclosed(start, quotes);
      if (char === '\n') {
        chunks.push(char);
        nextLine(char);
      } else if (isLong && this.text.startsWith('\\\n', this.at)) nextLine('\\\n');
      else if (char === '\\') {
        this.at += 1;
        chunks.push(this.escape());
      } else if (!hasHoles || (char !== '{' && char !== '}')) {
        const plain = this.match(PLAIN)?.[0] ?? char;
        chunks.push(plain);
        this.at += plain.length;
      } else if (this.text[this.at + 1] === char) {
        chunks.push(char);
        this.at += 2;
      } else if (char === '}') {
        this.report('syntax/bad-literal', this.at, ++this.at, 'this `}` closes no `{`', 'a brace is written `}}`');
      } else {
        endPiece();
        if (!this.hole(isLong)) return false;
        from = this.at;
      }
    }
    this.at += quotes.length;
    endPiece();
    this.fill(pieces, margin);
    return true;
  }

  private unclosed(start: number, quotes: string): false {
    const [end, message, hint] =
      quotes.length > 1
        ? [this.text.indexOf(quotes, start) + quotes.length, 'this text is never closed', 'close it with `"""`']
        : [this.at, 'this string is not closed on its line', 'close it with `"`; text over several lines takes `"""`'];
    this.report('syntax/unterminated', start, end, message, hint);
    return false;
  }

  private hole(isLong: boolean): boolean {
    const start = this.at;
    if (this.depth > MAX_NESTING) {
      this.report('limit/nesting', start, start + 1, `this is nested more than ${MAX_NESTING} levels deep`);
      this.at = this.text.length;
      return false;
    }
    this.push('symbol', 'f{', this.at++);
    for (let open = 0; ;) {
      const char = this.text[this.at];
      const layout = open <= 0 && char === ':' && this.match(LAYOUT);
      if (layout) this.take('layout', layout[0]);
      else if (open <= 0 && char === '}') break;
      else if (char === undefined || (!isLong && (char === '\n' || this.isLastQuoteOfLine()))) {
        const hint = 'close it with `}`; a brace is written `{{`';
        this.report('syntax/unterminated', start, start + 1, 'this `{` is never closed', hint);
        if (char === '"') this.at += 1;
        return false;
      } else {
        const { length } = this.tokens;
        this.step();
        for (const { kind, text } of this.tokens.slice(length)) {
          if (kind === 'invalid' && text === '') return false;
          if (kind === 'symbol') open += Number(OPENERS.has(text)) - Number(CLOSERS.has(text));
        }
      }
    }
    this.take('symbol', '}');
    return true;
  }

  /** Such a quote is meant to close the text around it, and starts no string of its own. */
  private isLastQuoteOfLine(): boolean {
    return this.text[this.at] === '"' && !this.match(/"[^"\n]*"/y);
  }

  /** Gives the pieces their text, less the indentation of the closing line. */
  private fill(pieces: readonly Piece[], margin: string): void {
    let hasReported = false;
    const textOf = (chunk: string | Indentation): string => {
      if (typeof chunk === 'string') return chunk;
      const { start, text, isBlank } = chunk;
      if (text.startsWith(margin)) return text.slice(margin.length);
      if (isBlank || hasReported) return '';
      hasReported = true;
      const message = 'this line does not start with the indentation of the closing `"""`';
      const hint = 'indent every line at least as far as the closing one, with the same tabs and spaces';
      this.report('syntax/bad-literal', start, start + text.length + 1, message, hint);
      return '';
    };
    for (const { token, chunks } of pieces)
      this.tokens[token] = { ...this.tokens[token]!, text: chunks.map(textOf).join('') };
  }
}
