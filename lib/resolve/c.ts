import type { Span } from '../diagnostics/source.ts';

/** All the C of a module, ready to run. */
export interface CompiledC {
  /** The WebAssembly module, in base 64. */
  readonly wasm: string;
  /** The number of each expression's function, by the span of its code. */
  readonly sites: ReadonlyMap<Span, number>;
  readonly defined: readonly string[];
  /** The ids of the modules whose C this one can use, in order of precedence. */
  readonly links: readonly string[];
  /**
   * The symbols that the linked modules' headers define. Including those headers gave this module copies, which must
   * not be used.
   */
  readonly inherited: readonly string[];
  /** The headers and sources that were read to compile this C. */
  readonly files: readonly string[];
}
