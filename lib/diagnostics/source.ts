/** A decoded source text. Its lines end in `\n` alone. */
export class SourceFile {
  /** Set for a file in the classic syntax: translates a piece of modern code, which messages and fixes quote, into it. */
  spell: ((code: string) => string) | undefined;
  #lineStarts: number[] | undefined;
  /** Where the characters that take two UTF-16 units end. */
  #astralEnds: number[] | undefined;

  /** @param path The name that diagnostics, faults and source maps show. */
  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  private get lineStarts(): readonly number[] {
    if (!this.#lineStarts) {
      this.#lineStarts = [0];
      for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1)) {
        this.#lineStarts.push(at + 1);
      }
    }
    return this.#lineStarts;
  }

  /** The line, counted from 1, that holds an offset. */
  lineOf(offset: number): number {
    return countUpTo(this.lineStarts, offset);
  }

  lineStart(line: number): number {
    return this.lineStarts[line - 1] ?? this.text.length;
  }

  lineText(line: number): string {
    const next = this.lineStarts[line];
    return this.text.slice(this.lineStart(line), next === undefined ? undefined : next - 1);
  }

  /** The line and column of an offset, both from 1. A column counts code points. */
  position(offset: number): Position {
    const line = this.lineOf(offset);
    const start = this.lineStart(line);
    const ends = (this.#astralEnds ??= Array.from(
      this.text.matchAll(/[\u{10000}-\u{10ffff}]/gu),
      ({ index }) => index + 2,
    ));
    const before = offset - start - (countUpTo(ends, offset) - countUpTo(ends, start));
    return { line, column: before + 1 };
  }
}

/** How many of some ascending numbers are at most `limit`. */
function countUpTo(numbers: readonly number[], limit: number): number {
  let [low, high] = [0, numbers.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (numbers[middle]! <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A stretch of a file, as UTF-16 offsets; `end` is exclusive. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

export function cover(first: Span, last: Span): Span {
  return { file: first.file, start: first.start, end: last.end };
}

/** `file.enc:9:16`, the form in which every message names a place. */
export function placeOf(span: Span): string {
  const { line, column } = span.file.position(span.start);
  return `${span.file.path}:${line}:${column}`;
}

/** Enough to hold what a message quotes, and a bound on the work for a very long line. */
const MAX_CONTEXT = 200;

/** A piece of modern code in the syntax of a span's file. Code that is on the span's line already is left as written. */
export function spelledAt({ file, start }: Span, code: string): string {
  if (!file.spell) return code;
  const from = Math.max(file.lineStart(file.lineOf(start)), start - MAX_CONTEXT);
  const line = file.text.slice(from, start + MAX_CONTEXT).split('\n')[0]!;
  return line.includes(code) ? code : file.spell(code);
}

/** The text of a span, cut to fit inside a message. */
export function excerpt(span: Span): string {
  const text = span.file.text.slice(span.start, Math.min(span.end, span.start + 80));
  const short = text.split('\n', 1)[0]!.slice(0, 40);
  return short.length < text.length ? `${short}…` : short;
}
