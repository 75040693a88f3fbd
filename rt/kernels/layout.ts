/** What the compiler says of a kernel, and where its data lies in memory. `lib/ir/kernel.ts` is the other side. */

/** A scalar, or a reference whose layout has this index. */
export type Shape = 'int' | 'uint' | 'real' | 'bool' | 'char' | number;
export type Slot = readonly [shape: Shape, isWritten: boolean];

/** An array is its length, its number among the copies, and its items. An object has a word for each field instead. */
export interface Layout {
  readonly items?: Slot;
  readonly fields?: readonly (readonly [...Slot, name: string])[];
}

export interface Description {
  readonly trigger: 'flat' | 'open' | 'nest' | 'countedNest' | 'call' | 'recursion';
  /** What the kernel saves in an iteration or a call, in the units of `Cost`. */
  readonly gain: number;
  readonly layouts: readonly Layout[];
  readonly inputs: readonly Slot[];
  /** The indices of the inputs that it assigns. */
  readonly outputs: readonly number[];
  readonly result?: Shape;
  /** Set for tests: it runs whenever it can. */
  readonly isForced?: true;
  /** The module, in base 64. */
  readonly code: string;
}

// Enums, because bundlers turn a constant into a variable, which engines do not fold.
export const enum Address {
  Work = 1024,
  /** The four words that describe the arrays which a kernel makes. */
  Heap = 1032,
  Result = 1048,
  Inputs = 1056,
}

export const enum Status {
  Paused,
  Done,
  Returned,
}

/** Times, in units of about a quarter of a nanosecond. */
export const enum Cost {
  Call = 300,
  Input = 20,
  /** Finding and copying an array or an object, apart from what it holds. */
  Reference = 150,
  /** The same once there are so many that finding one takes a table. */
  ManyReferences = 500,
  Field = 200,
  Item = 4,
  Character = 30,
  /** Starting WebAssembly and compiling a kernel. */
  Start = 8_000_000,
}
