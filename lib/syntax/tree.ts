/** The syntax tree: what was written, with nothing resolved. */
import type { SourceFile, Span } from '../diagnostics/source.ts';

interface Node {
  readonly span: Span;
}

export interface Name extends Node {
  readonly text: string;
}

/** A name that may have a module before it: `A.B.name`. */
export interface Path extends Node {
  readonly namespace: string | undefined;
  readonly name: Name;
}

export const modeWords = [
  'active',
  'shared',
  'local',
  'read',
  'linear',
  'subord',
  'unsafe',
  'sharable',
  'borrowed',
] as const;
export type ModeWord = (typeof modeWords)[number];

export type Type = Node &
  (
    | NamedType
    | { readonly kind: 'array'; readonly item: Type }
    | { readonly kind: 'tuple'; readonly items: readonly Type[] }
    | { readonly kind: 'function'; readonly params: readonly Type[]; readonly result: Type }
    | { readonly kind: 'composite'; readonly operator: '+' | '*'; readonly parts: readonly Type[] }
    | { readonly kind: 'union'; readonly parts: readonly Type[] }
    /** The type of a last parameter that takes the remaining arguments: `int...`. */
    | { readonly kind: 'variadic'; readonly item: Type }
    /** In a class header, a trait that only the class's own code can see. */
    | { readonly kind: 'private'; readonly type: Type }
    /** Left out, as a closure's parameter and a constant may. Its span is the name's. */
    | { readonly kind: 'inferred' }
    | { readonly kind: 'moded'; readonly mode: ModeWord; readonly type: Type }
    /** A type of C. */
    | { readonly kind: 'embed'; readonly code: string }
    | { readonly kind: 'error' }
  );

export interface NamedType extends Node {
  readonly kind: 'named';
  readonly path: Path;
  readonly args: readonly Type[];
  /** In a class header, the members that the class adds to this trait: `Trait(field, method())`. */
  readonly extensions: readonly Extension[];
}

export interface Extension {
  readonly name: Name;
  readonly isMethod: boolean;
}

export interface TypeParam {
  readonly name: Name;
  readonly mode: ModeWord | undefined;
  readonly bound: Type | undefined;
  readonly lowerBound?: Type;
  readonly variance?: '+' | '-';
  /** How the type reaches the running code. Without it, the type is erased. */
  readonly retention?: 'dynamic' | 'template';
}

/** `@Name(args)` before a declaration or a member, whose span starts with the first of them. */
export interface Annotation extends Node {
  readonly path: Path;
  readonly args: readonly Expr[];
}

/** Declares a variable, a parameter or a field. */
interface Declarator {
  /**
   * Where `var` would be written to make it mutable: its `val`, or an empty span if it has no such word. Absent if the
   * grammar allows no `var` there.
   */
  readonly valSpan?: Span;
}

export interface Param extends Declarator {
  readonly name: Name;
  readonly mutable: boolean;
  readonly type: Type;
  readonly fallback: Expr | undefined;
  /** The tuple of names in `fun ((a, b)) => …`. The parameter then has a name that no program can write. */
  readonly pattern?: Pattern;
}

export type Literal = Node &
  (
    | { readonly kind: 'integer'; readonly value: bigint; readonly unsigned: boolean }
    | { readonly kind: 'real'; readonly value: number }
    | { readonly kind: 'string' | 'char'; readonly value: string }
    | { readonly kind: 'bool'; readonly value: boolean }
    | { readonly kind: 'unit' | 'null' }
  );

export type Pattern = Node &
  (
    | { readonly kind: 'name'; readonly name: Name }
    | { readonly kind: 'literal'; readonly literal: Literal }
    | { readonly kind: 'just'; readonly item: Pattern }
    | { readonly kind: 'nothing' }
    | { readonly kind: 'tuple'; readonly items: readonly Pattern[] }
    /** A case of a data type, or an extractor. */
    | {
        readonly kind: 'apply';
        readonly path: Path;
        readonly typeArgs: readonly Type[];
        readonly args: readonly Pattern[];
      }
    | { readonly kind: 'either'; readonly alternatives: readonly Pattern[] }
    | { readonly kind: 'typed'; readonly pattern: Pattern; readonly type: Type }
  );

/** `>>` also maps over a `Par`, which only the type of its left operand tells. */
export type BitOperator = '&' | '|' | '^' | '<<' | '>>';
export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | BitOperator;
export type OrderOperator = '<' | '<=' | '>' | '>=';
export type BinaryOperator = ArithmeticOperator | OrderOperator | '==' | '!=' | '&&' | '||' | '??' | '~~>' | '|||';

const bitOperators: ReadonlySet<string | undefined> = new Set<BitOperator>(['&', '|', '^', '<<', '>>']);

export function isBitOperator(operator: string | undefined): operator is BitOperator {
  return bitOperators.has(operator);
}

export interface Branch {
  readonly condition: Expr;
  readonly body: Expr;
}

