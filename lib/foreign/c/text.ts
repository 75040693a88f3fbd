/** The text of a C file that is put together from stretches of the program's files, and knows the way back. */
import type { Span } from '../../diagnostics/source.ts';

interface Segment {
  readonly start: number;
  /** The span of the program that this text copies, or else the one that it was generated for. */
  readonly origin: Span;
  readonly isCopy: boolean;
}

export class CText {
  text = '';
  private readonly segments: Segment[] = [];

  write(text: string, origin: Span): void {
    this.segments.push({ start: this.text.length, origin, isCopy: false });
    this.text += text;
  }

  /** Copies a span, with some stretches of it replaced. */
  copy(span: Span, replacements: readonly { readonly span: Span; readonly text: string }[] = []): void {
    let { start } = span;
    const copyTo = (end: number): void => {
      this.segments.push({ start: this.text.length, origin: { ...span, start, end }, isCopy: true });
      this.text += span.file.text.slice(start, end);
    };
    for (const replacement of replacements.toSorted((a, b) => a.span.start - b.span.start)) {
      copyTo(replacement.span.start);
      this.write(replacement.text, replacement.span);
      start = replacement.span.end;
    }
    copyTo(span.end);
  }

  /** Where a place came from. Clang counts lines and columns from 1, and columns in bytes. */
  originOf(line: number, column: number): { span: Span; isCopy: boolean } {
    let offset = 0;
    for (let passed = 1; passed < line; passed++) offset = this.text.indexOf('\n', offset) + 1;
    const bytes = new TextEncoder().encode(this.text.slice(offset, offset + column - 1));
    offset += new TextDecoder().decode(bytes.subarray(0, column - 1)).length;
    const { start, origin, isCopy } = this.segments.findLast((segment) => segment.start <= offset)!;
    if (!isCopy) return { span: origin, isCopy };
    const at = origin.start + offset - start;
    const word = /^(\w+|.)?/u.exec(origin.file.text.slice(at, at + 200))![0];
    return { span: { file: origin.file, start: at, end: at + word.length }, isCopy };
  }
}
