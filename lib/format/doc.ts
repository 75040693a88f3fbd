/**
 * Documents and their layout, after Wadler's "A prettier printer". Each document knows its widths from the moment it is
 * made, so no choice looks ahead, and layout takes linear time.
 */
const LINE_WIDTH = 100;
const INDENT = 2;

interface Measures {
  /** The document's width on one line; infinite if it must span several. */
  readonly width: number;
  /** The document's width up to its first possible line break. */
  readonly lead: number;
  /** Whether the document has a possible line break. */
  readonly breaks: boolean;
}

type Wrapper = 'indent' | 'anchor' | 'group' | 'flat';

type Shape =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'line'; readonly flat: string }
  | { readonly kind: 'ifBroken'; readonly text: string }
  | { readonly kind: 'sequence'; readonly parts: readonly Doc[] }
  | { readonly kind: Wrapper; readonly body: Doc }
  | { readonly kind: 'choice'; readonly hugged: Doc; readonly spread: Doc; readonly room: Room };

export type Doc = string | (Measures & Shape);

/** A space, or a new line if the group around it does not fit. */
export const line: Doc = { kind: 'line', flat: ' ', width: 1, lead: 0, breaks: true };
export const softLine: Doc = { kind: 'line', flat: '', width: 0, lead: 0, breaks: true };
export const hardLine: Doc = { kind: 'line', flat: '', width: Infinity, lead: 0, breaks: true };
export const trailingComma: Doc = { kind: 'ifBroken', text: ',', width: 0, lead: 1, breaks: false };

/** An accent takes no column, and a pair of surrogates one. */
function columns(text: string): number {
  for (let at = 0; at < text.length; at++)
    if (text.charCodeAt(at) >= 0x300) return [...text.replace(/\p{M}/gu, '')].length;
  return text.length;
}

export const widthOf = (doc: Doc): number => (typeof doc === 'string' ? columns(doc) : doc.width);
export const leadOf = (doc: Doc): number => (typeof doc === 'string' ? columns(doc) : doc.lead);
const breaks = (doc: Doc): boolean => typeof doc !== 'string' && doc.breaks;

/** Text that is kept as it is, line breaks included. */
export function verbatim(text: string): Doc {
  const end = text.indexOf('\n');
  return end < 0 ? text : { kind: 'text', text, width: Infinity, lead: columns(text.slice(0, end)), breaks: true };
}

/** Text that ends its line, and may run past the margin without making the code before it break. */
export function overhang(text: string): Doc {
  return { kind: 'text', text, width: Infinity, lead: 0, breaks: true };
}

export function sequence(parts: readonly Doc[]): Doc {
  let [width, lead, found] = [0, 0, false];
  for (const part of parts) {
    width += widthOf(part);
    if (!found) lead += leadOf(part);
    found ||= breaks(part);
  }
  if (width <= LINE_WIDTH && parts.every((part) => typeof part === 'string')) return parts.join('');
  return { kind: 'sequence', parts, width, lead, breaks: found };
}

export const cat = (...parts: Doc[]): Doc => sequence(parts);

export function join(parts: readonly Doc[], separator: Doc): Doc {
  return sequence(parts.flatMap((part, index) => (index > 0 ? [separator, part] : [part])));
}

function wrap(kind: Wrapper, body: Doc): Measures & Shape {
  return { kind, body, width: widthOf(body), lead: leadOf(body), breaks: breaks(body) };
}

export const indent = (...parts: Doc[]): Doc => wrap('indent', sequence(parts));

/** A document whose later lines are indented at least as far as the line on which it starts. */
export const anchor = (doc: Doc): Doc => wrap('anchor', doc);

/** A group is printed on one line if it fits; otherwise each of its own `line`s becomes a line break. */
export const group = (...parts: Doc[]): Doc => wrap('group', sequence(parts));

/** A document that breaks only if breaking what comes before it was not enough. */
export function reluctant(doc: Doc): Doc {
  const width = widthOf(doc);
  return width === Infinity ? doc : { ...wrap('group', doc), lead: width, breaks: false };
}

/** A document that stays on one line however long it is, unless it has a forced break. */
export function flat(doc: Doc): Doc {
  const width = widthOf(doc);
  return width === Infinity ? doc : { ...wrap('flat', doc), lead: width, breaks: false };
}

export interface Room {
  /** The width that the `hugged` layout needs on the current line. */
  readonly needs: number;
  /** If this much fits on an indented line of its own, `spread` is better. */
  readonly unless?: number;
}

/** Two layouts of the same text, for when it does not fit on a line. `hugged` goes on in the line; `spread` is a group. */
export function choice(hugged: Doc, spread: Doc, room: Room): Doc {
  return { kind: 'choice', hugged, spread, room, width: widthOf(hugged), lead: leadOf(spread), breaks: true };
}

interface Task {
  readonly doc: Doc;
  readonly margin: number;
  readonly isFlat: boolean;
  /** The width of what must follow on the same line. */
  readonly trail: number;
}

export function layOut(root: Doc): string {
  const output: string[] = [];
  const tasks: Task[] = [{ doc: root, margin: 0, isFlat: false, trail: 0 }];
  let [column, lineMargin] = [0, 0];
  let isLineEmpty = false;
  const write = (text: string): void => {
    if (text === '') return;
    if (isLineEmpty) output.push(' '.repeat(column));
    isLineEmpty = false;
    output.push(text);
    const last = text.lastIndexOf('\n');
    column = last < 0 ? column + columns(text) : columns(text.slice(last + 1));
  };
  for (let task = tasks.pop(); task; task = tasks.pop()) {
    const { doc, margin, isFlat, trail } = task;
    if (typeof doc === 'string') {
      write(doc);
      continue;
    }
    const fits = isFlat || column + doc.width + trail <= LINE_WIDTH;
    switch (doc.kind) {
      case 'text':
        write(doc.text);
        break;
      case 'ifBroken':
        if (!isFlat) write(doc.text);
        break;
      case 'line':
        if (isFlat) write(doc.flat);
        else {
          output.push('\n');
          column = lineMargin = margin;
          isLineEmpty = true;
        }
        break;
      case 'sequence':
        for (let index = doc.parts.length - 1, after = trail; index >= 0; index--) {
          const part = doc.parts[index]!;
          tasks.push({ doc: part, margin, isFlat, trail: after });
          if (!isFlat) after = leadOf(part) + (breaks(part) ? 0 : after);
        }
        break;
      case 'indent':
        tasks.push({ doc: doc.body, margin: margin + INDENT, isFlat, trail });
        break;
      case 'anchor':
        tasks.push({ doc: doc.body, margin: Math.max(margin, lineMargin), isFlat, trail });
        break;
      case 'group':
      case 'flat':
        tasks.push({ doc: doc.body, margin, isFlat: fits || doc.kind === 'flat', trail });
        break;
      case 'choice': {
        const { needs, unless = Infinity } = doc.room;
        const hugs = fits || (column + needs <= LINE_WIDTH && margin + INDENT + unless > LINE_WIDTH);
        tasks.push({ doc: hugs ? doc.hugged : doc.spread, margin, isFlat: fits, trail });
        break;
      }
      default:
        doc satisfies never;
    }
  }
  return output.join('');
}
