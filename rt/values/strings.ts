/** Strings, measured in code points. */
import { hashCode } from '../core/hash.ts';
import { badArgument } from '../faults.ts';
import { outOfBounds } from './arrays.ts';
import { follow, FOLLOWED_LENGTH, grownString, noteJoin } from './growing-strings.ts';
import { type Int, normalise } from './integers.ts';

const SURROGATE = /[\ud800-\udbff]/;
/** Up to here, a loop finds a surrogate faster than a call of the engine's matcher does. */
const LOOPED = 12;
const SHORT = 64;
/** Up to here, a search that a loop makes once costs less than putting the string in the cache. */
const SCANNED = 4096;
const CACHE_SIZE = 32;
/** `===` reads the whole of two equal strings until a look-up has interned both, so one is due after this many tests. */
const MAX_TRUST = 32;

/**
 * What is known of the long strings measured last, so that a loop over `at(i)` is linear. It is an object rather than a
 * `Map` because engines intern property keys: a hit compares pointers, however alike two long strings are.
 */
let cache: Record<string, Uint32Array | null> | undefined;
let cached = 0;
/** The last string that was found to have no surrogates. */
let lastFlat = '';
/** How many more times a long string may be compared with `lastFlat` rather than looked up. */
let trust = 0;
/** Set once a long string has been measured, so that a bundle that only joins strings has none of that code. */
let onLongJoin: ((a: string, b: string, whole: string) => void) | undefined;

function isLastFlat(text: string): boolean {
  return text === lastFlat && (text.length <= SHORT || --trust > 0);
}

/** Where each code point starts, and the end; `null` if each is one UTF-16 unit. */
function offsetsOf(text: string): Uint32Array | null {
  if (text.length <= LOOPED && isNarrow(text)) return null;
  if (isLastFlat(text)) return null;
  const offsets = text.length <= SHORT ? measure(text) : cachedOffsets(text);
  if (offsets) return offsets;
  lastFlat = text;
  trust = MAX_TRUST;
  return null;
}

function cachedOffsets(text: string): Uint32Array | null {
  const known = cache?.[text];
  if (known !== undefined) return known;
  if (!cache || ++cached > CACHE_SIZE) [cache, cached] = [Object.create(null) as Record<string, null>, 1];
  const offsets = (cache[text] = measure(text));
  if (text.length >= FOLLOWED_LENGTH) {
    onLongJoin ??= (a, b, whole): void => noteJoin(a, b, whole, measuredLength);
    follow(text, offsets ? offsets.length - 1 : text.length);
  }
  return offsets;
}

function isNarrow(text: string): boolean {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) >= 0xd800) return false;
  return true;
}

function measure(text: string): Uint32Array | null {
  if (!SURROGATE.test(text)) return null;
  const offsets = new Uint32Array(text.length + 1);
  let count = 0;
  for (let at = 0; at < text.length; at += text.codePointAt(at)! > 0xffff ? 2 : 1) offsets[count++] = at;
  offsets[count] = text.length;
  return offsets.subarray(0, count + 1);
}

/** Whether it may be indexed directly: each of its characters is one UTF-16 unit, and it is not growing. */
export function isFlat(text: string): boolean {
  return text.length <= SCANNED ? !SURROGATE.test(text) : !grownString(text) && offsetsOf(text) === null;
}

export function joinStrings(a: string, b: string): string {
  const whole = a + b;
  if (whole.length > FOLLOWED_LENGTH) onLongJoin?.(a, b, whole);
  return whole;
}

export function stringLength(text: string): number {
  return isLastFlat(text) ? text.length : (grownString(text)?.length ?? measuredLength(text));
}

function measuredLength(text: string): number {
  const offsets = offsetsOf(text);
  return offsets ? offsets.length - 1 : text.length;
}

export function charAt(text: string, index: Int): string | undefined {
  return isLastFlat(text) ? text[index as number] : lookUpChar(text, index);
}

function lookUpChar(text: string, index: Int): string | undefined {
  const grown = grownString(text);
  if (!grown) return measuredCharAt(text, index);
  return index >= 0 && index < grown.length ? measuredCharAt(...grown.locate(index as number)) : undefined;
}

