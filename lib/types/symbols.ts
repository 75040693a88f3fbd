/** What declarations mean. A symbol is filled in while its module is checked, and only read afterwards. */
import type { Span } from '../diagnostics/source.ts';
import type { Module } from '../resolve/module.ts';
import type * as Syntax from '../syntax/tree.ts';
import type { ScriptType } from './javascript/script.ts';
import type { Modes } from './modes.ts';
import type { Expr, ExprOf } from './tree.ts';
import type { ObjectType, Type } from './type.ts';

export type Variance = 1 | 0 | -1;

export interface TypeParam {
  readonly name: string;
  readonly span: Span;
  readonly mode: Modes;
  /** The bound's traits, apart from `Show`. */
  bound: Type | undefined;
  /** A type whose values all fit the parameter. */
  lowerBound: Type | undefined;
  /** 1 if `C[sub]` is a `C[sup]`, -1 if it is the other way round, and 0 if neither is the other. */
  variance: Variance;
  /** Set unless the parameter is erased: callers pass the type's descriptor. */
  readonly retention: Syntax.TypeParam['retention'];
  /** Bounded by `Show`: callers pass the function that prints the type. */
  isShown: boolean;
  /** A field or array of this type may be read before it is written: callers pass the type's zero value. */
  needsZero: boolean;
  /** Values of this type may be compared, ordered or hashed: callers pass the type's comparison. */
  isCompared?: boolean;
  /** Values of this type may be shown by content, or the type told from another: callers pass the type's layout. */
  isDisplayed?: boolean;
  /** A case hides this type, and keeps its zero value for whoever matches the case: callers pass that. */
  keepsZero?: boolean;
  /** For each mode, a place where a value of this type goes behind a type that lacks it: see `capabilities/hiding.ts`. */
  readonly hiddenAt: { local?: Span; subord?: Span };
  /** Set if it stands for a case's hidden type argument: the pattern that it belongs to. */
  readonly openedAt?: Span;
  /** How other modules' facts name it, and whether they can add code for it: see `capabilities/open-world.ts`. */
  home?: { readonly module: Module; readonly key: string; readonly isExtensible: boolean };
}

export interface Variable {
  readonly name: string;
  readonly span: Span;
  readonly type: Type;
  readonly mutable: boolean;
  /** Where `var` would be written to make it mutable, if the grammar allows that. */
  readonly valSpan?: Span;
  /** Assigned or consumed somewhere after its declaration. */
  changes: boolean;
  /** It holds a matched case whose linear fields the clause borrows: see `expressions/cases.ts`. */
  readonly isMatchedCase?: true;
  /**
   * Set if a pattern binds it to a linear value that a case goes on holding: see `expressions/cases.ts`. It is `given` if
   * the clause may give the value away, and `viewed` if it has a `read` type and the clause may share it.
   */
  keptByCase?: 'held' | 'given' | 'viewed';
  /** Set if it outlives its function, as those of the REPL do: the property of an imported object that holds it. */
  storage?: { readonly specifier: string; readonly object: string; readonly property: string };
}

export interface Param extends Variable {
  /** The parameter is an array of all the remaining arguments. */
  readonly isVariadic: boolean;
  /** The function that gives the default value. It takes those earlier parameters that it mentions. */
  fallback: Callable | undefined;
  /** It stands for a field of a record, so `name = value` always names it and is never an assignment. */
  isField?: true;
  /** A closure that the body calls but does not keep. */
  isOnlyCalled: boolean;
}

/** A function or a method. */
export interface Callable {
  readonly name: string;
  readonly syntax: Syntax.Callable;
  readonly module: Module;
  /** The class or trait of a method. */
  readonly owner: Nominal | undefined;
  /** The type that a static function or constant belongs to. */
  readonly home?: Nominal;
  /** What a `where` function or a default value belongs to. */
  readonly parent: Callable | undefined;
  /** The type parameters that it can see because of its parent. */
  readonly inherited: readonly TypeParam[];
  readonly typeParams: readonly TypeParam[];
  readonly params: readonly Param[];
  readonly result: Type;
  readonly helpers: Map<string, Callable>;
  /** Set on a method that the compiler supplies: see `declarations/derived.ts`. */
  readonly derived?: 'show' | 'compare';
  /** For an `extern fun`: whether it comes from what is surely an ES module. */
  isFromModule?: boolean;
  /** A place where it, or what it calls, ties a subordinate value to the actor: see `capabilities/ties.ts`. */
  tiesAt?: Span;
  body: Expr | undefined;
}

export interface Field {
  readonly name: string;
  readonly syntax: Syntax.Field;
  readonly owner: Nominal;
  readonly type: Type;
  readonly mutable: boolean;
}

