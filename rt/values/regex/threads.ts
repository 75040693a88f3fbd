/**
 * One step of Pike's virtual machine, which follows every way through a pattern at once. A step is described apart from any
 * position in a text, so that `automaton.ts` can remember it.
 */
import type { Instruction, RegexProgram } from './compile.ts';
import type { Assertion } from './parse.ts';

/** All that an assertion asks about the character on one side of a position. */
export const enum Side {
  Edge,
  Newline,
  Word,
  Other,
}

/** Stands for the character after the last. */
export const END = -1;

export function sideOf(code: number): Side {
  if (code === END) return Side.Edge;
  const letter = code | 0x20;
  if ((letter >= 0x61 && letter <= 0x7a) || (code >= 0x30 && code <= 0x39) || code === 0x5f) return Side.Word;
  return code === 0x0a ? Side.Newline : Side.Other;
}

/** The threads that have just taken a character, by priority. */
export interface State {
  readonly pcs: readonly number[];
  /** For each thread, how many different starts are to the left of its own. */
  readonly ranks: readonly number[];
  /** Once there is a match, no more threads start. */
  readonly hasMatch: boolean;
  readonly before: Side;
}

/** The group boundaries that a thread passes in one step. */
export interface Saves {
  readonly slot: number;
  readonly earlier: Saves | undefined;
}

/** How a thread came about: `parent` is its place in the state before, or -1 if it has just started. */
export interface Origin {
  readonly parent: number;
  readonly saves: Saves | undefined;
}

export interface Step {
  readonly target: State;
  /** One for each thread of the target. */
  readonly origins: readonly Origin[];
  /** Set if a match ends before the character. It is longer than the last one, or further left. */
  readonly match: Origin | undefined;
}

function holds(assertion: Assertion, before: Side, after: Side, byLine: boolean): boolean {
  switch (assertion) {
    case 'start':
      return before === Side.Edge || (byLine && before === Side.Newline);
    case 'end':
      return after === Side.Edge || (byLine && after === Side.Newline);
    case 'boundary':
      return (before === Side.Word) !== (after === Side.Word);
    case 'inside':
      return (before === Side.Word) === (after === Side.Word);
  }
}

export class Stepper {
  /** For each instruction, the number of the last step that came by. */
  private readonly visited: Float64Array;
  private steps = 0;
  private readonly hasAssertions: boolean;

  constructor(private readonly program: RegexProgram) {
    this.visited = new Float64Array(program.code.length);
    this.hasAssertions = program.code.some(({ kind }) => kind === 'assert');
  }

  /** Without assertions the side makes no difference, and states need not differ by it. */
  side(code: number): Side {
    return this.hasAssertions ? sideOf(code) : Side.Other;
  }

  step(state: State, char: number): Step {
    const { visited } = this;
    const { code, byLine } = this.program;
    const [now, after] = [++this.steps, sideOf(char)];
    const [pcs, ranks, origins]: [number[], number[], Origin[]] = [[], [], []];
    const forks: { pc: number; saves: Saves | undefined }[] = [];
    let match: Origin | undefined;
    let [matchRank, lastRank, newRank] = [Infinity, -1, -1];

    /** Runs a thread, and those that fork from it, until each needs a character. */
    const advance = (first: number, parent: number, rank: number): void => {
      forks.push({ pc: first, saves: undefined });
      for (let fork = forks.pop(); fork; fork = forks.pop()) {
        for (let { pc, saves } = fork; visited[pc] !== now;) {
          visited[pc] = now;
          const instruction: Instruction = code[pc++]!;
          if (instruction.kind === 'jump') pc = instruction.target;
          else if (instruction.kind === 'save') saves = { slot: instruction.slot, earlier: saves };
          else if (instruction.kind === 'fork') forks.push({ pc: instruction.target, saves });
          else if (instruction.kind === 'assert') {
            if (!holds(instruction.assertion, state.before, after, byLine)) break;
          } else {
            if (instruction.kind === 'match') [match, matchRank] = [{ parent, saves }, rank];
            else if (char !== END && instruction.has(char)) {
              if (rank !== lastRank) newRank++;
              lastRank = rank;
              pcs.push(pc);
              ranks.push(newRank);
              origins.push({ parent, saves });
            }
            break;
          }
        }
      }
    };

    for (let thread = 0; thread < state.pcs.length && state.ranks[thread]! <= matchRank; thread++)
      advance(state.pcs[thread]!, thread, state.ranks[thread]!);
    if (!state.hasMatch && !match) advance(0, -1, state.pcs.length);
    const hasMatch = state.hasMatch || match !== undefined;
    return { target: { pcs, ranks, hasMatch, before: this.side(char) }, origins, match };
  }
}
