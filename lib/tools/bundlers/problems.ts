/** A diagnostic in the parts that bundlers ask for. */
import { resolve } from 'node:path';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { render } from '../../diagnostics/render.ts';
import type { Span } from '../../diagnostics/source.ts';

/** A limit on the diagnostics that are passed on, since nobody reads more. */
export const MAX_PROBLEMS = 100;

export interface Place {
  readonly file: string;
  readonly line: number;
  /** From 0, in UTF-16 units, as `length` is, which ends with the line. */
  readonly column: number;
  readonly length: number;
  readonly lineText: string;
}

export function placeIn(root: string, { file, start, end }: Span): Place {
  const line = file.lineOf(start);
  const lineText = file.lineText(line);
  const column = start - file.lineStart(line);
  const length = Math.min(end - start, lineText.length - column);
  return { file: resolve(root, file.path), line, column, length, lineText };
}

/** As esbuild and Rspack count. */
export function inBytes(place: Place): Place {
  const { column, length, lineText } = place;
  const bytes = (from: number, to: number): number => Buffer.byteLength(lineText.slice(from, to));
  return { ...place, column: bytes(0, column), length: bytes(column, column + length) };
}

export function renderAll(diagnostics: readonly Diagnostic[]): string {
  const shown = diagnostics.slice(0, MAX_PROBLEMS).map((diagnostic) => render(diagnostic));
  if (diagnostics.length > MAX_PROBLEMS) shown.push(`and ${diagnostics.length - MAX_PROBLEMS} more\n`);
  return shown.join('\n').trimEnd();
}
