/**
 * Hashing and equality of *plain* keys: those that are shallow, and have no part whose class has a say in either. Most keys
 * are plain. std/Hash/Key.enc takes the others apart, since a program's methods may block.
 */
import { canHash, type Comparison, comparisonOfPart, partsOf } from '../values/comparison.ts';
import { type ClassContent, contentOf, type Structure } from '../values/content.ts';
import { addressOf } from '../values/show.ts';
import { hashScalar, isScalar, sameScalar } from '../values/structure.ts';
import { enterContent } from '../values/walks.ts';

/** The answer for a key that is not plain. Keys that are the same are either both plain or both not. */
const NOT_PLAIN = -1;
const MAX_DEPTH = 24;
const HASH_MASK = 0x3fffffff;

/** MurmurHash3's finaliser. */
function scatter(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

const real = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ (() => new Int32Array(real.buffer))();

function hashReal(value: number, seed: number): number {
  if (value !== value) return seed;
  real[0] = value;
  return scatter(scatter(halves[0]! ^ seed) ^ halves[1]!);
}

/**
 * Each run of 64 integers gets neighbouring hashes, at a place that only the seed tells. A table with dense keys, or with the
 * cells of a grid, then stays in the processor's cache.
 */
function hashNumber(value: number, seed: number): number {
  return ((value | 0) === value ? scatter((value >> 6) ^ seed) + (value & 63) : hashReal(value, seed)) & HASH_MASK;
}

/** The rotation lets the high bits of each product reach the low bits of the next, so no collision holds for every seed. */
function hashText(text: string, seed: number): number {
  let hash = seed ^ text.length;
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    hash = (hash << 15) | (hash >>> 17);
  }
  return scatter(hash) & HASH_MASK;
}

/** The last string that a map has hashed, since a key that is looked up is often set next. */
const last = { text: '', seed: -1, hash: 0 };
/** A longer string is not worth keeping alive. */
const MAX_REMEMBERED = 256;

function hashRecentText(text: string, seed: number): number {
  if (text.length > MAX_REMEMBERED) return hashText(text, seed);
  if (seed !== last.seed || text !== last.text) {
    last.text = text;
    last.seed = seed;
    last.hash = hashText(text, seed);
  }
  return last.hash;
}

/** The hash of a number or a string in a mutable map. */
export function bucketHash(key: number | string, seed: number): number {
  return typeof key === 'string' ? hashRecentText(key, seed) : hashNumber(key, seed);
}

/** A hash of 30 bits, or -1 if the key is not plain. */
export function hashPlain(key: unknown, seed: number, how: Comparison): number {
  return hashPart(key, seed, how, 0);
}

function hashPart(part: unknown, before: number, how: Comparison, depth: number): number {
  // The hashes of neighbours differ by little, which the next part could otherwise cancel.
  const seed = scatter(before);
  if (typeof part === 'number') return hashNumber(part, seed);
  if (typeof part === 'string') return hashText(part, seed);
  if (typeof part === 'boolean') return hashNumber(part ? 1 : 0, seed);
  if (typeof part === 'bigint') return hashNumber(Number(part & 0xffffffffn), scatter(Number(part >> 32n) ^ seed));
  if (depth === MAX_DEPTH) return NOT_PLAIN;
  if (Array.isArray(part)) return hashParts(part, seed, how, depth + 1);
  return isScalar(part) ? hashScalar(part, seed) : hashObject(part as object, seed, how, depth + 1);
}

function hashParts(parts: readonly unknown[], seed: number, how: Comparison, depth: number): number {
  // Without the length, the same items would collide however they were nested.
  let hash = (seed ^ parts.length) & HASH_MASK;
  for (let at = 0; at < parts.length && hash !== NOT_PLAIN; at++) {
    const part = parts[at];
    hash =
      typeof part === 'number'
        ? hashNumber(part, scatter(hash))
        : hashPart(part, hash, comparisonOfPart(how, at), depth);
  }
  return hash;
}

interface KeyClass extends Pick<ClassContent, 'form' | 'keys'> {
  readonly maker: unknown;
  readonly tagHash: number;
  /** Whether it has a `get_hash` at all, which is cheaper to know than whether that may be called. */
  readonly mayHash: boolean;
}

const classes = /* @__PURE__ */ new WeakMap<object, KeyClass>();
let lastClass: KeyClass | undefined;

function classOf(object: object): KeyClass {
  const maker: unknown = object.constructor;
  if (lastClass !== undefined && lastClass.maker === maker) return lastClass;
  let known = classes.get(maker as object);
  if (known) return (lastClass = known);
  const { id, form, keys } = contentOf(object);
  const tagHash = form === 'structure' ? hashText((object as Structure).$tag, 0) : 0;
  known = { maker, form, keys, tagHash, mayHash: 'get_hash' in object || 'get_hash$blocking' in object };
  // Objects of JavaScript may have the same constructor and other methods.
  if (id !== undefined) classes.set(maker as object, known);
  return known;
}

function hashObject(object: object, seed: number, how: Comparison, depth: number): number {
  const { form, keys, tagHash, mayHash } = classOf(object);
  if (mayHash && canHash(object, how)) return NOT_PLAIN;
  if (form === 'set' || form === 'map') return NOT_PLAIN;
  if (form !== 'structure') {
    const parts = partsOf(object, how);
    return parts ? hashParts(parts, seed, how, depth) : hashPart(addressOf(object), seed, 0, depth);
  }
  enterContent(object);
  let hash = (seed ^ tagHash) & HASH_MASK;
  for (let at = 0; at < keys.length && hash !== NOT_PLAIN; at++)
    hash = hashPart((object as Structure)[keys[at]!], hash, undefined, depth);
  return hash;
}

/** Whether two keys are the same, or `undefined` if a part that is not plain would have to tell. */
export function samePlain(a: unknown, b: unknown, how: Comparison): boolean | undefined {
  return samePart(a, b, how, 0);
}

function samePart(a: unknown, b: unknown, how: Comparison, depth: number): boolean | undefined {
  if (a === b) return true;
  if (depth === MAX_DEPTH) return undefined;
  if (Array.isArray(a) && Array.isArray(b)) return sameParts(a, b, how, depth + 1);
  return isScalar(a) || isScalar(b) ? sameScalar(a, b) : sameObject(a as object, b as object, how, depth + 1);
}

function sameParts(a: readonly unknown[], b: readonly unknown[], how: Comparison, depth: number): boolean | undefined {
  let same: boolean | undefined = a.length === b.length;
  for (let at = 0; same && at < a.length; at++)
    if (a[at] !== b[at]) same = samePart(a[at], b[at], comparisonOfPart(how, at), depth);
  return same;
}

function sameObject(a: object, b: object, how: Comparison, depth: number): boolean | undefined {
  const { maker, form, keys, mayHash } = classOf(a);
  if (form !== 'structure' || maker !== b.constructor || (mayHash && canHash(a, how))) return undefined;
  enterContent(a);
  enterContent(b);
  let same: boolean | undefined = true;
  for (let at = 0; same && at < keys.length; at++)
    same = samePart((a as Structure)[keys[at]!], (b as Structure)[keys[at]!], undefined, depth);
  return same;
}
