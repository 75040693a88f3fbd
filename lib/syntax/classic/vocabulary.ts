import type { Span } from '../../diagnostics/source.ts';
import type { Token } from '../token.ts';
import type { Name } from '../tree.ts';

/** What a file uses its words for, as far as that can be told before parsing it. */
export class Vocabulary {
  /** The classes, traits and typedefs that the file declares. */
  readonly types = new Set<string>();
  /** The functions that the file declares without indentation. */
  readonly functions = new Set<string>();
  /** The names after `.` or `!`. */
  readonly selected = new Set<string>();
  private readonly positions = new Map<string, number[]>();

  constructor(tokens: readonly Token[]) {
    tokens.forEach(({ kind, text, start }, index) => {
      if (kind !== 'name') return;
      if (!this.positions.get(text)?.push(start)) this.positions.set(text, [start]);
      const before = tokens[index - 1];
      if (before?.kind === 'symbol' && (before.text === '.' || before.text === '!')) this.selected.add(text);
      if (before?.kind !== 'keyword') return;
      if (['class', 'trait', 'typedef'].includes(before.text)) this.types.add(text);
      if (before.text === 'def' && before.startsLine && before.indent === 0) this.functions.add(text);
    });
  }

  /** A name that the file does not have. */
  fresh(stem: string, span: Span): Name {
    let text = stem;
    for (let n = 2; this.positions.has(text); n++) text = `${stem}_${n}`;
    return { text, span };
  }

  /** How often a name stands between two offsets. */
  count(name: string, from: number, to: number): number {
    const positions = this.positions.get(name) ?? [];
    const before = (offset: number): number => {
      let [low, high] = [0, positions.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (positions[middle]! < offset) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return before(to) - before(from);
  }
}

/** The text of a piece of source, for comparing it with another. */
export function spelling({ file, start, end }: Span): string {
  return file.text.slice(start, end).replace(/\s+/g, '');
}
