/** Items between brackets, and items on lines of their own. */
import {
  cat,
  choice,
  type Doc,
  group,
  hardLine,
  indent,
  join,
  leadOf,
  line,
  sequence,
  softLine,
  trailingComma,
  widthOf,
} from './doc.ts';
import type { Source, Spacing } from './source.ts';

export interface Extent {
  readonly start: number;
  readonly end: number;
}

export interface ListOptions<T> {
  readonly print: (item: T) => Doc;
  readonly extent: (item: T) => Extent;
  /** A position past the closing bracket and before whatever follows, if the tree has one. */
  readonly end?: number;
  /** `filled` puts as many items on a line as fit. `hugged` lets the last item break while the others stay in line. */
  readonly layout?: 'filled' | 'hugged' | undefined;
}

export const spanOf = <T extends { readonly span: Extent }>({ span }: T): Extent => span;

/** Prints a bracketed list: on one line if that fits, and otherwise one item a line. */
export function list<T>(
  source: Source,
  brackets: '()' | '[]' | '{}',
  items: readonly T[],
  options: ListOptions<T>,
): Doc {
  const { print, extent, layout } = options;
  const [open, close] = [brackets[0]!, brackets[1]!];
  const end = options.end ?? closerAfter(source, items.length > 0 ? extent(items.at(-1)!).end : 0);
  if (items.length === 0) {
    const inline = options.end === undefined ? '' : source.inlineBefore(end).join(' ');
    if (options.end === undefined || !source.hasCommentBefore(end)) return open + inline + close;
    return cat(open, inline, indent(source.closing(end, 'none')), hardLine, close);
  }
  const docs: Doc[] = [];
  const parts: Doc[] = [];
  let hasComments = false;
  for (const item of items) {
    const { start } = extent(item);
    const separator = docs.length === 0 ? softLine : layout === 'filled' ? group(line) : line;
    const gap = source.gap(start, separator);
    hasComments ||= gap !== separator;
    parts.push(docs.length > 0 ? ',' : '', gap);
    docs.push(print(item));
    parts.push(docs.at(-1)!);
  }
  const closing = source.closing(end, 'none');
  const spread = group(open, indent(sequence(parts), trailingComma, closing), softLine, close);
  if (layout !== 'hugged' || hasComments || closing !== '') return spread;
  const last = docs.pop()!;
  const before = cat(open, join([...docs, ''], ', '));
  return choice(cat(before, last, close), spread, { needs: widthOf(before) + leadOf(last), unless: widthOf(last) + 1 });
}

function closerAfter(source: Source, position: number): number {
  if (position === 0) return 0;
  let token = source.tokenAt(position);
  if (token.text === ',') token = source.tokenAt(token.end);
  return token.text === ')' || token.text === ']' ? token.start : position;
}

/** An item that is printed on lines of its own, such as a statement or a member. */
export interface Entry {
  readonly start: number;
  readonly print: () => Doc;
  /** Neighbours of the same family need no blank line between them. */
  readonly family: string | undefined;
}

/**
 * Prints each entry after a line break, in the order of the source.
 * @param finish Is applied to each entry's document as soon as that is made.
 */
export function stack(source: Source, entries: readonly Entry[], finish = (doc: Doc): Doc => doc): Doc[] {
  const sorted = entries.toSorted((a, b) => a.start - b.start);
  return sorted.map(({ start, print, family }, index) => {
    const spacing: Spacing = index === 0 ? 'none' : family && family === sorted[index - 1]!.family ? 'kept' : 'one';
    return finish(cat(source.gap(start, hardLine, spacing), print()));
  });
}

/** Makes a field that is added to the tree a type error until it is printed. `valSpan` is only a position. */
export function nothingElse<Rest>(rest: Rest & Record<Exclude<keyof Rest, 'valSpan'>, never>): void {
  void rest;
}
