/** Converts between offsets and the protocol's positions, which count lines from 0, and UTF-16 units within them. */
import type { Position, Range } from 'vscode-languageserver';
import type { SourceFile, Span } from '../../diagnostics/source.ts';

/** A range in a file on the disk. */
export interface Place {
  readonly path: string;
  readonly range: Range;
}

function positionOf(file: SourceFile, offset: number): Position {
  const line = file.lineOf(offset);
  return { line: line - 1, character: offset - file.lineStart(line) };
}

export function rangeOf({ file, start, end }: Span): Range {
  return { start: positionOf(file, start), end: positionOf(file, end) };
}

export function offsetOf(file: SourceFile, { line, character }: Position): number {
  return file.lineStart(line + 1) + Math.min(character, file.lineText(line + 1).length);
}

export function keyOf({ path, range: { start } }: Place): string {
  return `${path}:${start.line}:${start.character}`;
}
