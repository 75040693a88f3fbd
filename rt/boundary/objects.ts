/** JavaScript never holds an Encore object itself, but a handle to it, whose methods check and convert. */
import { watchContexts } from '../actors/async-context.ts';
import { thrownAs } from '../exceptions.ts';
import { hasType } from '../values/types.ts';
import { type Converter, namesOf } from './converter.ts';
import { exposed } from './errors.ts';
import { defineDisplay, defineMethod, hold, release } from './fields.ts';
import { invoke, named } from './functions.ts';
import { type HandleClass, handles, type Held, INFO, type ObjectInfo, open, openTypes, type Types } from './handles.ts';

/** The base of the handles that are not errors. */
class Plain {}

export function handleClass(info: ObjectInfo): HandleClass {
  watchContexts();
  const { errors } = info;
  const Handle: HandleClass = named(
    info.name,
    class extends ((errors ? Error : Plain) as new (...args: unknown[]) => object) {
      static readonly [INFO] = info;

      constructor(...args: unknown[]) {
        if (!info.init) throw new TypeError(`only Encore code can make a ${info.name}`);
        const types = openTypes(info, info.typeParams);
        const raw = invoke(`new ${info.name}`, info.init(types), [], args) as object;
        super(...(errors?.argumentsFor(raw) ?? []));
        if (errors) errors.hold(this as unknown as Error, { raw, types, info });
        else hold(this, { raw, types, info });
      }

      /** Each module that mentions a class has its own handle class for it. */
      static override [Symbol.hasInstance](value: unknown): boolean {
        if (this !== Handle) return Function.prototype[Symbol.hasInstance].call(this, value);
        const raw = handles.held.get(value as object)?.raw ?? (errors ? thrownAs(value) : undefined);
        return Boolean(raw) && info.ids.every((id) => hasType(raw!, id));
      }
    },
  );
  errors?.register(Handle);
  info.accessors?.define(Handle.prototype as object, info);
  defineDisplay(Handle.prototype as object, info);
  for (const [name, typeParams, generic] of info.methods) {
    const title = `${info.name}.${name}`;
    const value = named(name, function (this: object, ...args: unknown[]): unknown {
      const { raw, types } = open(this, info, title);
      const signature = generic([...types, ...openTypes(info, typeParams)]);
      return signature.result.leave(invoke(title, signature, [raw], args));
    });
    defineMethod(Handle.prototype as object, name, value);
  }
  return Handle;
}

/** @param moves Whether the type is linear, so that a handle is useless once Encore has its object. */
export function objectType(Handle: HandleClass, types: Types, moves = false): Converter {
  const info = Handle[INFO];
  const fits = (given: Types, where: string): boolean =>
    types.every((type, index) => info.generics!.conforms(given[index]!, type, info.variances?.[index] ?? 0, where));
  const converter: Converter & { readonly info: ObjectInfo } = {
    info,
    includes(other, where) {
      const { info: theirs, parts } = other as Partial<typeof converter>;
      if (theirs?.ids.join() === info.ids.join()) return fits(parts!, where);
      return info.ids.every((id) => theirs?.traits?.includes(id));
    },
    get name() {
      return types.length > 0 ? `${info.name}[${namesOf(types)}]` : info.name;
    },
    parts: types,
    enter(value, where) {
      const { raw: known } = handles.held.get(exposed(value) as object) ?? {};
      const isOwn = known === null || (known !== undefined && info.ids.every((id) => hasType(known, id)));
      if (!isOwn && info.adapter) return info.adapter.adapt(value, info, types, where);
      const held: Held = open(value, info, where);
      const { raw } = held;
      if (held.info.ids[0] === info.ids[0] && !fits(held.types, where)) {
        throw new TypeError(`${where} expects a ${converter.name}, but got a ${info.name}[${namesOf(held.types)}]`);
      }
      if (moves) release(value as object, held);
      return raw;
    },
    leave(value) {
      if (value === null || typeof value === 'string') return value;
      const raw = value as object;
      const known = handles.byRaw.get(raw);
      // A handle that was made for a trait lacks the other methods of its class.
      const knownInfo = known && handles.held.get(known)!.info;
      if (knownInfo && (!knownInfo.classes || knownInfo.ids.join() === info.ids.join())) return known;
      const exact = info.classes?.().find((each) => hasType(raw, each[INFO].ids[0]!));
      const [Class, args] = exact ? [exact, []] : [Handle, types];
      const { errors } = Class[INFO];
      if (errors) return errors.handleOf(raw, Class, args);
      return (
        handles.adapted.get(raw) ??
        hold(Object.create(Class.prototype as object) as object, { raw, types: args, info: Class[INFO] })
      );
    },
  };
  return converter;
}