export interface Clause {
  readonly pattern: Pattern;
  readonly guard: Expr | undefined;
  readonly body: Expr;
}

export interface Binding extends Declarator {
  readonly name: Name;
  readonly type: Type | undefined;
}

/** `catch name : type`. */
export interface Handler extends Binding {
  readonly body: Expr;
}

/** What follows the colon in `f"{price:>8.2}"`. */
export interface Layout extends Node {
  readonly fill: string;
  readonly align: '<' | '^' | '>' | undefined;
  readonly width: number;
  readonly showsPlus: boolean;
  readonly padsWithZeros: boolean;
  readonly isGrouped: boolean;
  readonly precision: number | undefined;
  readonly style: 'x' | 'X' | 'o' | 'b' | 'e' | undefined;
}

export interface Hole {
  readonly value: Expr;
  readonly layout: Layout | undefined;
}

interface Loop {
  readonly body: Expr;
  /** The loop's value is that of its last iteration, rather than `()`. */
  readonly givesValue?: true;
}

export type Expr = Node &
  (
    | { readonly kind: 'literal'; readonly literal: Literal }
    | { readonly kind: 'name'; readonly path: Path; readonly typeArgs: readonly Type[] }
    /** `f"…"`. `texts` has one more item than `values`: the text around each `{…}`. */
    | { readonly kind: 'interpolation'; readonly texts: readonly string[]; readonly values: readonly Hole[] }
    | { readonly kind: 'this' }
    | { readonly kind: 'nothing' }
    | { readonly kind: 'just'; readonly item: Expr }
    | { readonly kind: 'tuple'; readonly items: readonly Expr[] }
    | { readonly kind: 'array'; readonly items: readonly Expr[] }
    /** `{name: value}`: an object of JavaScript's. */
    | { readonly kind: 'object'; readonly entries: readonly { readonly name: Name; readonly value: Expr }[] }
    | { readonly kind: 'range'; readonly start: Expr; readonly stop: Expr; readonly step: Expr | undefined }
    | { readonly kind: 'length'; readonly array: Expr }
    | { readonly kind: 'new'; readonly type: Type; readonly args: readonly Expr[] }
    /** Also an array access: the callee's type tells. */
    | { readonly kind: 'call'; readonly callee: Expr; readonly args: readonly Expr[] }
    | { readonly kind: 'field'; readonly target: Expr; readonly optional: boolean; readonly name: Name }
    | { readonly kind: 'item'; readonly tuple: Expr; readonly index: number }
    | {
        readonly kind: 'method';
        readonly target: Expr;
        readonly optional: boolean;
        readonly send: boolean;
        /** Though written as a call, it is a message if it starts a stream or its target is an actor other than `this`. */
        readonly maySend?: true;
        readonly name: Name;
        readonly typeArgs: readonly Type[];
        readonly args: readonly Expr[];
      }
    /** A method as a value, where it cannot be taken for a field: `actor ! name`, `object.name[int]`. */
    | {
        readonly kind: 'reference';
        readonly target: Expr;
        readonly send: boolean;
        readonly name: Name;
        readonly typeArgs: readonly Type[];
      }
    /** A call with the function between backticks. */
    | { readonly kind: 'infix'; readonly left: Expr; readonly path: Path; readonly right: Expr }
    /** An argument that stands for the items of an array: `items...`. */
    | { readonly kind: 'spread'; readonly value: Expr }
    | { readonly kind: 'cast'; readonly value: Expr; readonly type: Type }
    | { readonly kind: 'defer'; readonly body: Expr }
    | { readonly kind: 'unary'; readonly operator: '-' | '~' | 'not'; readonly operand: Expr }
    | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly left: Expr; readonly right: Expr }
    | { readonly kind: 'ascription'; readonly value: Expr; readonly type: Type }
    | {
        readonly kind: 'assign';
        readonly operator: ArithmeticOperator | undefined;
        readonly target: Expr;
        readonly value: Expr;
      }
    | { readonly kind: 'consume'; readonly place: Expr }
    | { readonly kind: 'borrow'; readonly value: Expr; readonly name: Name; readonly body: Expr }
    | {
        readonly kind: 'closure';
        readonly typeParams?: readonly TypeParam[];
        /** The closure may leave its actor even though it uses the actor's state. */
        readonly isUnsafe?: true;
        readonly params: readonly Param[];
        readonly result: Type | undefined;
        readonly body: Expr;
      }
    | { readonly kind: 'async'; readonly body: Expr }
    /** Several bindings split a conjunction of traits. */
    | {
        readonly kind: 'declare';
        readonly mutable: boolean;
        readonly bindings: readonly Binding[];
        readonly value: Expr;
      }
    /** `val (a, b) = value`. The pattern has only tuples, names and types. */
    | (Declarator & {
        readonly kind: 'destructure';
        readonly mutable: boolean;
        readonly pattern: Pattern;
        readonly value: Expr;
      })
    | { readonly kind: 'let'; readonly declarations: readonly Expr[]; readonly body: Expr }
    | { readonly kind: 'block'; readonly body: readonly Expr[] }
    | { readonly kind: 'if'; readonly branches: readonly Branch[]; readonly otherwise: Expr | undefined }
    | { readonly kind: 'unless'; readonly condition: Expr; readonly body: Expr }
    | { readonly kind: 'match'; readonly subject: Expr; readonly clauses: readonly Clause[] }
    | (Loop & { readonly kind: 'while'; readonly condition: Expr; readonly testsFirst: boolean })
    | (Loop & { readonly kind: 'repeat'; readonly name: Name; readonly times: Expr })
    | (Loop & {
        readonly kind: 'for';
        readonly name: Name;
        /** Set in `for (a, b) <- …`, where the program cannot use `name`. */
        readonly pattern?: Pattern;
        readonly source: Expr;
        readonly step: Expr | undefined;
      })
    | {
        readonly kind: 'try';
        readonly body: Expr;
        readonly handlers: readonly Handler[];
        readonly cleanup: Expr | undefined;
      }
    | { readonly kind: 'break' | 'continue' }
    | { readonly kind: 'return'; readonly value: Expr | undefined }
    /** `code` has one more piece than `holes`: the text around each `#{…}`. */
    | {
        readonly kind: 'embed';
        readonly language: 'js' | 'c';
        readonly type: Type;
        readonly code: readonly Span[];
        readonly holes: readonly Expr[];
      }
    | { readonly kind: 'error' }
  );

