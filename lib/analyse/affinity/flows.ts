/**
 * What a module's code does with values, as plain data that mentions other modules only by name, so that it can be stored
 * with the module. `verdicts.ts` works out from the flows of a whole program which of its actors can move between threads.
 *
 * A *term* stands for all the values that one expression may have. Where a value may flow from one term to another, the
 * two are made the same, as in Steensgaard's points-to analysis.
 */
import type { Callable } from '../../types/symbols.ts';
import { isString, type Type, unborrowed } from '../../types/type.ts';
import { functionName } from '../mangle.ts';

/** A root and the labels that lead on from it. A root is a callable's or class's id, or a number within one body. */
export type Term = readonly [root: string | number, ...labels: string[]];

/** Of an array, a future, a stream or a `Par`. A `Maybe` is its own item. */
export const ITEM = '[]';
export const RESULT = '=';
export const SELF = 'this';
/** A callable as it is seen by callers that do not know which one they call. */
export const ENTRY = '*';
export const paramLabel = (index: number): string => `(${index}`;
export const partLabel = (index: number): string => `,${index}`;
export const fieldLabel = (name: string): string => `:${name}`;
export const methodLabel = (name: string): string => `.${name}`;
/** All that is ever thrown. */
export const THROWN: Term = ['thrown'];
/** What the modules tell `Reflect` of their annotations, the annotated functions among it. */
export const ANNOTATIONS: Term = ['annotations'];

export const enum Mark {
  Array,
  Future,
  /** An array that is written when something else may have it too. */
  Written,
  /** An array in a field, which other code may have too. */
  Leaked,
  /** It is given to `==`. */
  Compared,
  /** It, or any part of it, is hashed or printed by its address. */
  Inspected,
  /** JavaScript or C may have made it, or may have it. So may any part of it be. */
  Foreign,
  /** It means something only on its own thread. The mark's text says why. */
  Bound,
}

/** Values that another actor gets to see. */
export interface Crossing {
  readonly term: Term;
  /** How many levels of arrays are given away whole, so that it does not matter who writes them. */
  readonly fresh: number;
  readonly place: string;
  /** The actor that is sent them, or gives them. */
  readonly peer?: Term;
}

/** A callable's own code, or that of one closure in it. */
export interface Code {
  readonly terms: Term[];
  readonly calls: Term[];
  /** Methods that the runtime calls by name, on any object. */
  readonly reflects: string[];
  readonly actors: string[];
  /** The closures that it has the runtime run. */
  readonly tasks: { readonly term: Term; readonly by: 'async' | '>>' | '~~>'; readonly place: string }[];
  readonly crossings: Crossing[];
  /** What may be other actors, whose fields or methods it uses directly. Only the classic syntax allows that. */
  readonly intrusions: { readonly term: Term; readonly place: string }[];
  loops: boolean;
  /** It prints, sends or waits, so it matters when it runs. */
  acts: boolean;
  /** It reads the clock or draws random numbers. */
  varies?: true;
  /** Set if it gives a constant its value. Each thread that uses the constant would do that for itself. */
  constant?: string;
  /** Why it has to run on the first thread. Interface files of format 1 store the reason under this name. */
  tie?: string;
  closure?: Closure;
}

export function emptyCode(terms: Term[]): Code {
  return {
    terms,
    calls: [],
    reflects: [],
    actors: [],
    tasks: [],
    crossings: [],
    intrusions: [],
    loops: false,
    acts: false,
  };
}

export interface Closure {
  readonly position: number;
  readonly place: string;
  readonly captures: readonly Term[];
  readonly isLocal: boolean;
  /** Set if it uses the state of `this`, which may be an actor. In the classic syntax that does not make its type local. */
  readonly owner: Term | undefined;
  readonly freshResult: number;
  /** The module and name of each function that may stand for it at run time. */
  readonly standIns: readonly (readonly [module: string, name: string])[];
}

export interface Body {
  readonly same: (readonly [Term, Term])[];
  readonly marks: (readonly [Term, Mark, string])[];
  /** The callables and classes that it needs. */
  readonly uses: string[];
  /** The first is the callable's own. */
  readonly codes: Code[];
}

export interface Class {
  readonly name: string;
  readonly title: string;
  readonly kind: 'actor' | 'read' | 'case' | 'owned' | 'split' | 'local' | 'unsafe';
  /** Each with how deeply its type nests arrays. */
  readonly fields: readonly (readonly [name: string, depth: number])[];
  /** Each with its name at run time and the callable that it runs. */
  readonly methods: readonly (readonly [name: string, property: string, id: string])[];
}

/** What a callable does with the arrays that it is given and gives. Depth 0 is the array itself, 1 its items, and so on. */
export interface Summary {
  /** From which depth on it may keep or pass on each argument. */
  readonly keeps: readonly number[];
  /** The depths above that at which it writes each, as bits. Its callers answer for those writes. */
  readonly writes: readonly number[];
  /** How many levels of its result nothing else has. */
  readonly fresh: number;
}

export interface Flows {
  readonly bodies: Readonly<Record<string, Body>>;
  readonly classes: Readonly<Record<string, Class>>;
  readonly summaries: Readonly<Record<string, Summary>>;
}

/** A module's id has no line break, so an id tells its module. */
export const idIn = (module: { readonly id: string }, name: string): string => `${module.id}\n${name}`;
export const moduleOf = (id: string): string => id.slice(0, id.lastIndexOf('\n'));
export const callableId = (callable: Callable): string => idIn(callable.module, functionName(callable, 'plain'));

/** Whether nobody could ever tell a value of a type from a copy of it. Such values have no terms. */
export function isPlain(type: Type): boolean {
  switch (type.kind) {
    case 'int':
    case 'uint':
    case 'real':
    case 'bool':
    case 'char':
    case 'unit':
    case 'range':
    case 'never':
    case 'null':
      return true;
    case 'borrowed':
    case 'maybe':
      return isPlain(type.item);
    case 'tuple':
      return type.items.every(isPlain);
    case 'object':
      return isString(type);
    case 'error':
    case 'array':
    case 'future':
    case 'stream':
    case 'par':
    case 'composite':
    case 'function':
    case 'union':
    case 'param':
    case 'c':
      return false;
  }
}

/** Arrays that are nested more deeply than this count as shared. */
export const MAX_OWNED_DEPTH = 4;

export function arrayDepth(given: Type): number {
  const type = unborrowed(given);
  return type.kind === 'array' ? 1 + arrayDepth(type.item) : 0;
}

export function below(term: Term, depth: number): Term {
  return [...term, ...new Array<string>(depth).fill(ITEM)];
}
