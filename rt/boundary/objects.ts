/** JavaScript never holds an Encore object itself, but a handle to it, whose methods check and convert. */
import type { Steps } from '../actors/fiber.ts';
import type { Future } from '../actors/future.ts';
import { Mailbox } from '../actors/mailbox.ts';
import { waitForValue } from '../actors/requests.ts';
import { shared } from '../shared.ts';
import { hasType } from '../values/types.ts';
import { conforms, type Converter, mismatch, namesOf, unknowns } from './converter.ts';
import { callVariadic, type Generic, invoke, named } from './functions.ts';

type Types = readonly Converter[];
type Members = Record<string, unknown>;

export interface ObjectInfo {
  readonly name: string;
  /** The ids of the class, or of all the traits, that an object must have. */
  readonly ids: readonly string[];
  readonly typeParams: number;
  /** Of each type parameter, if any is variant: 1, -1 or 0. */
  readonly variances?: readonly number[];
  /** The ids of the traits without type parameters that a class lets itself be used as. */
  readonly traits?: readonly string[];
  /** Absent for a trait, and for a class that JavaScript may not construct. */
  readonly init?: Generic;
  readonly methods: readonly (readonly [name: string, typeParams: number, generic: Generic])[];
  readonly fields: readonly (readonly [
    name: string,
    rawName: string,
    isMutable: boolean,
    type: (types: Types) => Converter,
  ])[];
  /** For a trait: the classes whose own handles an object gets, if it is one of them. */
  readonly classes?: () => readonly HandleClass[];
  /** For a trait that a JavaScript object can stand for. */
  readonly adapter?: AdapterInfo;
}

interface AdapterInfo {
  readonly isActor: boolean;
  /** The JavaScript and the Encore name of each method that the trait requires. */
  readonly required: readonly (readonly [name: string, rawName: string])[];
  /** The rest of what Encore code may call. */
  readonly provided: () => Members;
}

export type HandleClass = (new (...args: unknown[]) => object) & { readonly [INFO]: ObjectInfo };

interface Held {
  /** `null` once a linear object has been given away. */
  raw: object | null;
  readonly types: Types;
  readonly info: ObjectInfo;
}

const INFO: unique symbol = /* @__PURE__ */ Symbol('info');

const handles = /* @__PURE__ */ shared('handles', () => ({
  held: new WeakMap<object, Held>(),
  /** So that one object always comes out as the same handle. */
  byRaw: new WeakMap<object, object>(),
  /** The JavaScript object behind each adapter. */
  adapted: new WeakMap<object, object>(),
}));

function hold(handle: object, held: Held): object {
  handles.held.set(handle, held);
  handles.byRaw.set(held.raw!, handle);
  return handle;
}

function open(handle: unknown, { ids, name }: ObjectInfo, where: string): Held & { raw: object } {
  const held = handles.held.get(handle as object);
  if (held?.raw === null) throw new TypeError(`${where}: this ${held.info.name} is linear, and has been given away`);
  if (!held || !ids.every((id) => hasType(held.raw, id))) mismatch(where, `a ${name}`, handle);
  return held as Held & { raw: object };
}

export function handleClass(info: ObjectInfo): HandleClass {
  const Handle = named(
    info.name,
    class {
      static readonly [INFO] = info;

      constructor(...args: unknown[]) {
        if (!info.init) throw new TypeError(`only Encore code can make a ${info.name}`);
        const types = unknowns(info.typeParams);
        hold(this, { raw: invoke(`new ${info.name}`, info.init(types), [], args) as object, types, info });
      }

      /** Each module that mentions a class has its own handle class for it. */
      static [Symbol.hasInstance](value: unknown): boolean {
        const raw = handles.held.get(value as object)?.raw;
        return Boolean(raw) && info.ids.every((id) => hasType(raw!, id));
      }
    },
  );
  for (const [name, rawName, isMutable, type] of info.fields) {
    const where = `${info.name}.${name}`;
    function get(this: object): unknown {
      const { raw, types } = open(this, info, where);
      return type(types).leave((raw as Members)[rawName]);
    }
    function set(this: object, value: unknown): void {
      const { raw, types } = open(this, info, where);
      (raw as Members)[rawName] = type(types).enter(value, `${where} : ${type(types).name}`);
    }
    Object.defineProperty(Handle.prototype, name, { get, set: isMutable ? set : undefined, configurable: true });
  }
  for (const [name, typeParams, generic] of info.methods) {
    const title = `${info.name}.${name}`;
    const value = named(name, function (this: object, ...args: unknown[]): unknown {
      const { raw, types } = open(this, info, title);
      const signature = generic([...types, ...unknowns(typeParams)]);
      return signature.result.leave(invoke(title, signature, [raw], args));
    });
    Object.defineProperty(Handle.prototype, name, { value, configurable: true, writable: true });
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
      const { raw: known } = handles.held.get(value as object) ?? {};
      const isOwn = known === null || (known !== undefined && info.ids.every((id) => hasType(known, id)));
      if (!isOwn && info.adapter) return adapt(value, info, types, where);
      const held: Held = open(value, info, where);
      const { raw } = held;
      if (held.info.ids[0] === info.ids[0] && !fits(held.types, where)) {
        throw new TypeError(`${where} expects a ${converter.name}, but got a ${info.name}[${namesOf(held.types)}]`);
      }
      if (moves) {
        handles.byRaw.delete(raw!);
        held.raw = null;
      }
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
      return (
        handles.adapted.get(raw) ??
        hold(Object.create((exact ?? Handle).prototype as object) as object, {
          raw,
          types: exact ? [] : types,
          info: (exact ?? Handle)[INFO],
        })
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
