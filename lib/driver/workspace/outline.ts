/** A module's text without its bodies. While that stays the same, so do its declarations. */
import type { SourceFile } from '../../diagnostics/source.ts';
import type { BodyFacts } from '../../resolve/module.ts';
import type * as Syntax from '../../syntax/tree.ts';

export class Outline {
  readonly text: string;
  readonly file: SourceFile;
  /** Where each piece that is kept starts, in the file and in the outline. */
  private readonly inFile = [0];
  private readonly inOutline = [0];

  constructor({ file, declarations, isClassic }: Syntax.Module) {
    this.file = file;
    // The classic parser concludes some things about a declaration from the bodies around it.
    const callables = (isClassic ? [] : declarations).flatMap((each) =>
      each.kind === 'function' ? [each] : each.kind === 'typedef' ? [] : each.methods,
    );
    let text = '';
    for (const { body, isConstant, result, span } of callables) {
      if (!body || isConstant) continue;
      text += `${file.text.slice(this.inFile.at(-1), result.span.end)}\0`;
      this.inFile.push(span.end);
      this.inOutline.push(text.length);
    }
    this.text = text + file.text.slice(this.inFile.at(-1));
  }

  /** Where an offset in the file of an equal outline is in this one's. */
  follow(offset: number, from: Outline): number {
    return translate(translate(offset, from.inFile, from.inOutline), this.inOutline, this.inFile);
  }

  /** Facts hold offsets in the file. They are turned into offsets in the outline, which an edit to a body does not move. */
  keyOf(facts: BodyFacts): string {
    return JSON.stringify(facts).replace(/(\d+):(\d+)/g, (_, line: string, column: string) =>
      String(translate(this.file.lineStart(Number(line)) + Number(column) - 1, this.inFile, this.inOutline)),
    );
  }
}

function translate(offset: number, from: readonly number[], to: readonly number[]): number {
  let [low, high] = [0, from.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle]! <= offset) low = middle;
    else high = middle;
  }
  return Math.min(offset - from[low]! + to[low]!, (to[low + 1] ?? Infinity) - 1);
}
