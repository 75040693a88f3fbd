/**
 * What the tree does not hold: comments, blank lines, and where the keywords stand. The printer goes through a file from
 * top to bottom, and wherever a line may end it asks for the comments up to there. So each is printed once, and in order.
 */
import type { Span } from '../diagnostics/source.ts';
import type { Module, Name } from '../syntax/tree.ts';
import { cat, type Doc, hardLine, overhang, sequence } from './doc.ts';

const TOKEN = /"(?:[^"\\\n]|\\.)*"|[\p{ID_Continue}']+|[^]/uy;

interface Comment {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly startsLine: boolean;
  /** A `{- … -}` on one line, with code after it. */
  readonly isInline: boolean;
}

/** Blank lines before something: `none` at the start of a block, `kept` as the author had them, or always `one`. */
export type Spacing = 'none' | 'kept' | 'one';

export const commentText = ({ file, start, end }: Span): string => file.text.slice(start, end).trimEnd();

export class Source {
  readonly text: string;
  private readonly comments: Comment[] = [];
  private readonly commentEnds = new Map<number, number>();
  private readonly commentStarts = new Map<number, number>();
  /** The first comment that is not printed yet. */
  private index = 0;

  constructor({ file, comments }: Module) {
    this.text = file.text;
    for (const span of comments.toReversed()) {
      const { start, end } = span;
      const text = commentText(span);
      const after = this.skipSpaces(end, 1);
      const following = this.comments.at(-1);
      const hasCodeAfter = following?.start === after ? following.isInline : (this.text[after] ?? '\n') !== '\n';
      const startsLine = (this.text[this.skipSpaces(start - 1, -1)] ?? '\n') === '\n';
      this.comments.push({ start, end, text, startsLine, isInline: hasCodeAfter && !text.includes('\n') });
      this.commentEnds.set(start, end);
      this.commentStarts.set(end, start);
    }
    this.comments.reverse();
  }

  private skipSpaces(from: number, step: 1 | -1): number {
    let at = from;
    while (/[^\S\n]/.test(this.text[at] ?? '')) at += step;
    return at;
  }

  private followsBlankLine(position: number): boolean {
    const lineEnd = this.skipSpaces(position - 1, -1);
    return this.text[lineEnd] === '\n' && this.text[this.skipSpaces(lineEnd - 1, -1)] === '\n';
  }

  private columnOf(position: number): number {
    const lineEnd = this.skipSpaces(position - 1, -1);
    return this.text[lineEnd] === '\n' ? position - lineEnd : NaN;
  }

  /** The word, string or sign that comes next. */
  tokenAt(position: number): { text: string; start: number; end: number } {
    let start = position;
    while (/\s/.test(this.text[start] ?? '') || this.commentEnds.has(start))
      start = this.commentEnds.get(start) ?? start + 1;
    TOKEN.lastIndex = start;
    const text = TOKEN.exec(this.text)?.[0] ?? '';
    return { text, start, end: start + text.length };
  }

  /** Where a keyword stands between two nodes; `limit` if it is not there. */
  find(word: string, from: number, limit: number): number {
    for (let token = this.tokenAt(from); token.text && token.start < limit; token = this.tokenAt(token.end))
      if (token.text === word) return token.start;
    return limit;
  }

  /** The offset of `word` if it is the last token before `position`, and otherwise `position`. */
  wordBefore(word: string, position: number): number {
    let end = position;
    while (/\s/.test(this.text[end - 1] ?? '') || this.commentStarts.has(end))
      end = this.commentStarts.get(end) ?? end - 1;
    return this.text.endsWith(word, end) ? end - word.length : position;
  }

  hasCommentBefore(position: number): boolean {
    return (this.comments[this.index]?.start ?? Infinity) < position;
  }

