/** What the checker knows of JavaScript's modules and types. `lib/foreign/typescript` answers from `.d.ts` files. */
import { SourceFile, type Span } from '../../diagnostics/source.ts';
import type { Module } from '../../resolve/module.ts';
import type * as Syntax from '../../syntax/tree.ts';
import { Mode } from '../modes.ts';
import type { Nominal } from '../symbols.ts';
import type { Constant } from '../tree.ts';
import { ERROR, type FunctionType, type ObjectType, type Type, unborrowed } from '../type.ts';
import type { Crossing } from './code.ts';

/** The specifier whose exports are JavaScript's global names. */
export const GLOBALS = 'globalThis';

/** The specifier of the code that a `.d.ts` file describes, which lies beside it. */
export function codeSpecifier(specifier: string): string {
  return specifier.replace(/\.d\.([cm]?)ts$/, '.$1js');
}

export interface ScriptModules {
  /** Announces the imports that will be opened. Those that are read together can use each other's types. */
  expect(modules: readonly Module[]): void;
  open(importer: Module, specifier: string): ScriptModule | Absence;
  /** Whether a module's exports can surely be imported by name. This reads no types. */
  isModule(importer: Module, specifier: string): boolean;
}

export interface Absence {
  readonly kind: 'missing' | 'untyped';
  readonly message: string;
  readonly hint: string;
  /** The specifier that was probably meant. */
  readonly suggestion?: string;
}

export interface ScriptModule {
  readonly kind: 'typed';
  /** Whether the module is surely an ES module, so that its exports can be imported by name. */
  readonly isModule: boolean;
  /** The name that its default export is declared with. */
  readonly defaultName: string | undefined;
  value(name: string): ScriptMember | undefined;
  /** The type that a program has named, or a message that says what is wrong with its type arguments. */
  type(origin: Origin): Type | string | undefined;
  has(name: string): boolean;
  names(): string[];
}

/** The import and the path by which a program has named a type. */
export interface Origin {
  readonly importer: Module;
  readonly specifier: string;
  /** The name of an export, followed by those of any namespace members. */
  readonly names: readonly string[];
  readonly args: readonly Type[];
}

/** A name's declaration in a `.d.ts` file. */
export interface Declared {
  readonly span: Span;
  /** The name's signature, as TypeScript writes it. */
  readonly signature: string;
  readonly doc: string;
}

/** Ways to apply a value to arguments. `store` takes one, and is how it is tested against a type. */
export type Form = 'call' | 'new' | 'index' | 'store';

/** An export, or a property of an object. */
export interface ScriptMember {
  readonly type: Type;
  /** A method needs its object as `this`, even if it is taken as a value. */
  readonly isMethod?: boolean;
  declared(): Declared | undefined;
  callee(form: Form): Callee | undefined;
}

export interface ScriptType {
  /** How an emitted `.d.ts` file can refer to the type, once a program has named it. */
  readonly origin?: Origin & { readonly typesPackage: string | undefined };
  declared(): Declared | undefined;
  member(name: string): ScriptMember | undefined;
  memberNames(): string[];
  callee(form: Form): Callee | undefined;
  accepts(other: ScriptType): boolean;
  /** Whether a value can be converted to `type`, which is an array, a stream, a future or a closure. */
  convertsTo(type: Type): boolean;
  /** The array or stream type of the items that iterating over a value gives. */
  items(): Type | undefined;
  /** The future type that a value converts to, if it has `then`. */
  promised(): Type | undefined;
}

/** An argument as it is written: literals say more than their Encore types do. */
export type Argument = { readonly span: Span } & (
  | {
      readonly kind: 'value';
      readonly type: Type;
      readonly constant?: Constant;
      readonly isSpread?: boolean;
      /** For a closure that waits, which `type` shows as an async function: its own type. */
      readonly waiting?: FunctionType;
    }
  | { readonly kind: 'array'; readonly items: readonly Argument[] }
  | { readonly kind: 'object'; readonly entries: readonly (readonly [Syntax.Name, Argument])[] }
  /** A closure that has not been checked yet. */
  | { readonly kind: 'pending'; readonly arity: number }
);

