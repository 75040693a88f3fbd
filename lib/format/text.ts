/** Strings and `f"…"`, which are spelled as the author spelled them. */
import type { Span } from '../diagnostics/source.ts';
import { anchor, cat, type Doc, hardLine, indent, sequence, verbatim } from './doc.ts';

/** Text that starts below its `"""` moves with the code around it, one step further in. */
export function printText({ file, start, end }: Span): Doc {
  const written = file.text.slice(start, end);
  const [first, ...lines] = written.split('\n') as [string, ...string[]];
  const margin = /^[ \t]*/.exec(lines.at(-1) ?? '')![0];
  const canMove =
    /^f?"""$/.test(first) &&
    lines.length > 0 &&
    // Quotes further in may be those of another text, with a margin of its own, and a comment or an `EMBED` keeps its spaces.
    !(first.startsWith('f') && /"""|EMBED|\{-/.test(written.slice(first.length, -3))) &&
    lines.every((line) => line === '' || line.startsWith(margin));
  if (!canMove) return verbatim(written);
  return anchor(cat(first, indent(sequence(lines.flatMap((line) => [hardLine, line.slice(margin.length)])))));
}

export function isLongText({ file, start, end }: Span): boolean {
  return file.text.slice(start, end).includes('\n');
}
