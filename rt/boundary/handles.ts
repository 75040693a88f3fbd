/** What stands behind each handle: see objects.ts. */
import { shared } from '../shared.ts';
import { hasType } from '../values/types.ts';
import { type Converter, type Generics, mismatch } from './converter.ts';
import type { Generic } from './functions.ts';

export type Types = readonly Converter[];
export type Members = Record<string, unknown>;

/** What only some types need comes with their description, so that a bundle without such types does not have its code. */
export interface ObjectInfo {
  readonly name: string;
  /** The ids of the class, or of all the traits, that an object must have. */
  readonly ids: readonly string[];
  readonly typeParams: number;
  /** Of each type parameter, if any is variant: 1, -1 or 0. */
  readonly variances?: readonly number[];
  /** The ids of the traits without type parameters that a class lets itself be used as. */
  readonly traits?: readonly string[];
  /** If the type or one of its methods has type parameters. */
  readonly generics?: Generics;
  /** For a class of exceptions, whose handles are errors. */
  readonly errors?: ErrorHandles;
  /** If it has `fields`. */
  readonly accessors?: Accessors;
  /** Absent for a trait, and for a class that JavaScript may not construct. */
  readonly init?: Generic;
  readonly methods: readonly (readonly [name: string, typeParams: number, generic: Generic])[];
  readonly fields: readonly (readonly [
    name: string,
    rawName: string,
    isMutable: boolean,
    type: (types: Types) => Converter,
    /** It has a future or a stream, which a mere look at the object must not start to read. */
    isUnlisted?: boolean,
  ])[];
  /** For a trait: the classes whose own handles an object gets, if it is one of them. */
  readonly classes?: () => readonly HandleClass[];
  /** For a trait that a JavaScript object can stand for. */
  readonly adapter?: AdapterInfo;
}

export interface ErrorHandles {
  register(Handle: HandleClass): void;
  /** What `new Error` takes. */
  argumentsFor(raw: object): unknown[];
  hold(error: Error, held: Held & { raw: object }): object;
  handleOf(raw: object, Handle: HandleClass, types: Types): object;
}

export interface Accessors {
  define(prototype: object, info: ObjectInfo): void;
  /** Gives a handle the listed fields as its own, and tells whether there are any. */
  own(handle: object, info: ObjectInfo): boolean;
}

interface AdapterInfo {
  readonly adapt: (value: unknown, info: ObjectInfo, types: Types, where: string) => object;
  readonly isActor: boolean;
  /** The JavaScript and the Encore name of each method that the trait requires. */
  readonly required: readonly (readonly [name: string, rawName: string])[];
  /** The rest of what Encore code may call. */
  readonly provided: () => Members;
}

export const INFO: unique symbol = /* @__PURE__ */ Symbol('info');

export type HandleClass = (new (...args: unknown[]) => object) & { readonly [INFO]: ObjectInfo };

export interface Held {
  /** `null` once a linear object has been given away. */
  raw: object | null;
  readonly types: Types;
  readonly info: ObjectInfo;
}

export const handles = /* @__PURE__ */ shared('handles', () => ({
  held: new WeakMap<object, Held>(),
  /** So that one object always comes out as the same handle. */
  byRaw: new WeakMap<object, object>(),
  /** The JavaScript object behind each adapter. */
  adapted: new WeakMap<object, object>(),
}));

/** The type arguments for a call from JavaScript, which gives none. */
export function openTypes({ generics }: ObjectInfo, count: number): Types {
  return generics?.unknowns(count) ?? [];
}

export function open(handle: unknown, { ids, name }: ObjectInfo, where: string): Held & { raw: object } {
  const held = handles.held.get(handle as object);
  if (held?.raw === null) throw new TypeError(`${where}: this ${held.info.name} is linear, and has been given away`);
  if (!held || !ids.every((id) => hasType(held.raw, id))) mismatch(where, `a ${name}`, handle);
  return held as Held & { raw: object };
}
