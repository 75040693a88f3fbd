/** `==` by content. It calls none of the program's methods, and keeps its own stack, since a list is as deep as it is long. */
import { bytesOf, contentOf, itemsOf, Revisits, type Structure } from './content.ts';
import { hashScalar, isScalar, sameScalar } from './structure.ts';
import { enterContent } from './walks.ts';

/** Each package has a class of its own for ranges, and no other object of the runtime has a `step`. */
export function isRangeLike(object: object): object is { start: unknown; stop: unknown; step: unknown } {
  return contentOf(object).id === undefined && 'step' in object && 'stop' in object && object.constructor !== Object;
}

/** Inside a record, a case or a collection, arrays are compared item by item, and NaN is equal to itself. */
export function sameContent(first: unknown, second: unknown): boolean {
  const pending: unknown[] = [];
  const revisits = new Revisits();
  if (!defer(first, second, pending)) return false;
  while (pending.length > 0) {
    const b = pending.pop() as object;
    const a = pending.pop() as object;
    if (!revisits.has(a, b) && !expand(a, b, pending)) return false;
  }
  return true;
}

/** Compares two scalars at once, and leaves two objects for later. */
function defer(a: unknown, b: unknown, pending: unknown[]): boolean {
  if (sameScalar(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  pending.push(a, b);
  return true;
}

function deferItems(a: ArrayLike<unknown>, b: ArrayLike<unknown>, pending: unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (!defer(a[at], b[at], pending)) return false;
  return true;
}

function expand(a: object, b: object, pending: unknown[]): boolean {
  if (Array.isArray(a)) return Array.isArray(b) && deferItems(a, b, pending);
  const { id, form, keys } = contentOf(a);
  if (a.constructor !== b.constructor && id !== contentOf(b).id) return false;
  switch (form) {
    case 'structure':
      enterContent(a);
      enterContent(b);
      for (const key of keys) if (!defer((a as Structure)[key], (b as Structure)[key], pending)) return false;
      return true;
    case 'bytes':
      return deferItems(bytesOf(a), bytesOf(b), pending);
    case 'list':
      return deferItems(itemsOf(a), itemsOf(b), pending);
    case 'set':
    case 'map':
      return pairUp(itemsOf(a), itemsOf(b), form === 'map', pending);
    case undefined:
      return isRangeLike(a) && isRangeLike(b) && a.start === b.start && a.stop === b.stop && a.step === b.step;
  }
}

/** Finds for each key of one set or map the equal key of the other. Keys with the same rough hash are tried in turn. */
function pairUp(left: readonly unknown[], right: readonly unknown[], isMap: boolean, pending: unknown[]): boolean {
  if (left.length !== right.length) return false;
  const keyOf = (item: unknown): unknown => (isMap ? (item as unknown[])[0] : item);
  const buckets = new Map<unknown, unknown[]>();
  for (const item of right) {
    const hash = bucketOf(keyOf(item));
    if (!buckets.get(hash)?.push(item)) buckets.set(hash, [item]);
  }
  return left.every((item) => {
    const bucket = buckets.get(bucketOf(keyOf(item))) ?? [];
    // The last candidate needs no test here, which keeps sets of sets off the engine's stack.
    const at = bucket.findIndex(
      (other, index) => index === bucket.length - 1 || sameContent(keyOf(item), keyOf(other)),
    );
    return at >= 0 && defer(item, bucket.splice(at, 1)[0], pending);
  });
}

/** A key's hash looks at no more parts than this, so that it ends on any value. */
const HASHED_PARTS = 256;

function bucketOf(key: unknown): unknown {
  if (isScalar(key)) return key;
  const parts = [key];
  let hash = 0;
  for (let at = 0; at < parts.length && at < HASHED_PARTS; at++) {
    const part = parts[at];
    if (isScalar(part)) hash = hashScalar(part, hash);
    else parts.push(...hashedParts(part as object));
  }
  return hash;
}

function hashedParts(object: object): Iterable<unknown> {
  if (Array.isArray(object)) return (object as unknown[]).slice(0, HASHED_PARTS);
  const { form, keys } = contentOf(object);
  switch (form) {
    case 'structure':
      enterContent(object);
      return [(object as Structure).$tag, ...keys.map((key) => (object as Structure)[key])];
    case 'bytes':
      return bytesOf(object).subarray(0, HASHED_PARTS);
    case 'list':
      return itemsOf(object).slice(0, HASHED_PARTS);
    case 'set':
    case 'map': {
      const keys = itemsOf(object).map((item) => (form === 'map' ? (item as unknown[])[0] : item));
      return [keys.reduce<number>((sum, key) => (sum + (isScalar(key) ? hashScalar(key, 0) : 1)) | 0, 0)];
    }
    case undefined:
      return isRangeLike(object) ? [object.start, object.stop] : [identityOf(object)];
  }
}

const identities = /* @__PURE__ */ new WeakMap<object, number>();
let lastIdentity = 0;

/** Not the object's address, since giving out one of those changes what a later `print` shows. */
function identityOf(object: object): number {
  if (!identities.has(object)) identities.set(object, ++lastIdentity);
  return identities.get(object)!;
}
