import type { Span } from '../diagnostics/source.ts';

export type TokenKind =
  | 'name'
  | 'keyword'
  | 'symbol'
  | 'integer'
  | 'real'
  | 'string'
  | 'char'
  /** The `:>5` of `f"{n:>5}"`. */
  | 'layout'
  /** A stretch of embedded code. */
  | 'foreign'
  /** Something that the lexer has already reported. */
  | 'invalid'
  | 'eof';

export interface Token extends Span {
  readonly kind: TokenKind;
  /** The source text; for a string or a character, its value; for a number, without its `_`s. */
  readonly text: string;
  readonly startsLine: boolean;
  /** The indentation of the token's line. */
  readonly indent: number;
}

/**
 * Words that cannot be a variable's name. All others that have a meaning (`data`, `stream`, `by`, `as`, the modes) have
 * it only where a name could not stand.
 */
export const keywords: ReadonlySet<string> = new Set([
  'break',
  'case',
  'class',
  'consume',
  'continue',
  'def',
  'do',
  'else',
  'end',
  'false',
  'for',
  'fun',
  'if',
  'import',
  'in',
  'let',
  'match',
  'new',
  'not',
  'null',
  'repeat',
  'require',
  'return',
  'then',
  'this',
  'trait',
  'true',
  'typedef',
  'unless',
  'val',
  'var',
  'when',
  'where',
  'while',
  'with',
  'Just',
  'Nothing',
  'EMBED',
  'END',
]);

export function describeToken(token: Token): string {
  switch (token.kind) {
    case 'eof':
      return 'the end of the file';
    case 'string':
      return 'a string';
    case 'char':
      return 'a character';
    case 'foreign':
      return 'embedded code';
    default:
      return `\`${token.text.slice(0, 40)}\``;
  }
}
