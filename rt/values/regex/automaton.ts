/**
 * A deterministic automaton, built as far as texts need it (as in Cox, "Regular Expression Matching Can Be Simple And Fast").
 * Its states are those of Pike's machine, so it finds the same match and the same groups.
 */
import type { RegexProgram } from './compile.ts';
import { isAnchored, prefixOf } from './prefix.ts';
import { END, type Side, type State, type Step, Stepper } from './threads.ts';

/** A row has a column for each ASCII character, one for the end, and some for classes of the other characters. */
export const enum Column {
  End = 128,
  Count = 160,
}

/** Past this many rows, or threads in all the states and steps, all is forgotten. A pattern can have exponentially many states. */
const MAX_ROWS = 2048;
const MAX_THREADS = 200_000;
const MAX_WIDE_CHARACTERS = 65_536;

/** A step, with the row of its target: 0 if the search is over. */
export interface Transition extends Step {
  readonly row: number;
  /** Whether each thread keeps its place and passes no group boundary. */
  readonly isPlain: boolean;
}

export class Automaton {
  /**
   * A row is named by its offset. An entry is 0 if not yet known; the next row if nothing else happens; or else the
   * complement of a position in `transitions`.
   */
  table = new Int32Array(4 * Column.Count);
  transitions: Transition[] = [];
  readonly slots: number;
  readonly isAnchored: boolean;
  private states: State[] = [];
  private rows = new Map<string, number>();
  private startRows = [0, 0, 0, 0];
  private threads = 0;
  private readonly stepper: Stepper;
  private readonly sets: readonly ((code: number) => boolean)[];
  private readonly columnsByClass = new Map<string, number>();
  private readonly columns = new Map<number, number>();
  private finder: RegExp | undefined | null = null;

  constructor(private readonly program: RegexProgram) {
    this.stepper = new Stepper(program);
    this.slots = 2 * program.groups;
    this.isAnchored = isAnchored(program);
    this.sets = [...new Set(program.code)].flatMap((each) => (each.kind === 'set' ? [each.has] : []));
  }

  /** Made when a text is long enough to need it. */
  get prefix(): RegExp | undefined {
    return this.finder === null ? (this.finder = prefixOf(this.program)) : this.finder;
  }

  startRow(text: string, at: number): number {
    const before: Side = this.stepper.side(at === 0 ? END : text.charCodeAt(at - 1));
    return (this.startRows[before] ||= this.rowOf({ pcs: [], ranks: [], hasMatch: false, before }));
  }

  /** Whether no thread is under way. */
  isIdle(row: number): boolean {
    return this.stateOf(row).pcs.length === 0;
  }

  /** The column of a character beyond ASCII, or -1 if none is left for its class. */
  wideColumn(char: number): number {
    const { columns, columnsByClass } = this;
    let column = columns.get(char);
    if (column !== undefined) return column;
    const members = this.sets.map((has) => Number(has(char))).join('');
    column = columnsByClass.get(members) ?? Column.End + 1 + columnsByClass.size;
    if (column < (Column.Count as number)) columnsByClass.set(members, column);
    else column = -1;
    if (columns.size === MAX_WIDE_CHARACTERS) columns.clear();
    columns.set(char, column);
    return column;
  }

  /** Works out an entry that is not yet known. Afterwards only the row that it gives is still valid. */
  learn(from: number, column: number, char: number): Transition {
    const state = this.stateOf(from);
    const isFull = this.states.length >= MAX_ROWS || this.threads >= MAX_THREADS;
    if (isFull) this.forget();
    const { target, origins, match } = this.stepper.step(state, char);
    const isOver = char === END || (target.pcs.length === 0 && (target.hasMatch || this.isAnchored));
    const row = isOver ? 0 : this.rowOf(target);
    const isPlain = origins.every(({ parent, saves }, place) => parent === place && !saves);
    const transition = { target, origins, match, row, isPlain };
    if (isFull || column < 0) return transition;
    if (isPlain && !match && !isOver) this.table[from + column] = row;
    else {
      this.table[from + column] = -this.transitions.push(transition);
      this.threads += origins.length;
    }
    return transition;
  }

  private stateOf(row: number): State {
    return this.states[row / Column.Count - 1]!;
  }

  private rowOf(state: State): number {
    const key = `${state.before} ${state.hasMatch} ${state.pcs.join()} ${state.ranks.join()}`;
    let row = this.rows.get(key);
    if (row !== undefined) return row;
    row = this.states.push(state) * Column.Count;
    this.rows.set(key, row);
    this.threads += state.pcs.length;
    if (row === this.table.length) {
      const larger = new Int32Array(2 * row);
      larger.set(this.table);
      this.table = larger;
    }
    return row;
  }

  private forget(): void {
    this.table.fill(0, 0, (this.states.length + 1) * Column.Count);
    [this.transitions, this.states, this.rows, this.startRows, this.threads] = [
      [],
      [],
      new Map<string, number>(),
      [0, 0, 0, 0],
      0,
    ];
  }
}
