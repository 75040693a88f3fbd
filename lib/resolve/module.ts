import type * as Syntax from '../syntax/tree.ts';
import type { CompiledC } from './c.ts';

/** A source file, with its imports found. */
export interface Module {
  /** The module's id, which is unique among all the modules whose code may meet at run time. */
  readonly id: string;
  /** The name of its emitted files, without an extension. */
  readonly stem: string;
  /** The name that an import gives it. */
  readonly name: string;
  /** The path by which the host reads the file. */
  readonly path: string;
  readonly syntax: Syntax.Module;
  readonly isStandard: boolean;
  /** Set if it was read from an interface file, so that its bodies are empty. */
  readonly compiled: Compiled | undefined;
  /** The module that each import leads to. An import that could not be loaded is absent. */
  readonly imports: ReadonlyMap<Syntax.Import, Module>;
  /** Set after it is checked, if it embeds C. */
  c?: CompiledC;
  /** Set after it is checked from source: see `BodyFacts`. */
  moves?: readonly string[];
}

export interface Compiled {
  readonly facts: BodyFacts;
  /** The module's implications for the may-block analysis. */
  readonly implications: readonly (readonly [string, string])[];
  /** The module's value flows, for the thread-affinity analysis. */
  readonly flows: string | undefined;
  /** The npm package that the module comes from, if any. */
  readonly package: string | undefined;
}

/**
 * Facts inferred from bodies. Each lists the parameters, type parameters or declarations that it holds for, by
 * `line:column`.
 */
export interface BodyFacts {
  readonly needsZero: readonly string[];
  /** The first interface files of format 1 lack these three, and their code takes no such evidence. */
  readonly compared?: readonly string[];
  readonly keepsZero?: readonly string[];
  readonly displayed?: readonly string[];
  readonly hidden: readonly string[];
  readonly onlyCalled: readonly string[];
  /** The functions and classes whose bodies are there, for other modules to copy. */
  readonly templates: readonly string[];
  /** What packages of earlier compilers need to know about linear fields: see `types/capabilities/moves.ts`. */
  readonly moves: readonly string[];
}

/** A top-level declaration, as a name refers to it. */
export interface Definition {
  readonly module: Module;
  readonly syntax: Syntax.Declaration;
}

/** Functions and types have separate names: `fun Nil` may stand beside `class Nil`. A case or a record is both. */
export type Space = 'function' | 'type';

export function spacesOf(declaration: Syntax.Declaration): readonly Space[] {
  const { kind } = declaration;
  if (kind === 'case' || (kind === 'class' && declaration.isRecord)) return ['function', 'type'];
  return kind === 'function' ? ['function'] : ['type'];
}