export interface Call {
  readonly typeArgs: readonly Type[];
  readonly args: readonly Argument[];
  readonly expected: Type | undefined;
}

/** Why one signature does not fit. */
export interface Refusal {
  readonly reason: string;
  readonly span: Span | undefined;
  readonly declared: Declared | undefined;
}

export interface Resolution {
  readonly result: Type;
  readonly crossings: ReadonlyMap<Argument, Crossing>;
  /** Set for the result of indexing, which can also be assigned. */
  readonly place?: ScriptMember;
  declared(): Declared | undefined;
}

export interface Callee {
  /** The function type that is expected of a pending argument. Its unknown parts are `error`. */
  expects(call: Call, pending: Argument & { kind: 'pending' }): Type;
  resolve(call: Call): Resolution | Refusal[];
}

const NOWHERE: Span = { file: new SourceFile('JavaScript', ''), start: 0, end: 0 };

const JAVASCRIPT: Module = {
  id: 'js',
  stem: 'js',
  name: 'JavaScript',
  path: '',
  syntax: {
    file: NOWHERE.file,
    name: undefined,
    exports: undefined,
    imports: [],
    embeds: [],
    declarations: [],
    comments: [],
    lostNames: new Set(),
  },
  isStandard: false,
  compiled: undefined,
  imports: new Map(),
};

/** To the rest of the checker a JavaScript type is a local class without members. Its name is worked out only if it is shown. */
export function scriptType(script: ScriptType, nameOf: () => string): ObjectType {
  let name: string | undefined;
  const nominal: Nominal = {
    kind: 'class',
    get name() {
      return (name ??= nameOf());
    },
    syntax: {
      kind: 'class',
      name: { text: 'JavaScript', span: NOWHERE },
      mode: 'local',
      typeParams: [],
      includes: undefined,
      fields: [],
      methods: [],
      span: NOWHERE,
    },
    module: JAVASCRIPT,
    builtin: undefined,
    script,
    declaredMode: Mode.local,
    modes: Mode.local,
    typeParams: [],
    composition: undefined,
    publicComposition: undefined,
    inclusions: [],
    fields: new Map(),
    methods: new Map(),
    init: undefined,
    statics: new Map(),
    cases: [],
  };
  return { kind: 'object', nominal, args: [], given: 0 };
}

export function scriptOf(type: Type): ScriptType | undefined {
  const bare = unborrowed(type);
  return bare.kind === 'object' ? bare.nominal.script : undefined;
}

const undeclared = (): undefined => undefined;

const anyCallee: Callee = {
  expects: (_, { arity }) => ({ kind: 'function', params: Array(arity).fill(JS_VALUE), result: ERROR, modes: 0 }),
  resolve: ({ args }) => ({
    result: JS_VALUE,
    crossings: new Map(args.flatMap(leavesOf).map((arg) => [arg, { isAnyInteger: true, isAnyResult: true }])),
    place: ANY_MEMBER,
    declared: undeclared,
  }),
};

function leavesOf(arg: Argument): Argument[] {
  if (arg.kind === 'array') return arg.items.flatMap(leavesOf);
  return arg.kind === 'object' ? arg.entries.flatMap(([, value]) => leavesOf(value)) : [arg];
}

/** The type of any JavaScript value. All that is done with one is checked when it runs. */
export const JS_VALUE: ObjectType = scriptType(
  {
    declared: undeclared,
    member: () => ANY_MEMBER,
    memberNames: () => [],
    callee: () => anyCallee,
    accepts: () => true,
    convertsTo: () => true,
    promised: () => ({ kind: 'future', item: JS_VALUE }),
    items: () => ({ kind: 'array', item: JS_VALUE }),
  },
  () => 'JsValue',
);

export const ANY_MEMBER: ScriptMember = {
  type: JS_VALUE,
  declared: undeclared,
  callee: () => anyCallee,
};

export function isDynamic(type: Type): boolean {
  return scriptOf(type) === JS_VALUE.nominal.script;
}

/** Whether a module has an `import js`. The state of what it imports belongs to the thread that loaded it. */
export function importsJavaScript({ syntax }: Module): boolean {
  return syntax.imports.some(({ isJavaScript }) => isJavaScript);
}
