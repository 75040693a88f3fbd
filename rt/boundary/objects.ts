/** JavaScript never holds an Encore object itself, but a handle to it, whose methods check and convert. */
import { watchContexts } from '../actors/async-context.ts';
import type { Steps } from '../actors/fiber.ts';
import type { Future } from '../actors/future.ts';
import { Mailbox } from '../actors/mailbox.ts';
import { waitForValue } from '../actors/requests.ts';
import { errorArguments, thrownAs } from '../exceptions.ts';
import { hasType } from '../values/types.ts';
import { conforms, type Converter, mismatch, namesOf, unknowns } from './converter.ts';
import { errorHandle, exposed, holdAsValue, registerErrorClass } from './errors.ts';
import { defineFields, defineMethod, hold, release } from './fields.ts';
import { callVariadic, invoke, named } from './functions.ts';
import {
  type HandleClass,
  handles,
  type Held,
  INFO,
  type Members,
  type ObjectInfo,
  open,
  type Types,
} from './handles.ts';

/** The base of the handles that are not errors. */
class Plain {}

export function handleClass(info: ObjectInfo): HandleClass {
  watchContexts();
  const Handle: HandleClass = named(
    info.name,
    class extends ((info.isException ? Error : Plain) as new (...args: unknown[]) => object) {
      static readonly [INFO] = info;

      constructor(...args: unknown[]) {
        if (!info.init) throw new TypeError(`only Encore code can make a ${info.name}`);
        const types = unknowns(info.typeParams);
        const raw = invoke(`new ${info.name}`, info.init(types), [], args) as object;
        super(...(info.isException ? errorArguments(raw) : []));
        if (info.isException) holdAsValue(this as unknown as Error, { raw, types, info });
        else hold(this, { raw, types, info });
      }

      /** Each module that mentions a class has its own handle class for it. */
      static override [Symbol.hasInstance](value: unknown): boolean {
        if (this !== Handle) return Function.prototype[Symbol.hasInstance].call(this, value);
        const raw = handles.held.get(value as object)?.raw ?? (info.isException ? thrownAs(value) : undefined);
        return Boolean(raw) && info.ids.every((id) => hasType(raw!, id));
      }
    },
  );
  if (info.isException) registerErrorClass(Handle);
  defineFields(Handle.prototype as object, info);
  for (const [name, typeParams, generic] of info.methods) {
    const title = `${info.name}.${name}`;
    const value = named(name, function (this: object, ...args: unknown[]): unknown {
      const { raw, types } = open(this, info, title);
      const signature = generic([...types, ...unknowns(typeParams)]);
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
    types.every((type, index) => conforms(given[index]!, type, info.variances?.[index] ?? 0, where));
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
      if (!isOwn && info.adapter) return adapt(value, info, types, where);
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
      if (Class[INFO].isException) return errorHandle(raw, Class, args);
      return (
        handles.adapted.get(raw) ??
        hold(Object.create(Class.prototype as object) as object, { raw, types: args, info: Class[INFO] })
      );
    },
  };
  return converter;
}

/** An Encore object that has a trait's methods by calling those of a JavaScript object, or of another package's handle. */
function adapt(value: unknown, info: ObjectInfo, types: Types, where: string): object {
  const { isActor, required, provided } = info.adapter!;
  const object = value as Record<string, (...args: unknown[]) => unknown>;
  if (typeof value !== 'object' || value === null || required.some(([name]) => typeof object[name] !== 'function')) {
    mismatch(
      where,
      `a ${info.name}${required.length > 0 ? `, or an object with ${required.map(([name]) => `${name}()`).join(', ')}` : ''}`,
      value,
    );
  }
  const adapter: Members = {
    ...provided(),
    constructor: { name: info.name, $types: info.ids },
    ...(isActor && { $mailbox: new Mailbox() }),
  };
  for (const [name, rawName] of required) {
    const [, typeParams, generic] = info.methods.find(([each]) => each === name)!;
    const call = (args: unknown[]): unknown => {
      const { params, result, isVariadic } = generic([...types, ...unknowns(typeParams)]);
      const left = params.map(([, type], index) => type.leave(args[index]));
      const returned = isVariadic ? callVariadic(object[name]!, object, left) : object[name]!(...left);
      return result.enter(
        result.name.startsWith('Fut[') ? Promise.resolve(returned) : returned,
        `${where}: the result of ${name}`,
      );
    };
    const waits = generic([...types, ...unknowns(typeParams)]).waits;
    if (!waits) adapter[rawName] = (...args: unknown[]) => call(args);
    else {
      adapter[`${rawName}$blocking`] = function* (...args: unknown[]): Steps {
        return yield waitForValue(call(args) as Future, where);
      };
    }
  }
  handles.adapted.set(adapter, object);
  return adapter;
}
