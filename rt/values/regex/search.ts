/** A search takes O(text × pattern) steps at worst; the engine's own matcher backtracks, and can take exponential time. */
import { type Automaton, Column, type Transition } from './automaton.ts';
import { END, type Origin } from './threads.ts';

/** After so many characters, a search that has no thread under way jumps to where a match could start. */
const STRETCH = 32;
const MAX_HISTORY = 1024;

/** The steps in which threads changed places or passed group boundaries. The groups of a match are read off it backwards. */
class History {
  private readonly transitions: Transition[] = [];
  private readonly positions = new Int32Array(MAX_HISTORY);
  length = 0;
  /** The boundaries that each thread had passed before the first step that is kept. */
  private earlier: readonly (readonly number[])[] = [];

  add(transition: Transition, at: number): void {
    this.transitions[this.length] = transition;
    this.positions[this.length++] = at;
  }

  /** Sums the steps up, which bounds the memory of a long match. */
  fold(slots: number): void {
    const { origins } = this.transitions[this.length - 1]!;
    this.earlier = origins.map((_, parent) => this.boundsOf({ parent, saves: undefined }, 0, this.length, slots));
    this.length = 0;
  }

  /** The boundaries of a thread that came about at `at`, after `length` steps. */
  boundsOf(last: Origin, at: number, length: number, slots: number): number[] {
    const bounds: number[] = [];
    for (let slot = 0; slot < slots; slot++) bounds.push(-1);
    for (let origin = last, position = at, index = length - 1; ; index--) {
      for (let save = origin.saves; save; save = save.earlier)
        if (bounds[save.slot] === -1) bounds[save.slot] = position;
      const { parent } = origin;
      if (parent < 0) return bounds;
      if (index < 0) return bounds.map((bound, slot) => (bound < 0 ? this.earlier[parent]![slot]! : bound));
      origin = this.transitions[index]!.origins[parent]!;
      position = this.positions[index]!;
    }
  }
}

/** A search calls none of the program's code, so one history serves them all. */
let reused: History | undefined;

/**
 * The leftmost match from `from` on, and the longest there: the start and the end of each group in UTF-16 units, or -1 for
 * one that took no part. Of several ways to that match, the one with the earliest alternatives and greediest repetitions wins.
 */
export function searchRegex(automaton: Automaton, text: string, from: number): number[] | undefined {
  const { length } = text;
  if (from > length) return undefined;
  const history = (reused ??= new History());
  history.length = 0;
  let match: Origin | undefined;
  let matchAt = 0;
  let matchSteps = 0;
  let bounds: number[] | undefined;
  let at = from;
  let stop = automaton.isAnchored ? length : Math.min(at + STRETCH, length);
  let row = automaton.startRow(text, at);
  while (row !== 0) {
    const { table } = automaton;
    let char = END;
    let entry = 0;
    while (at < stop && (char = text.charCodeAt(at)) < (Column.End as number) && (entry = table[row + char]!) > 0) {
      row = entry;
      at++;
    }
    if (at >= stop && at < length) {
      const prefix = automaton.isIdle(row) && automaton.prefix;
      if (prefix) {
        prefix.lastIndex = at;
        const found = prefix.exec(text);
        if (!found) return undefined;
        at = found.index;
        row = automaton.startRow(text, at);
      }
      stop = Math.min(at + STRETCH, length);
      continue;
    }
    let column = char;
    if (at === length || char >= (Column.End as number)) {
      char = at === length ? END : text.codePointAt(at)!;
      column = char === END ? Column.End : automaton.wideColumn(char);
      entry = column < 0 ? 0 : table[row + column]!;
    }
    if (entry > 0) row = entry;
    else {
      const transition = entry < 0 ? automaton.transitions[~entry]! : automaton.learn(row, column, char);
      if (transition.match) {
        match = transition.match;
        matchAt = at;
        matchSteps = history.length;
      }
      if (!transition.isPlain) history.add(transition, at);
      if (history.length === MAX_HISTORY) {
        if (match) bounds = history.boundsOf(match, matchAt, matchSteps, automaton.slots);
        match = undefined;
        history.fold(automaton.slots);
      }
      row = transition.row;
    }
    at += char > 0xffff ? 2 : 1;
  }
  return match ? history.boundsOf(match, matchAt, matchSteps, automaton.slots) : bounds;
}
