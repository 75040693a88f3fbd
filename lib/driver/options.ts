/** The options of code generation. Tools get theirs from `tools/host/options.ts`. */
import type { Planner } from './planner.ts';

/**
 * What a user may choose about the generated code. It is plain data, and whatever keeps code between processes has all of
 * it in its key, so a new field needs no other change to invalidate what was made without it.
 */
export interface CodeOptions {
  readonly optimises: boolean;
  /** Whether the code checks ownership and types as it runs. It has to be linked with the library that does so too. */
  readonly sanitizes: boolean;
  /**
   * When numeric code runs as WebAssembly. Without it, that is wherever it gains. `always` is for testing the compiler.
   * Code that is not optimised, or is sanitized, has no kernels.
   */
  readonly kernels?: 'never' | 'always';
}

/** For code that must not depend on who builds it: the standard library, and the playground's programs. */
export const DEFAULT_CODE_OPTIONS: CodeOptions = { optimises: true, sanitizes: false };

export interface GeneratorOptions extends CodeOptions {
  /** Whether the code has to work beside Encore code that this compilation does not see. */
  readonly isOpen: boolean;
  /**
   * Whether recursion has to go deeper than the engine's stack allows, since the code may run on Node's main thread. That
   * is the default for open code, which cannot know who will call it.
   */
  readonly deepRecursion?: boolean;
  /** Set if the code is to run on several threads. */
  readonly planner?: Planner;
}