  /**
   * Marks the comments in a range as printed, for text that is copied verbatim. Refuses if an earlier comment is still
   * unprinted, as it would then come after them.
   */
  copies(start: number, end: number): boolean {
    if (this.hasCommentBefore(start)) return false;
    while (this.hasCommentBefore(end)) this.index++;
    return true;
  }

  /** Where the inline comments directly before a position begin. */
  private leadingEdge(position: number): number {
    let last = this.index;
    while ((this.comments[last]?.start ?? Infinity) < position) last++;
    let edge = position;
    while (
      --last >= this.index &&
      this.comments[last]!.isInline &&
      this.skipSpaces(this.comments[last]!.end, 1) === edge
    )
      edge = this.comments[last]!.start;
    return edge;
  }

  /** The inline comments before a position, where no line may end. */
  inlineBefore(position: number): string[] {
    const texts: string[] = [];
    while (this.hasCommentBefore(position) && this.comments[this.index]!.isInline)
      texts.push(this.comments[this.index++]!.text);
    return texts;
  }

  /** A node, with the inline comments on either side of it. */
  around({ start, end }: Span, print: () => Doc): Doc {
    const before = this.inlineBefore(start);
    const doc = print();
    const after: string[] = [];
    for (let at = end, next; (next = this.comments[this.index])?.isInline; at = next.end, this.index++) {
      if (next.start >= end && next.start !== this.skipSpaces(at, 1)) break;
      after.push(next.text);
    }
    return before.length + after.length === 0 ? doc : cat([...before, ''].join(' '), doc, ['', ...after].join(' '));
  }

  name({ span, text }: Name): Doc {
    return this.around(span, () => text);
  }

  /** The comments before a position, each at the end of the current line or on a line of its own, as it was. */
  private lines(position: number, first: Spacing, stopsAtColumn = NaN): { parts: Doc[]; spacing: Spacing } {
    const parts: Doc[] = [];
    let spacing = first;
    let isLineOpen = true;
    for (; this.hasCommentBefore(position); this.index++) {
      const { start, text, startsLine } = this.comments[this.index]!;
      if (this.columnOf(start) === stopsAtColumn) break;
      if (isLineOpen && !startsLine) parts.push(overhang(` ${text}`));
      else {
        parts.push(this.newLine(start, spacing), overhang(text));
        spacing = 'kept';
      }
      isLineOpen = text.startsWith('{-');
    }
    return { parts, spacing };
  }

  private newLine(position: number, spacing: Spacing): Doc {
    const isBlank = spacing === 'one' || (spacing === 'kept' && this.followsBlankLine(position));
    return isBlank ? cat(hardLine, hardLine) : hardLine;
  }

  /** What stands before the code at a position: `separator`, or new lines if there are comments or a blank line. */
  gap(position: number, separator: Doc, first: Spacing = 'none'): Doc {
    const edge = this.leadingEdge(position);
    const { parts, spacing } = this.lines(edge, first);
    const newLine = this.newLine(edge, spacing);
    if (parts.length === 0) return newLine === hardLine ? separator : newLine;
    return cat(sequence(parts), newLine);
  }

  /** The last comments inside a bracket or a block that closes at a position. */
  closing(position: number, spacing: Spacing): Doc {
    const { parts } = this.lines(position, spacing);
    return parts.length === 0 ? '' : sequence(parts);
  }

  /** Like `closing`, before a word such as `else`. Comments that line up with the word are about it, and are left. */
  closingBefore(keyword: number, spacing: Spacing): Doc {
    return sequence(this.lines(keyword, spacing, this.columnOf(keyword)).parts);
  }

  /** A classic body may have no closing word. Then the comment at the end of its last line is inside it. */
  endOfBlock(end: number): number {
    if (/(\bend|\})[\s)]*$/.test(this.text.slice(Math.max(0, end - 40), end))) return end;
    const after = this.skipSpaces(end, 1);
    return this.commentEnds.get(this.text[after] === ';' ? this.skipSpaces(after + 1, 1) : after) ?? end;
  }
}
