/** The handle of an exception is the `Error` that stands for it. */
import { errorArguments, errorFor, pairs, thrownAs } from '../exceptions.ts';
import { shared } from '../shared.ts';
import { type Converter, mismatch } from './converter.ts';
import { defineMethod, listedFields } from './fields.ts';
import { type ErrorHandles, type HandleClass, handles, type Held, INFO, type Types } from './handles.ts';
import { opaqueType, orNull, withExactIntegers } from './values.ts';

/** What makes an error a handle, by the id of each class of exceptions that JavaScript knows. */
const classes = /* @__PURE__ */ shared('errorClasses', () => new Map<string, (error: Error, raw: object) => void>());

/** Nothing tells the type arguments of an exception that is thrown, so only those of basic types can be read. */
function erased(): Converter {
  const opaque = opaqueType('_');
  return { ...opaque, leave: (value) => (Object(value) === value ? opaque.leave(value) : value) };
}

function registerErrorClass(Handle: HandleClass): void {
  const { name, ids, typeParams } = Handle[INFO];
  defineMethod(Handle.prototype as object, 'name', name);
  classes.set(ids[0]!, (error, raw) => adopt(error, raw, Handle, Array.from({ length: typeParams }, erased)));
}

/** The fields are copied: an exception never changes, and Node's report of an uncaught error would show only `[Getter]`. */
function holdError(error: object, held: Held): object {
  handles.held.set(error, held);
  for (const name of listedFields(held.info)) {
    const value: unknown = withExactIntegers((): unknown =>
      Reflect.get(Object.getPrototypeOf(error) as object, name, error),
    );
    Object.defineProperty(error, name, { value, enumerable: true, configurable: true, writable: true });
  }
  return error;
}

function adopt(error: Error, raw: object, Handle: HandleClass, types: Types): object {
  const info = Handle[INFO];
  Object.setPrototypeOf(error, Handle.prototype as object);
  for (const [name] of info.methods) Reflect.deleteProperty(error, name);
  return holdError(error, { raw, types, info });
}

/** Gives an error as JavaScript is to catch it: one that Encore code has thrown becomes an instance of its class. */
export function exposed<T>(error: T): T {
  const raw = thrownAs(error);
  if (!raw || handles.held.has(error as Error)) return error;
  const { $types: [id = ''] = [] } = raw.constructor as { $types?: readonly string[] };
  classes.get(id)?.(error as Error, raw);
  exposed((error as Error).cause);
  return error;
}

/** The handle of an exception that Encore code gives as a value. */
function errorHandle(raw: object, Handle: HandleClass, types: Types): object {
  const error = Object.setPrototypeOf(new Error(...errorArguments(raw)), Handle.prototype as object) as Error;
  return holdAsValue(error, { raw, types, info: Handle[INFO] });
}

/**
 * An exception that has not been thrown is an object like any other, so its `message` and `cause` are methods, and a field
 * `name` is its own. Code that takes it for an error can still use the `message` as text.
 */
function holdAsValue(error: Error, held: Held & { raw: object }): object {
  const { message, cause } = error;
  // The engine writes the stack's heading when it is first read, from the name and the message as they are then.
  void error.stack;
  pairs().exceptions.set(error, held.raw);
  handles.byRaw.set(held.raw, holdError(error, held));
  defineMethod(
    error,
    'message',
    Object.assign(() => message, { toString: () => message }),
  );
  defineMethod(error, 'cause', () => exposed(cause));
  for (const [name, rawName] of held.info.fields)
    if (/^(name|stack)\$?$/.test(rawName)) defineMethod(error, rawName.replace('$', ''), Reflect.get(error, name));
  for (const name of ['name', 'stack'])
    if (held.info.methods.some(([each]) => each === `${name}_`))
      defineMethod(error, name, Reflect.get(error, `${name}_`));
  return error;
}

export const errorHandles: ErrorHandles = {
  register: registerErrorClass,
  argumentsFor: errorArguments,
  hold: holdAsValue,
  handleOf: errorHandle,
};

/** @param caught The library's function that gives the exception for an error. */
export function exceptionType(caught: (error: unknown, depth: number) => unknown): Converter {
  return {
    name: 'Exception',
    enter: (value, where) => (value instanceof Error ? caught(value, 0) : mismatch(where, 'an Error', value)),
    leave: orNull((value) => exposed(errorFor(value as object))),
  };
}
