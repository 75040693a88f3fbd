/** What the compiler asks of whoever can run clang. */

/** One module's C. It names no path and no line of the program, so that moving code does not mean compiling it again. */
export interface CJob {
  /** By name. Those that end in `.c` are compiled and linked. */
  readonly files: Readonly<Record<string, string>>;
}

export interface CResult {
  /** In base 64; absent if there are errors. */
  readonly wasm?: string;
  /** What clang and the linker have printed. */
  readonly messages: string;
  /** Clang itself has failed, perhaps for want of memory, so another try may go better. */
  readonly hasCrashed?: boolean;
  readonly defined: readonly string[];
  /** What it uses that neither it nor the C library defines. */
  readonly missing: readonly string[];
}

/** Gives a result for each job, or the command that installs the compiler. */
export type CToolchain = (jobs: readonly CJob[]) => readonly CResult[] | { readonly install: string };

/** The files that a module's C includes. */
export interface CFiles {
  /** The file that `#include "name"` means in the file at `from`, if there is one. */
  find(name: string, from: string): CFile | undefined;
}

export interface CFile {
  readonly path: string;
  /** A file's identity, which is the same whichever path leads to it. */
  readonly identity: string;
  readonly text: string;
}
