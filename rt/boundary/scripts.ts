/** JavaScript's own values in Encore code. They are held as they are. */
import { Fault } from '../faults.ts';
import { shared } from '../shared.ts';
import { type Converter, mismatch } from './converter.ts';
import { usable } from './hand-over.ts';

export { confinedType, giveAway, startAtOnce, usable } from './hand-over.ts';

export const globals = globalThis;

/** To Encore code `undefined` is `Nothing`, so a `JsValue` holds this in its place. */
const UNDEFINED = /* @__PURE__ */ shared('undefined', () => ({
  [Symbol.for('nodejs.util.inspect.custom')]: () => 'undefined',
}));

export const anyType: Converter = {
  name: 'JsValue',
  enter: (value) => (value === undefined ? UNDEFINED : value),
  leave: (value) => (value === UNDEFINED ? undefined : usable(value)),
};

/** An object of a type that TypeScript describes. Its properties are checked when they are read. */
export function scriptType(name: string): Converter {
  return {
    name,
    enter: (value, where) => (Object(value) === value ? value : mismatch(where, 'an object', value)),
    leave: (value) => usable(value),
  };
}

type Namespace = Readonly<Record<string, unknown>>;

/**
 * The object that has an export of a module which may be CommonJS. Node finds only some of such a module's names, and gives
 * all of `module.exports` as the default, even where that was compiled from an ES module with a default of its own.
 */
export function exporter(namespace: Namespace, name: string): unknown {
  const whole = namespace.default as Namespace | null | undefined;
  if (name === 'default') return whole?.__esModule && 'default' in whole ? whole : namespace;
  const isOwn = Object.prototype.propertyIsEnumerable.call(whole ?? {}, name);
  // Bun exports a module's inherited methods too, such as `process.on`, and they need the module itself as `this`.
  const isMethod = typeof namespace[name] === 'function' && namespace[name] === whole?.[name];
  return name in namespace && !isOwn && !isMethod ? namespace : (whole ?? namespace);
}

/** The function that an `extern fun` names, in a module that may be CommonJS. */
export function externOf(namespace: Namespace, name: string, specifier: string, place: string): unknown {
  const found = exporter(namespace, name) as Namespace;
  // An ES module's own export goes before a property of its default export.
  const owner = name !== 'default' && name in namespace && namespace[name] !== found[name] ? namespace : found;
  const value = owner[name];
  if (typeof value !== 'function')
    throw new Fault('BadArgument', `\`${specifier}\` exports no function \`${name}\``, place);
  return owner === namespace ? value : value.bind(owner);
}

/** What a `JsValue` is compared with literals as: `undefined` is `null`, and an integer has the form of an `int`. */
export function literalOf(value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : (value ?? null);
}

/** For a call whose type says that it never returns. */
export function hasReturned(value: unknown, where: string): never {
  return mismatch(where, 'no result', value);
}

export function promiseOf(value: unknown): Promise<unknown> {
  return Promise.resolve(value);
}

/**
 * `value(args)` of a `JsValue`, which is a call, or an item of an object.
 * @param name Given if the value is this property of `owner`, rather than `owner` itself.
 */
export function applyScript(where: string, owner: unknown, name: string | undefined, ...args: unknown[]): unknown {
  const value = name === undefined ? owner : (owner as Namespace)[name];
  if (typeof value === 'function') return Reflect.apply(value, name === undefined ? undefined : owner, args);
  const hasItems = typeof value === 'object' && value !== null && args.length === 1;
  return hasItems ? (value as Namespace)[args[0] as string] : mismatch(where, 'a function', value);
}

/** A method bound to its owner. An optional method may be absent, and is then given as it is. */
export function boundMethod(owner: Namespace, name: string): unknown {
  const method = owner[name];
  return typeof method === 'function'
    ? new Proxy(method, { apply: (_, self, args): unknown => Reflect.apply(method, self ?? owner, args) })
    : method;
}

export function objectOf(...entries: [string, unknown][]): object {
  return Object.fromEntries(entries);
}

/** An iterable's items as an array. Any other value is given as it is, for the array's converter to refuse. */
export function itemsOf(value: unknown): unknown {
  const isCollection = typeof value === 'object' && value !== null && Symbol.iterator in value;
  return isCollection && !Array.isArray(value) ? [...(value as Iterable<unknown>)] : value;
}

/** Converts an integer to a bigint, also inside arrays and `Maybe`s. */
export function toBigints(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toBigints);
  return typeof value === 'number' ? BigInt(value) : value;
}

/** Plain objects and arrays print as JSON, and all else as JavaScript's `String` gives it. */
export function showScript(held: unknown): string {
  const value = anyType.leave(held);
  const isPlain =
    Array.isArray(value) ||
    (typeof value === 'object' && value !== null && [Object.prototype.toString, undefined].includes(value.toString));
  if (!isPlain) return String(value);
  const kind = Object.prototype.toString.call(value);
  try {
    return (/Object|Array/.test(kind) && JSON.stringify(value)) || kind;
  } catch {
    // It has a cycle, or a bigint.
    return kind;
  }
}
