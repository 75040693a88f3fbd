import { Lexer } from '../lexer.ts';
import type { Token } from '../token.ts';

/** As in the modern syntax, other words (`get`, `print`, `stream`, `val`) have their meaning only where it is possible. */
export const keywords: ReadonlySet<string> = new Set([
  'and',
  'class',
  'def',
  'else',
  'embed',
  'false',
  'for',
  'if',
  'import',
  'in',
  'let',
  'match',
  'new',
  'not',
  'null',
  'or',
  'passive',
  'then',
  'this',
  'trait',
  'true',
  'typedef',
  'unless',
  'when',
  'while',
  'with',
  'Just',
  'Nothing',
]);

/** The types that take their argument without brackets: `Fut int`. */
export const typeConstructors: ReadonlySet<string> = new Set(['Fut', 'Maybe', 'Par', 'Stream']);

/** `>` is always alone, as it may close type arguments, and `<-` is two tokens, as it may be a comparison. */
const SYMBOL = /~~>|\|\||\.\.|->|=>|[=!<]=|[()[\]{},;:.!|=<>+\-*/%\\]/y;
/**
 * Finds the end of embedded C. The capture group is where C stops; the other alternatives skip its comments and
 * literals.
 */
const IN_C = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"?|'\\?.'|(?:\.|->)\w+|(#\{|\bend\b)/g;
/** A type of C has no statement, comment or other `embed` in it. */
const C_TYPE = /(?:(?!\bembed\b)[^;#"{=/])*?\bend\b/y;
const NO_TYPE = /[ \t]*[\n#/]/y;
const TYPE_GOES_ON = /\s*(?:->|[+*](?=\s*[A-Z]))/y;
const beforeTypes: ReadonlySet<string> = new Set([':', '<', ',', '(', '[', '->', '=', ...typeConstructors]);
const codeWords: ReadonlySet<string> = new Set(['def', 'class', 'trait']);

export class ClassicLexer extends Lexer {
  protected override readonly keywords = keywords;
  protected override readonly symbols = SYMBOL;
  protected override readonly embedWords = ['embed', 'end'] as const;
  protected override readonly strayHints = [
    ['‘’“”`', 'use straight quotes: `"` for a string, `\'` for a character'],
    ['#', 'a comment starts with `--`', '--'],
    ['?', 'a choice reads `if a then b else c`, and an optional type `Maybe int`'],
    ['&', 'write `and`'],
  ] as const;
  private isInType = false;
  /** How many tokens are known to come before the first function, class or trait. */
  private preamble = 0;

  /** `embed C end` is a type or a top-level block, and `embed TYPE C end` an expression. */
  protected override beginEmbed(start: number): void {
    const { startsLine, indent } = this.tokens.at(-1)!;
    const previous = this.tokens.at(-2);
    const isType = this.isInType || (previous && beforeTypes.has(previous.text) && this.match(C_TYPE));
    const isTopLevel = (startsLine && indent === 0 && this.match(NO_TYPE) !== null) || this.isBeforeCode();
    if (!isType && !isTopLevel) this.type();
    this.foreignCode(start);
  }

  private isBeforeCode(): boolean {
    const beginsCode = ({ kind, text }: Token): boolean => kind === 'keyword' && codeWords.has(text);
    while (this.preamble < this.tokens.length && !beginsCode(this.tokens[this.preamble]!)) this.preamble += 1;
    return this.preamble === this.tokens.length;
  }

  protected override foreignStop(): RegExpExecArray | null {
    let found = this.match(IN_C);
    while (found && !found[1]) found = IN_C.exec(this.text);
    return found;
  }

  /**
   * Lexes the type of an `embed` expression. Nothing separates it from the C, so this reads just as far as a type can
   * go.
   */
  private type(): void {
    this.isInType = true;
    let depth = 0;
    for (let text = this.next(); text !== undefined; text = this.next()) {
      if (text === ';') break;
      if (text === '(' || text === '[' || text === '<') depth += 1;
      else if (text === ')' || text === ']' || text === '>') depth -= 1;
      const wantsMore = typeConstructors.has(text) || ['embed', '->', '+', '*'].includes(text);
      if (depth <= 0 && !wantsMore && this.text[this.at] !== '<' && !this.match(TYPE_GOES_ON)) break;
    }
    this.isInType = false;
  }

  private next(): string | undefined {
    const { length } = this.tokens;
    while (this.tokens.length === length && this.at < this.text.length) this.step();
    return this.tokens[length]?.text;
  }
}
