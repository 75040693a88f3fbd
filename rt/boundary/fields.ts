/**
 * How an object's fields show on its handle. They are accessors, so that they follow the object, and each handle has them
 * as its own, since `JSON.stringify`, spreading and the tests' deep equality see no others.
 */
import { type Accessors, handles, type Held, type Members, type ObjectInfo, open } from './handles.ts';
import { markIdentity, withExactIntegers } from './values.ts';

const INSPECT = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

export const listedFields = ({ fields }: ObjectInfo): string[] =>
  fields.flatMap(([name, , , , isUnlisted]) => (isUnlisted ? [] : [name]));

/** The own properties that handles get, by their prototype. A subclass in JavaScript may override some. */
const ownFields = /* @__PURE__ */ new WeakMap<object, readonly (readonly [string, PropertyDescriptor])[]>();

function inherited(prototype: object, name: string): PropertyDescriptor {
  return (
    Object.getOwnPropertyDescriptor(prototype, name) ?? inherited(Object.getPrototypeOf(prototype) as object, name)
  );
}

function ownAccessors(handle: object, info: ObjectInfo): boolean {
  const prototype = Object.getPrototypeOf(handle) as object;
  let fields = ownFields.get(prototype);
  if (!fields) {
    fields = listedFields(info).map((name) => [name, { ...inherited(prototype, name), enumerable: true }]);
    ownFields.set(prototype, fields);
  }
  for (const [name, descriptor] of fields) Object.defineProperty(handle, name, descriptor);
  return fields.length > 0;
}

/** Makes an object the handle of an Encore object. */
export function hold(handle: object, held: Held & { raw: object }): object {
  handles.held.set(handle, held);
  handles.byRaw.set(held.raw, handle);
  const showsFields = held.info.accessors?.own(handle, held.info);
  if (!showsFields && Object.keys(held.raw).length > 0) markIdentity(handle, held.raw);
  return handle;
}

/** Makes the handle of a linear object useless. */
export function release(handle: object, held: Held): void {
  handles.byRaw.delete(held.raw!);
  for (const name of listedFields(held.info)) Reflect.deleteProperty(handle, name);
  markIdentity(handle, handle);
  held.raw = null;
}

function defineAccessors(prototype: object, info: ObjectInfo): void {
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
    Object.defineProperty(prototype, name, { get, set: isMutable ? set : undefined, configurable: true });
  }
}

export const fieldAccessors: Accessors = { define: defineAccessors, own: ownAccessors };

export function defineDisplay(prototype: object, info: ObjectInfo): void {
  if (!info.fields.some(([name]) => name === 'toJSON')) defineMethod(prototype, 'toJSON', toJSON);
  if (!info.errors) defineMethod(prototype, INSPECT, inspect);
}

export function defineMethod(prototype: object, name: string | symbol, value: unknown): void {
  Object.defineProperty(prototype, name, { value, configurable: true, writable: true });
}

const snapshots = /* @__PURE__ */ new WeakMap<object, Members>();

/** A copy of a handle with plain properties. It is the same object each time, so that a printer notices a cycle. */
function snapshotOf(handle: object, convert: (value: unknown) => unknown): Members {
  let snapshot = snapshots.get(handle);
  if (!snapshot) {
    const { name } = handle.constructor;
    const { [name]: Namesake } = { [name]: class {} };
    snapshots.set(handle, (snapshot = new Namesake!() as Members));
  }
  for (const key of Object.keys(snapshot)) delete snapshot[key];
  for (const key of Object.keys(handle)) snapshot[key] = convert(withExactIntegers(() => (handle as Members)[key]));
  return snapshot;
}

/** Node would print each accessor as `[Getter]`. */
function inspect(this: object): unknown {
  const held = handles.held.get(this);
  if (held?.raw === null) return `${held.info.name} <given away>`;
  return held ? snapshotOf(this, (value) => value) : this;
}

function toJSON(this: object): unknown {
  return snapshotOf(this, withoutBigints);
}

/** JSON's readers would round an integer past 2^53, so it is given as a string of its digits. */
function withoutBigints(value: unknown, copies = new Map<object, unknown>()): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== 'object' || value === null || 'toJSON' in value) return value;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return value;
  if (copies.has(value)) return copies.get(value);
  const copy = (Array.isArray(value) ? [] : Object.create(null)) as Members;
  copies.set(value, copy);
  for (const [key, item] of Object.entries(value)) copy[key] = withoutBigints(item, copies);
  return copy;
}
