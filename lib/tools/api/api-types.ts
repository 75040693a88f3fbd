export interface CompileOptions {
  /** Sources by path, which are used in place of the files at those paths. */
  readonly sources?: Readonly<Record<string, string | Uint8Array>>;
  /** More folders to look for modules in. */
  readonly include?: readonly string[];
  /** Whether the entry is prose with blocks of code. */
  readonly literate?: boolean;
  /** What an `int` or `uint` comes out as. The default is `number`. */
  readonly int?: 'number' | 'bigint';
  /**
   * With `false`, every check is made and every message goes through a mailbox. The results are the same.
   * The default is `true`, unless `ENCORE_OPTIMIZE` is 0.
   */
  readonly optimize?: boolean;
  /**
   * With `true`, the code checks as it runs that no two actors race, and that values have their types.
   * The default is `false`, unless `ENCORE_SANITIZE` is 1.
   */
  readonly sanitize?: boolean;
}

export interface LoadOptions extends CompileOptions {
  /** The `extern` functions that have no `from`, by name. */
  readonly externs?: Readonly<Record<string, (...args: never[]) => unknown>>;
}

/** Lines and columns count from 1. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly hint: string;
  /** The change that the hint describes, where the compiler can make it exactly. */
  readonly fix?: {
    readonly title: string;
    /** Each replaces a range by `text`. They do not overlap, and all refer to the files as they were checked. */
    readonly edits: readonly {
      readonly file: string;
      readonly line: number;
      readonly column: number;
      readonly endLine: number;
      readonly endColumn: number;
      readonly text: string;
    }[];
  };
}

export interface CompiledModule {
  /** The modules import each other by these names, as files in one folder, and all else by its full URL. */
  readonly file: string;
  readonly code: string;
  /** The source map, as JSON. */
  readonly map: string;
}

/** The module that JavaScript imports. It belongs in the same folder as the others. */
export interface Facade {
  readonly file: string;
  readonly code: string;
  /** Its `.d.ts`. */
  readonly declarations: string;
}

export interface Compilation {
  /** Whether there are no errors. If there are, there are no modules and no facade. */
  readonly ok: boolean;
  readonly diagnostics: readonly Diagnostic[];
  /** The entry's module comes first. */
  readonly modules: readonly CompiledModule[];
  readonly facade: Facade | undefined;
}

/** One annotation, and what it stands before. */
export interface Annotated {
  /** The name of what has the annotation. A member's is `Type.member`. */
  readonly name: string;
  readonly module: string;
  /** `function`, `constant`, `method`, `field`, `class`, `trait`, `data`, `case` or `annotation`. */
  readonly kind: string;
  /** The name of the annotation. */
  readonly annotation: string;
  /** Its arguments by name, defaults included. */
  readonly args: Readonly<Record<string, unknown>>;
}

export interface Reflection {
  /** All that has an annotation of this name, or any, module by module and in the order of the source. */
  annotated(annotation?: string): Annotated[];
  /** The annotations of what has this name, which may start with its module: `Shop.Cart.add`. */
  annotations(name: string): Annotated[];
}