/** A trait as one class includes it. */
export interface Inclusion {
  readonly type: ObjectType;
  readonly span: Span;
  /** The name in the header that stands for the trait. */
  readonly syntax: Syntax.NamedType | undefined;
  readonly extensions: readonly Syntax.Extension[];
  readonly isPrivate: boolean;
}

/** A class or a trait. A data type is a trait, and each of its cases is a class. */
export interface Nominal {
  readonly kind: 'class' | 'trait';
  readonly name: string;
  readonly syntax: Syntax.Nominal;
  readonly module: Module;
  /** Set on the prelude's types that the compiler knows. */
  readonly builtin: 'String' | 'Id' | 'Show' | 'Exception' | 'Annotation' | undefined;
  /** Set on a JavaScript type, and used to look up its members. */
  readonly script?: ScriptType;
  readonly declaredMode: Modes;
  /** The declared mode; for a class without one, those of its traits. */
  modes: Modes;
  readonly typeParams: readonly TypeParam[];
  /** How the traits are joined by `+` and `*`. */
  composition: Type | undefined;
  /** The `composition` without the private traits. */
  publicComposition: Type | undefined;
  /** The traits of a class or of a data type. A case has its data type first, and then the traits of that. */
  inclusions: readonly Inclusion[];
  /** A class's own fields, or those that a trait requires. */
  readonly fields: Map<string, Field>;
  /** A class's own methods, without `init`; for a trait, both the required and the provided ones. */
  readonly methods: Map<string, Callable>;
  init: Callable | undefined;
  readonly statics: Map<string, Callable>;
  readonly cases: Nominal[];
  /** What messages call it once its name has been given to another type, as can happen in the REPL. */
  outdatedName?: string;
}

export interface Alias {
  readonly kind: 'alias';
  readonly syntax: Syntax.Typedef;
  readonly module: Module;
  readonly typeParams: readonly TypeParam[];
  type: Type | 'resolving' | undefined;
}

export function newVariable(name: Syntax.Name, type: Type, mutable: boolean, valSpan?: Span): Variable {
  return { name: name.text, span: name.span, type, mutable, valSpan, changes: false };
}

export function allTypeParams(callable: Callable): readonly TypeParam[] {
  return callable.inherited.length === 0 ? callable.typeParams : [...callable.inherited, ...callable.typeParams];
}

export function visibleTypeParams(callable: Callable): readonly TypeParam[] {
  return [...(callable.owner?.typeParams ?? []), ...allTypeParams(callable)];
}

/** The type whose private members a function can use. */
export function enclosingClass({ owner, home, parent }: Callable): Nominal | undefined {
  return owner ?? home ?? (parent && enclosingClass(parent));
}

/** A method that a trait requires. */
export function isRequired(method: Callable): boolean {
  return method.syntax.body === undefined && method.owner?.kind === 'trait';
}

/** A callable with all that is lifted out of it: its `where` functions and default values. */
export function withLifted(callable: Callable): Callable[] {
  const lifted = [...callable.helpers.values(), ...callable.params.flatMap((param) => param.fallback ?? [])];
  return [callable, ...lifted.flatMap(withLifted)];
}

export function methodsOf(nominal: Nominal): Callable[] {
  return [...(nominal.init ? [nominal.init] : []), ...nominal.methods.values()];
}

export interface CheckedModule {
  readonly module: Module;
  readonly functions: readonly Callable[];
  readonly nominals: readonly Nominal[];
  /** The modules of this one's import cycle, itself included. */
  readonly group: readonly Module[];
  /** Set if the module has annotations: the function that lists them at run time, and what they say. */
  annotations?: { readonly lister: Callable; readonly uses: readonly AnnotationUse[] };
}

export interface AnnotationUse {
  /** `name`, or `Type.member`. */
  readonly target: string;
  readonly kind: string;
  /** The annotation's object. Its arguments are literals. */
  readonly value: ExprOf<'new'>;
  readonly written: readonly Syntax.Expr[];
}

/** The functions, constants and methods that have a name in a module or in one of its types. */
export function declaredCallables({ functions, nominals }: CheckedModule): Callable[] {
  return [...functions, ...nominals.flatMap((nominal) => [...methodsOf(nominal), ...nominal.statics.values()])];
}

export function callablesOf(module: CheckedModule): Callable[] {
  return [...declaredCallables(module).flatMap(withLifted), ...(module.annotations ? [module.annotations.lister] : [])];
}

/** A record, a case and an annotation list their fields after their name, and get an `init` that takes them. */
export function listsFields({ syntax: { kind, isRecord } }: Nominal): boolean {
  return isRecord === true || kind === 'case' || kind === 'annotation';
}
