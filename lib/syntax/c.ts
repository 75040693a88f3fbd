/** As much of C's lexical structure as is needed to find the Encore in it, and to leave its comments and strings alone. */
import type { Span } from '../diagnostics/source.ts';

export interface CToken extends Span {
  readonly kind: 'name' | 'number' | 'string' | 'mark' | 'hole';
  readonly text: string;
}

/**
 * A `#{…}` is masked by one `HOLE` and then `FILLER`s up to its length. Both are lone surrogates, which no source text
 * has.
 */
const [HOLE, FILLER] = ['\ud800', '\ud801'];
const TOKEN = new RegExp(
  [
    String.raw`\/\/(?:\\\n|.)*|\/\*[^]*?(?:\*\/|$)`,
    String.raw`(?<string>"(?:\\[^]|[^"\\\n])*"?|'(?:\\[^]|[^'\\\n])*'?)`,
    String.raw`(?<hole>\u{d800}\u{d801}*)`,
    String.raw`(?<name>[\p{ID_Start}_$][\p{ID_Continue}$]*)`,
    String.raw`(?<number>\.?\d(?:[eEpP][-+]|[\w.])*)`,
    String.raw`(?<mark>->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\S)`,
  ].join('|'),
  'gu',
);
const KINDS = ['name', 'mark', 'number', 'string', 'hole'] as const;

/** @param pieces Stretches of one file. What lies between two of them is a hole. */
export function tokeniseC(pieces: readonly Span[]): CToken[] {
  const { file, start } = pieces[0]!;
  const masked = pieces
    .map((piece, index) => {
      const gap = (pieces[index + 1]?.start ?? piece.end) - piece.end;
      return file.text.slice(piece.start, piece.end) + (gap > 0 ? HOLE.padEnd(gap, FILLER) : '');
    })
    .join('');
  return [...masked.matchAll(TOKEN)].flatMap(({ 0: text, index, groups }) => {
    const kind = KINDS.find((each) => groups![each] !== undefined);
    return kind ? [{ kind, text, file, start: start + index, end: start + index + text.length }] : [];
  });
}

/** How a token changes the depth of brackets. */
export function nestingOf({ kind, text }: CToken): number {
  return kind !== 'mark' ? 0 : '([{'.includes(text) ? 1 : ')]}'.includes(text) ? -1 : 0;
}

/** The C of a top-level block: what the module's importers see too, and what they do not. */
export function partsOfBlock(block: Span): { header: Span; body: Span } {
  const { file } = block;
  const code = { file, start: block.start + 'EMBED'.length, end: block.end - 'END'.length };
  const word = file.text.startsWith('EMBED', block.start) ? 'BODY' : 'body';
  const tokens = tokeniseC([code]);
  const isDirective = ({ start }: Span): boolean => /^\s*(embed\s*)?#/i.test(file.lineText(file.lineOf(start)));
  let depth = 0;
  // The dividing word is also a legal name in C, but no declaration starts with it unless a type has been named so.
  const divider = tokens.find((token, index) => {
    depth += nestingOf(token);
    if (token.text !== word || depth > 0 || isDirective(token)) return false;
    const previous = tokens[index - 1];
    if (!previous || previous.text === ';' || isDirective(previous)) return true;
    return (previous.text === '}' || previous.text === ')') && tokens[index + 1]?.text !== ';';
  });
  return {
    header: { ...code, end: divider?.start ?? code.end },
    body: { ...code, start: divider?.end ?? code.end },
  };
}

/** One spelling for all the ways to space a type. */
export function normaliseCType(code: string): string {
  return code
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/ (?!\w)|(?<=[([]) /g, '')
    .replace(/\* ?(?=\w)/g, '* ');
}