export type ExprOf<Kind extends Expr['kind']> = Expr & { readonly kind: Kind };

/** Where an `extern fun` comes from. */
export interface ExternBinding {
  /** Absent if the embedding host supplies it. */
  readonly specifier: string | undefined;
  readonly exportName: string;
}

/** A function or a method. A required method and an `extern fun` have no body. */
export interface Callable extends Node {
  readonly kind: 'function';
  readonly name: Name;
  readonly typeParams: readonly TypeParam[];
  readonly params: readonly Param[];
  readonly result: Type;
  readonly body: Expr | undefined;
  /** The functions after `where`. */
  readonly helpers: readonly Callable[];
  readonly isStream: boolean;
  readonly isPrivate: boolean;
  readonly isExtractor: boolean;
  readonly extern: ExternBinding | undefined;
  readonly isStatic?: true;
  /** A `val` of a module or a `static val`. It has no parameters, and its body is its value. */
  readonly isConstant?: true;
  readonly annotations?: readonly Annotation[];
}

export interface Field extends Node, Declarator {
  readonly name: Name;
  readonly mutable: boolean;
  readonly type: Type;
  readonly initial: Expr | undefined;
  readonly annotations?: readonly Annotation[];
}

/** A class, a trait, a data type, one of its cases, or the declaration of an annotation. */
export interface Nominal extends Node {
  readonly kind: 'class' | 'trait' | 'data' | 'case' | 'annotation';
  /** Declared with `record`. */
  readonly isRecord?: true;
  readonly name: Name;
  readonly mode: ModeWord | undefined;
  readonly typeParams: readonly TypeParam[];
  /** The traits of a class; the data type of a case. */
  readonly includes: Type | undefined;
  readonly fields: readonly Field[];
  readonly methods: readonly Callable[];
  readonly annotations?: readonly Annotation[];
}

export interface Typedef extends Node {
  readonly kind: 'typedef';
  readonly name: Name;
  readonly typeParams: readonly TypeParam[];
  readonly type: Type;
}

export type Declaration = Callable | Nominal | Typedef;

export interface Import extends Node {
  /** The dotted name, `A.B.C`, or a package's: `package` or `package/A.B`. */
  readonly name: Name;
  readonly isPackage: boolean;
  /** `import js "specifier"`, which names no Encore module. */
  readonly isJavaScript?: boolean;
  readonly qualified: boolean;
  readonly only: readonly Name[] | undefined;
  readonly hiding: readonly Name[];
  readonly alias: Name | undefined;
  /** The import also opens the transitive imports of its module. */
  readonly isTransitive?: true;
  /** It is not written: the module calls the library's functions as methods. It opens no names. */
  readonly isForMethods?: true;
}

export interface Module {
  readonly file: SourceFile;
  /** Set for the classic syntax, for tools that write source text. What a module means never depends on it. */
  readonly isClassic?: true;
  /** Set for an input of the REPL, where hints must not speak of a file. */
  readonly isInteractive?: true;
  /**
   * Names that the module uses and does not declare. Any module of the program that has such a list may supply them.
   */
  readonly freeNames?: readonly Name[];
  readonly name: Name | undefined;
  readonly exports: readonly Name[] | undefined;
  readonly imports: readonly Import[];
  /** Top-level blocks of C. */
  readonly embeds: readonly Span[];
  readonly declarations: readonly Declaration[];
  readonly comments: readonly Span[];
  /** Names in text that did not parse. One of them may have been declared there, so its absence is no new error. */
  readonly lostNames: ReadonlySet<string>;
}
