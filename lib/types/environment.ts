import type { Reporter } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import type { Definition, Module } from '../resolve/module.ts';
import type { Scope } from '../resolve/scope.ts';
import type { ScriptModules } from './javascript/script.ts';
import type { Observer } from './observer.ts';
import type { Alias, Callable, Nominal, TypeParam } from './symbols.ts';
import type { ForeignCode } from './tree.ts';
import { ERROR, type Substitution, type Type } from './type.ts';

/** What the checker needs to know about other languages. */
export interface Foreign {
  /** Parses the code around the holes of an `EMBED js`, or reports why it cannot. */
  parseJavaScript(code: readonly Span[], reporter: Reporter): ForeignCode | undefined;
  readonly scripts: ScriptModules;
}

/** All that is known about the modules checked so far. Checking another module extends it, and one that is replaced drops out. */
export class Environment {
  readonly scopes = new WeakMap<Module, Scope>();
  readonly types = new WeakMap<Definition, Nominal | Alias>();
  readonly functions = new WeakMap<Definition, Callable>();
  /**
   * The modules whose bodies a check has read. For these, even a change that leaves the declarations alone may matter.
   */
  readonly bodiesRead = new Set<Module>();
  stringType: Type = ERROR;
  exceptionType: Type = ERROR;
  annotationType: Type = ERROR;
  observer: Observer | undefined;
  /** Loads and checks a module of the standard library, and adds it to the imports of one that is being checked. */
  importLibrary: ((importer: Module, name: string) => Module | undefined) | undefined;

  constructor(
    readonly prelude: readonly Module[],
    readonly foreign: Foreign,
    readonly reporter: Reporter,
  ) {}

  scopeOf(module: Module): Scope {
    return this.scopes.get(module)!;
  }
}

/** One type argument given to one type parameter. */
export interface Instantiation {
  readonly param: TypeParam;
  readonly arg: Type;
  /** The other arguments, which the parameter's bounds may mention. Without them, the bounds are not checked. */
  readonly bindings: Substitution | undefined;
  readonly span: Span;
}

/** The state of checking one group of modules that import each other. */
export interface Checker {
  readonly environment: Environment;
  readonly reporter: Reporter;
  readonly instantiations: Instantiation[];
  /** Checks that have to wait until all the group's declarations are complete. */
  readonly deferred: (() => void)[];
}

export function newChecker(environment: Environment): Checker {
  return { environment, reporter: environment.reporter, instantiations: [], deferred: [] };
}
