/**
 * The input of the affinity analysis, which finds the actors that can move between threads. A module's *flows* say what
 * its code does with values. They are plain data that mentions other modules only by name, and are stored in its
 * interface file, so their keys and labels are part of format 1.
 *
 * The method is unification-based points-to analysis (Steensgaard, "Points-to Analysis in Almost Linear Time", POPL
 * 1996). A *term* stands for all the values that one expression may have. Where a value may flow from one term to
 * another the two are unified, and so are their parts. A *mark* on a term then holds for everything unified with it.
 * For example:
 *
 *     val data = new [int](8)     -- `data` is a new term, marked Array
 *     worker ! sum(data)          -- it is unified with the parameter of `sum`, and crosses to `worker`
 *     data(0) = 1                 -- it is marked Written, since another actor may have it by now
 *
 * A copy of an array that is Written would miss the write, so both ends of the crossing are pinned to the first thread.
 * Had the write come before the message, there would be no mark, and `worker` could move.
 *
 * `module.ts` makes the flows of a module, `graph.ts` unifies those of a program, `pinning.ts` finds what is pinned,
 * and `plan.ts` tells the runtime.
 */
import { hasIdentity, immutableForm } from '../../types/content.ts';
import type { Callable, Nominal } from '../../types/symbols.ts';
import { bindingsOf, isString, partsOf, substitute, type Type, unborrowed } from '../../types/type.ts';
import { functionName } from '../mangle.ts';

/** A root and the labels that lead on from it. A root is a callable's or class's id, or a number within one body. */
export type Term = readonly [root: string | number, ...labels: string[]];

/** The label for the items of an array, a future, a stream or a `Par`. A `Maybe` has the same term as its item. */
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
  /** An operand of `==`, which can tell a copy from its original. */
  Compared,
  /** A value that is hashed or printed by its address. The mark spreads to its parts. */
  Inspected,
  /** A value that JavaScript or C may have made or may hold. The mark spreads to its parts. */
  Foreign,
  /** A value that means something only on its own thread. The mark's text says why. */
  Bound,
}

/** Values that another actor gets to see. */
export interface Crossing {
  readonly term: Term;
  /** How many levels of arrays are given away whole, so that it does not matter who writes them. */
  readonly fresh: number;
  readonly place: string;
  /** The actor at the other end: the receiver of an argument, or the sender of a reply. */
  readonly peer?: Term;
  /** Set if the values' type `isInert`. */
  readonly isInert?: true;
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
  /** Direct uses of a field or method of what may be another actor. Only the classic syntax allows that. */
  readonly intrusions: { readonly term: Term; readonly place: string }[];
  loops: boolean;
  /** It prints, sends or waits, so it matters when it runs. */
  acts: boolean;
  /** It reads the clock or draws random numbers. */
  varies?: true;
  /** Set if it gives a constant its value. Each thread that uses the constant would do that for itself. */
  constant?: string;
  /** Set if that constant's type `isInert`. */
  isInert?: true;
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

/** The constraints of one callable. `same` lists the pairs of terms to unify. */
export interface Body {
  readonly same: (readonly [Term, Term])[];
  readonly marks: (readonly [Term, Mark, string])[];
  /** The ids of the callables and classes that become reachable with this body. */
  readonly uses: string[];
  /** The callable's own code, and then that of each closure in it. */
  readonly codes: Code[];
}

export interface Class {
  readonly name: string;
  readonly title: string;
  readonly kind: 'actor' | 'read' | 'case' | 'owned' | 'split' | 'local' | 'unsafe' | 'unfinished' | 'followed';
  /** Each with how deeply its type nests arrays. */
  readonly fields: readonly (readonly [name: string, depth: number])[];
  /** Each with its name at run time and the callable that it runs. */
  readonly methods: readonly (readonly [name: string, property: string, id: string])[];
}

/** What a callable does with the arrays that it is given and gives. Depth 0 is the array itself, 1 its items, and so on. */
export interface Summary {
  /** From which depth on it may keep or pass on each argument. */
  readonly keeps: readonly number[];
  /**
   * For each argument, a bit for each depth below `keeps` that it writes. Callers judge whether those writes are
   * shared.
   */
  readonly writes: readonly number[];
  /** How many levels of the arrays in its result have no other reference. */
  readonly fresh: number;
}

export interface Flows {
  readonly bodies: Readonly<Record<string, Body>>;
  readonly classes: Readonly<Record<string, Class>>;
  readonly summaries: Readonly<Record<string, Summary>>;
}

/** The id of a callable or class. A module's id has no line break, so `moduleOf` can split it off again. */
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

/**
 * Whether a type is made only of plain types, immutable collections and records without code. All lists share one term,
 * as the objects of any class do, so only the type tells that a `List[int]` has nothing of what other lists hold.
 */
export function isInert(type: Type, seen = new Set<Nominal>()): boolean {
  const areInert = (types: readonly Type[]): boolean => types.every((each) => isInert(each, seen));
  if (type.kind === 'maybe' || type.kind === 'tuple') return areInert(partsOf(type));
  if (type.kind !== 'object' || isString(type)) return isPlain(type);
  const { nominal, args } = type;
  if (immutableForm(nominal)) return areInert(args);
  const { syntax, inclusions, fields } = nominal;
  const hasCode = syntax.methods.length > 0 || inclusions.some((each) => !each.type.nominal.module.isStandard);
  if (!syntax.isRecord || hasCode || hasIdentity(type) || !areInert(args)) return false;
  if (seen.has(nominal)) return true;
  seen.add(nominal);
  const bindings = bindingsOf(type);
  return areInert([...fields.values()].map((field) => substitute(field.type, bindings)));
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