function measuredCharAt(text: string, index: Int): string | undefined {
  const offsets = offsetsOf(text);
  if (!offsets) return text[index as number];
  return index >= 0 && index < offsets.length - 1
    ? String.fromCodePoint(text.codePointAt(offsets[index as number]!)!)
    : undefined;
}

export function stringAt(text: string, index: Int): string {
  return charAt(text, index) ?? outOfBounds(index, stringLength(text));
}

export function substring(text: string, from: Int, to: Int): string | undefined {
  const offsets = offsetsOf(text);
  if (from < 0 || from > to || to > (offsets ? offsets.length - 1 : text.length)) return undefined;
  return offsets
    ? text.slice(offsets[from as number], offsets[to as number])
    : text.slice(from as number, to as number);
}

export function stringFind(text: string, part: string, from: Int): number {
  const offsets = offsetsOf(text);
  if (from < 0 || from > (offsets ? offsets.length - 1 : text.length)) return -1;
  const found = text.indexOf(part, offsets ? offsets[from as number] : (from as number));
  return positionAt(offsets, found);
}

export function stringFindLast(text: string, part: string): number {
  return positionAt(offsetsOf(text), text.lastIndexOf(part));
}

/** The position in code points of a UTF-16 unit; -1 for -1. */
function positionAt(offsets: Uint32Array | null, found: number): number {
  if (!offsets || found < 0) return found;
  let [low, high] = [0, offsets.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (offsets[middle]! < found) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** As JavaScript's `slice`, in code points. */
export function sliceString(text: string, from: Int, to: Int): string {
  if (!offsetsOf(text)) return text.slice(Number(from), Number(to));
  const length = measuredLength(text);
  const within = (at: number): number => (at < 0 ? Math.max(length + at, 0) : Math.min(at, length));
  return substring(text, within(Number(from)), within(Number(to))) ?? '';
}

/** V8's limit, which is the lowest. */
export const MAX_STRING_LENGTH = 536_870_888;

export function repeatString(text: string, count: Int): string {
  if (count < 0) badArgument(`a string cannot be repeated ${count} times`);
  if (text.length * Number(count) > MAX_STRING_LENGTH) badArgument('the text would be longer than a string can be');
  return text && text.repeat(count as number);
}

/** What has to be added to a string for it to have `width` characters. */
export function padString(text: string, width: Int, fill: string): string {
  const missing = Number(width) - stringLength(text);
  if (missing <= 0 || fill === '') return '';
  const length = stringLength(fill);
  return repeatString(fill, Math.floor(missing / length)) + substring(fill, 0, missing % length)!;
}

/** By code points, which is also the order of their UTF-8 bytes; `<` compares UTF-16 units. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at += 1;
  return (a.codePointAt(at) ?? -1) < (b.codePointAt(at) ?? -1) ? -1 : 1;
}

/** So many digits are always a safe integer. */
const SAFE_DIGITS = 15;

export function parseInteger(text: string): Int | undefined {
  if (text === '' || text.length > SAFE_DIGITS) return parseAnyInteger(text);
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    if (digit < 0 || digit > 9) return parseAnyInteger(text);
    value = value * 10 + digit;
  }
  return value;
}

function parseAnyInteger(text: string): Int | undefined {
  const [, sign, digits] = /^\s*([+-]?)0*(\d{1,19})$/.exec(text.length > 4096 ? '' : text) ?? [];
  const value = digits === undefined ? undefined : BigInt(sign + digits);
  return value !== undefined && BigInt.asIntN(64, value) === value ? normalise(value) : undefined;
}

/** Up to 15 digits and their power of ten are exact doubles, so one division rounds correctly (Clinger's fast path). */
function shortDecimal(text: string): number | undefined {
  let digits = 0;
  let scale = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      scale *= 10;
    } else if (text[at] === '.' && at > 0 && scale === 0) scale = 1;
    else return undefined;
  }
  return scale === 0 ? digits : digits / scale;
}

export function parseReal(text: string): number | undefined {
  const short = text.length > 0 && text.length <= 15 ? shortDecimal(text) : undefined;
  if (short !== undefined) return short;
  return /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
}

/** From this length on, the core's speed makes up for copying the text to it. */
const HASHED_IN_CORE = 192;

/** For a short string, FNV-1a over UTF-16 units. */
export function hashString(text: string): number {
  if (text.length >= HASHED_IN_CORE) return hashCode(text);
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}
