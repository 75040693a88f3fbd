/** What the classes of records, cases and the library's immutable values say about their content. */
import { hasType } from './types.ts';

/**
 * A type as plain data: a name, or a name and the layouts of its parts. lib/lower/layouts.ts lists the names. In a class's
 * description a number stands for a type argument. A function prints a value that only it understands, and `undefined` is
 * a type that is not known, whose values are shown by their form.
 */
export type Layout = string | readonly [string, ...Layout[]] | number | Printer | undefined;
export type Printer = (value: unknown) => string;

/** These bits must match those in lib/lower/content.ts. */
export const enum Is {
  Record = 1,
  /** `==` tells its objects apart. */
  Identified = 2,
  /** It has a `show` that the program wrote. */
  SelfShowing = 4,
  /** Its `compare` is the one by content. */
  Ordered = 8,
}

export type FieldLayout = readonly [name: string, layout?: Layout, property?: string];
/** `rank` is a case's place among those of its type. */
export type Description = readonly [flags: number, rank: number, ...fields: FieldLayout[]];

/** A record or a case. One without fields or flags has no description, nor has one of the first packages of format 1. */
export interface Structure {
  readonly $tag: string;
  $content?(): Description;
  readonly [property: string]: unknown;
}

/** These names must match those in lib/types/content.ts. */
const immutableForms: Readonly<Record<string, Form | undefined>> = {
  'std:Collections.Immutable.List': 'list',
  'std:Collections.Immutable.Set': 'set',
  'std:Collections.Immutable.Map': 'map',
  'std:Bytes.Bytes': 'bytes',
};

type Form = 'structure' | 'list' | 'set' | 'map' | 'bytes';

export interface ClassContent {
  readonly id: string | undefined;
  /** Absent if the objects have an identity. */
  readonly form: Form | undefined;
  /** The properties that make up a structure's value. */
  readonly keys: readonly string[];
  readonly flags: number;
  readonly rank: number;
}

const classes = /* @__PURE__ */ new WeakMap<object, ClassContent>();
const FOREIGN: ClassContent = { id: undefined, form: undefined, keys: [], flags: 0, rank: 0 };

export function contentOf(object: object): ClassContent {
  const maker = object.constructor as { $types?: readonly string[] } | undefined;
  if (typeof maker !== 'function') return FOREIGN;
  let known = classes.get(maker);
  if (!known) classes.set(maker, (known = describeClass(object)));
  return known;
}

function describeClass(object: object): ClassContent {
  const id = (object.constructor as { $types?: readonly string[] }).$types?.[0];
  if (id === undefined) return FOREIGN;
  if (!('$tag' in object)) return { ...FOREIGN, id, form: immutableForms[id] };
  const [flags = 0, rank = 0] = (object as Structure).$content?.() ?? [];
  // A generic class also holds what it knows of its type arguments, which is no part of its value.
  const keys = Object.keys(object).filter((key) => !/^\$tag$|.\$(zero|show|comparison|layout)$/.test(key));
  const isIdentified = flags & Is.Identified || hasType(object, 'std:Std.Id');
  return { id, form: isIdentified ? undefined : 'structure', keys, flags, rank };
}

/** The items of an immutable collection; a map's are pairs. */
export function itemsOf(collection: object): readonly unknown[] {
  return (collection as { to_array(): unknown[] }).to_array();
}

export function bytesOf(bytes: object): Uint8Array {
  return (bytes as { data: Uint8Array }).data;
}

/** Whether two layouts are surely of one type. */
export function sameLayout(a: Layout, b: Layout): boolean {
  if (typeof a !== 'object' || typeof b !== 'object') return typeof a === 'string' && a === b;
  return a.length === b.length && a.every((part, index) => sameLayout(part, b[index]));
}

/** Most comparisons end before this many objects, and need no table. */
const UNWATCHED_STEPS = 1024;
const STEPS_PER_NOTE = 16;

/**
 * Ends a walk of two values side by side that would go round a cycle, or through shared parts again and again. Noting
 * every few pairs is enough: each note is of a new pair, so the walk is at most that many times as long as there are pairs.
 */
export class Revisits {
  private steps = 0;
  private noted: Map<object, Set<object>> | undefined;

  has(a: object, b: object): boolean {
    if (this.noted?.get(a)?.has(b)) return true;
    if (++this.steps > UNWATCHED_STEPS && this.steps % STEPS_PER_NOTE === 0) {
      this.noted ??= new Map();
      this.noted.set(a, (this.noted.get(a) ?? new Set<object>()).add(b));
    }
    return false;
  }
}
