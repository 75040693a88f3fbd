/**
 * Long strings that a program measures while it adds to them. An engine joins strings lazily, and copies the whole result
 * as soon as anything looks inside it, so such a loop would be quadratic. Here the pieces are kept with their lengths
 * in code points, and the joined string is never looked into.
 */

/** Below this length, copying a string costs no more than following it. */
export const FOLLOWED_LENGTH = 1024;
const MAX_FOLLOWED = 4;
/** Telling that a string is a followed one may compare the two, so one that has stopped growing goes back to the cache. */
const MAX_QUESTIONS = 1024;

/** The pieces on one side of the original string, from the inside out, each with the count of code points up to its far end. */
interface Side {
  readonly pieces: string[];
  readonly ends: number[];
}

export class GrowingString {
  private readonly front: Side = { pieces: [], ends: [] };
  private readonly back: Side;
  /** How many more questions it answers before it has to grow again. */
  questions = 0;
  /** How often it may grow without a question. By then the joins have paid for measuring it afresh. */
  private patience = 0;

  constructor(
    public text: string,
    public length: number,
  ) {
    this.back = { pieces: [text], ends: [length] };
    this.noteQuestion();
  }

  noteQuestion(): void {
    this.patience = this.text.length >> 4;
  }

  /** Tells whether it is still worth following. */
  add(piece: string, length: number, isAtFront: boolean, whole: string): boolean {
    const { pieces, ends } = isAtFront ? this.front : this.back;
    pieces.push(piece);
    ends.push((ends.at(-1) ?? 0) + length);
    this.text = whole;
    this.length += length;
    this.questions = MAX_QUESTIONS;
    return --this.patience > 0;
  }

  /** The piece that has the code point at an index, which must be in range, and the index within that piece. */
  locate(index: number): [piece: string, index: number] {
    const fromOriginal = index - (this.front.ends.at(-1) ?? 0);
    const { pieces, ends } = fromOriginal < 0 ? this.front : this.back;
    const distance = fromOriginal < 0 ? -1 - fromOriginal : fromOriginal;
    let [low, high] = [0, ends.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle]! <= distance) low = middle + 1;
      else high = middle;
    }
    return [pieces[low]!, fromOriginal < 0 ? ends[low]! - 1 - distance : distance - (ends[low - 1] ?? 0)];
  }
}

/** The one that was measured last comes first. */
let followed: readonly GrowingString[] = [];

function forget(entry: GrowingString): void {
  followed = followed.filter((other) => other !== entry);
}

/** Notes a string that has just been measured, in case it grows. */
export function follow(text: string, length: number): void {
  const grown = followed.filter(({ questions }) => questions > 0);
  const others = [...grown, ...followed.filter(({ questions }) => questions <= 0)];
  followed = [new GrowingString(text, length), ...others.slice(0, MAX_FOLLOWED - 1)];
}

/** `===` looks inside two strings only if they are as long. It has copied both then, so the followed one is given up. */
function isSame(entry: GrowingString, text: string): boolean {
  if (entry.text.length !== text.length) return false;
  if (entry.text === text) return true;
  forget(entry);
  return false;
}

/** What is known of a string, if it has grown since it was measured. */
export function grownString(text: string): GrowingString | undefined {
  if (text.length < FOLLOWED_LENGTH) return undefined;
  for (const entry of followed) {
    if (entry.questions <= 0 || !isSame(entry, text)) continue;
    entry.questions -= 1;
    entry.noteQuestion();
    return entry;
  }
  return undefined;
}

/** Half of a surrogate pair at an edge could make one code point with the neighbouring piece. */
const OPEN_EDGE = /^[\udc00-\udfff]|[\ud800-\udbff]$/;

export function noteJoin(a: string, b: string, whole: string, lengthOf: (piece: string) => number): void {
  for (const entry of followed) {
    const isAtFront = a.length < b.length;
    if (!isSame(entry, isAtFront ? b : a)) continue;
    const piece = isAtFront ? a : b;
    if (piece === '') return;
    if (OPEN_EDGE.test(piece) || !entry.add(piece, lengthOf(piece), isAtFront, whole)) forget(entry);
    return;
  }
}
