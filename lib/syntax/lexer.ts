import type { Code } from '../diagnostics/codes.ts';
import type { Reporter } from '../diagnostics/diagnostic.ts';
import { type Fix, replaceWith } from '../diagnostics/fix.ts';
import type { SourceFile, Span } from '../diagnostics/source.ts';
import { keywords, type Token, type TokenKind } from './token.ts';

const WORD = /[\p{ID_Start}_][\p{ID_Continue}']*/uy;
const digits = (digit: string): string => `${digit}+(?:_${digit}+)*`;
const DECIMAL = digits('\\d');
const EXPONENT = `[eE][+-]?${DECIMAL}`;
const NUMBER = new RegExp(
  `0(?:[xX]${digits('[0-9a-fA-F]')}|[oO]${digits('[0-7]')}|[bB]${digits('[01]')})u?|${DECIMAL}(?:(\\.${DECIMAL}(?:${EXPONENT})?|${EXPONENT})|u)?`,
  'y',
);
const DIGITS = /\d+/y;
/** In `|a|==b` and `|a|=>` the bar closes a length, so it is no `|=`. */
const SYMBOL =
  /~~>|\|\|\||\?[.!?]|<<=?|>>=?|\|=(?![=>])|\.\.\.?|->|<-|=>|[=!<>+\-*/%&^]=|&&|\|\||[()[\]{},;:.!|=<>+\-*/%&^~]|@(?=\p{ID_Start})|`[\p{ID_Start}_][\p{ID_Continue}'.]*(?<!\.)`/uy;
const ESCAPE = /x([0-9a-fA-F]+)|u\{([0-9a-fA-F]+)\}|o([0-7]+)|(\d+)/y;
const EMBED_HEAD = /\s*(?:js\s*)?\(/y;
const EMBED_STOP = /#\{|\bEND\b/g;
const SPACE = /\p{Zs}/u;
const TAB_WIDTH = 8;
const simpleEscapes = new Map(
  Object.entries({
    'n': '\n',
    't': '\t',
    'r': '\r',
    'a': '\x07',
    'b': '\b',
    'f': '\f',
    'v': '\v',
    '\\': '\\',
    '"': '"',
    "'": "'",
    '&': '',
  }),
);

const strayHints = [
  ['`', 'a string goes in double quotes, and `f"{name}"` puts a value in it'],
  ['‘’“”', 'use straight quotes: `"` for a string, `\'` for a character'],
  ['#', 'a comment starts with `--`', '--'],
  ['?', 'a choice reads `if a then b else c end`, and an optional type `Maybe[int]`'],
] as const;

/** Inside `EMBED`, the bracket whose closing leads back to foreign code: that of the type, or of a `#{…}`. */
interface OpenEmbed {
  readonly start: number;
  readonly open: '(' | '{';
  depth: number;
}

export interface Lexed {
  readonly tokens: readonly Token[];
  readonly comments: readonly Span[];
}

export class Lexer {
  protected readonly keywords = keywords;
  protected readonly symbols: RegExp = SYMBOL;
  protected readonly embedWords: readonly [opening: string, closing: string] = ['EMBED', 'END'];
  protected readonly strayHints: readonly (readonly [chars: string, hint: string, replacement?: string])[] = strayHints;
  protected readonly text: string;
  protected readonly tokens: Token[] = [];
  private readonly comments: Span[] = [];
  private readonly embeds: OpenEmbed[] = [];
  protected at = 0;
  protected startsLine = true;
  protected indent = 0;
  private lastStrayLine = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly reporter: Reporter,
  ) {
    this.text = file.text;
  }

  run(): Lexed {
    if (this.text.startsWith('#!')) this.lineComment();
    this.beginLine();
    while (this.at < this.text.length) this.step();
    const end = this.tokens.at(-1)?.end ?? 0;
    this.tokens.push({ kind: 'eof', text: '', file: this.file, start: end, end, startsLine: true, indent: -1 });
    return { tokens: this.tokens, comments: this.comments };
  }

  protected step(): void {
    const char = this.text[this.at]!;
    const next = this.text[this.at + 1];
    if (char === ' ' || char === '\t' || char === '\f') this.at += 1;
    else if (char === '\n') {
      this.at += 1;
      this.beginLine();
    } else if (char === '-' && next === '-') this.lineComment();
    else if (char === '{' && next === '-') this.blockComment();
    else if (char === '"' || char === "'") this.quoted(char);
    else if (char >= '0' && char <= '9') this.number();
    else if (!this.word() && !this.symbol()) this.stray();
  }

  private beginLine(): void {
    this.startsLine = true;
    this.indent = 0;
    for (; ; this.at++) {
      const char = this.text[this.at];
      if (char === '\t') this.indent += TAB_WIDTH - (this.indent % TAB_WIDTH);
      else if (char === ' ' || char === '\u00a0') this.indent += 1;
      else return;
    }
  }

  protected match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  protected push(kind: TokenKind, text: string, start: number): void {
    const { file, at: end, startsLine, indent } = this;
    this.tokens.push({ kind, text, file, start, end, startsLine, indent });
    this.startsLine = false;
  }

  protected take(kind: TokenKind, text: string): void {
    this.at += text.length;
    this.push(kind, text, this.at - text.length);
  }

  protected report(code: Code, start: number, end: number, message: string, hint?: string, fix?: Fix): void {
    this.reporter.report(code, { file: this.file, start, end }, message, { hint, fix });
  }

  private lineComment(): void {
    const start = this.at;
    const newline = this.text.indexOf('\n', start);
    this.at = newline < 0 ? this.text.length : newline;
    this.comments.push({ file: this.file, start, end: this.at });
  }

  private blockComment(): void {
    const start = this.at;
    let depth = 0;
    do {
      if (this.at >= this.text.length) {
        this.report('syntax/unterminated', start, start + 2, 'this comment is never closed', 'close it with `-}`');
        return this.push('invalid', '', start);
      }
      const change = this.text.startsWith('{-', this.at) ? 1 : this.text.startsWith('-}', this.at) ? -1 : 0;
      if (this.text[this.at] === '\n') this.startsLine = true;
      depth += change;
      this.at += change ? 2 : 1;
    } while (depth > 0);
    this.comments.push({ file: this.file, start, end: this.at });
  }

  private word(): boolean {
    const word = this.match(WORD)?.[0];
    if (word === undefined) return false;
    const start = this.at;
    this.take(this.keywords.has(word) ? 'keyword' : 'name', word);
    if (word === this.embedWords[0]) this.beginEmbed(start);
    return true;
  }

  protected beginEmbed(start: number): void {
    if (this.match(EMBED_HEAD)) this.embeds.push({ start, open: '(', depth: 0 });
    else this.foreignCode(start);
  }

  /** The `#{` or the closing word at which the foreign code that begins here stops. */
  protected foreignStop(): RegExpExecArray | null {
    return this.match(EMBED_STOP);
  }

  private symbol(): boolean {
    const symbol = this.match(this.symbols)?.[0];
    if (symbol === undefined) return false;
    this.take('symbol', symbol);
    const embed = this.embeds.at(-1);
    if (!embed) return true;
    if (symbol === embed.open) embed.depth += 1;
    else if (symbol === (embed.open === '(' ? ')' : '}') && --embed.depth === 0) {
      this.embeds.pop();
      this.foreignCode(embed.start);
    }
    return true;
  }

  protected foreignCode(embedStart: number): void {
    const stop = this.foreignStop();
    const [opening, closing] = this.embedWords;
    this.take('foreign', this.text.slice(this.at, stop?.index));
    if (!stop) {
      this.report(
        'syntax/unterminated',
        embedStart,
        embedStart + 5,
        `this \`${opening}\` is never closed`,
        `close it with \`${closing}\``,
      );
      this.push('invalid', '', this.at);
    } else if (stop[0] === '#{') {
      this.take('symbol', '#{');
      this.embeds.push({ start: embedStart, open: '{', depth: 1 });
    }
  }

  private number(): void {
    const previous = this.tokens.at(-1);
    // In `pair.1.0` the digits are two positions, not a real.
    const afterDot = previous?.kind === 'symbol' && previous.text === '.';
    const [text, fraction] = this.match(afterDot ? DIGITS : NUMBER)!;
    this.at += text.length;
    this.push(fraction ? 'real' : 'integer', text.replaceAll('_', ''), this.at - text.length);
  }

  private quoted(quote: string): void {
    const start = this.at++;
    const kind = quote === '"' ? 'string' : 'char';
    let value = '';
    while (this.text[this.at] !== quote) {
      const char = this.text[this.at];
      if (char === undefined || char === '\n') {
        const message = `this ${kind === 'string' ? 'string' : 'character'} is not closed on its line`;
        this.report(
          'syntax/unterminated',
          start,
          this.at,
          message,
          `close it with \`${quote}\`; a line break is written \`\\n\``,
        );
        return this.push('invalid', '', start);
      }
      this.at += 1;
      value += char === '\\' ? this.escape() : char;
    }
    this.at += 1;
    if (kind === 'char' && [...value].length !== 1) {
      this.report(
        'syntax/bad-literal',
        start,
        this.at,
        'a `char` holds exactly one character',
        'a `String` goes in double quotes',
      );
      return this.push('invalid', '', start);
    }
    this.push(kind, value, start);
  }

  protected escape(): string {
    const start = this.at - 1;
    const simple = simpleEscapes.get(this.text[this.at] ?? '');
    if (simple !== undefined) {
      this.at += 1;
      return simple;
    }
    const [text = '', hex, braced, octal, decimal] = this.match(ESCAPE) ?? [];
    this.at += text.length;
    const point = parseInt(hex ?? braced ?? octal ?? decimal ?? '', octal ? 8 : decimal ? 10 : 16);
    if (point <= 0x10ffff && (point < 0xd800 || point > 0xdfff)) return String.fromCodePoint(point);
    const hint = 'the escapes are `\\n`, `\\t`, `\\r`, `\\\\`, `\\"`, `\\\'` and a code point such as `\\u{1F600}`';
    this.report('syntax/bad-literal', start, Math.max(this.at, start + 2), 'this escape names no character', hint);
    return '\ufffd';
  }

  /** The parser skips the rest of a line with such a character, so only the first is reported. */
  private stray(): void {
    const start = this.at;
    const char = String.fromCodePoint(this.text.codePointAt(start)!);
    this.at += char.length;
    if (SPACE.test(char)) return;
    const line = this.file.lineOf(start);
    if (line !== this.lastStrayLine) {
      const point = `U+${char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
      const shown = /[\p{L}\p{P}\p{S}]/u.test(char) && char !== '`' ? `\`${char}\` (${point})` : point;
      const [, hint, replacement] = this.strayHints.find(([chars]) => chars.includes(char)) ?? [];
      const fix = replacement ? replaceWith({ file: this.file, start, end: this.at }, replacement) : undefined;
      this.report('syntax/stray-character', start, this.at, `the character ${shown} means nothing here`, hint, fix);
    }
    this.lastStrayLine = line;
    this.push('invalid', char, start);
  }
}
