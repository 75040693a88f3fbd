import { diffArrays } from 'diff';
import type { TextEdit } from 'vscode-languageserver';
import { Reporter } from '../../diagnostics/diagnostic.ts';
import { format } from '../../format/format.ts';

/** Past this many changed lines, finding the fewest takes longer than it is worth. */
const MAX_CHANGES = 1000;

/** Only the lines that change are replaced, so that the cursor and marks stay. A file that does not parse is left alone. */
export function formattingEdits(path: string, text: string): TextEdit[] {
  const formatted = format(path, text, {}, new Reporter());
  if (formatted?.firstChangedLine === undefined) return [];
  const linesOf = (each: string): string[] => each.match(/[^\r\n]*(\r\n?|\n)|[^\r\n]+/g) ?? [];
  const [before, after] = [
    linesOf(text),
    linesOf(new TextDecoder('utf-8', { ignoreBOM: true }).decode(formatted.bytes)),
  ];
  const changes = diffArrays(before, after, { maxEditLength: MAX_CHANGES }) ?? [
    { value: before, added: false, removed: true },
    { value: after, added: true, removed: false },
  ];
  const last = before.at(-1) ?? '';
  const startOf = (line: number): TextEdit['range']['end'] =>
    line === before.length && /[^\r\n]$/.test(last)
      ? { line: line - 1, character: last.length }
      : { line, character: 0 };
  const edits: TextEdit[] = [];
  let line = 0;
  let open: TextEdit | undefined;
  for (const { value, added, removed } of changes) {
    if (!added && !removed) open = undefined;
    else if (!open) edits.push((open = { range: { start: startOf(line), end: startOf(line) }, newText: '' }));
    if (added) open!.newText += value.join('');
    else line += value.length;
    if (removed) open!.range.end = startOf(line);
  }
  return edits;
}
