/** Making, slicing, searching and comparing sequences of bytes. */
import { badArgument } from '../faults.ts';
import { newArray, outOfBounds } from '../values/arrays.ts';
import type { Int } from '../values/integers.ts';

/** Every engine allows this many, and positions stay small integers. */
const MAX_LENGTH = 2 ** 31 - 1;
/** Engines keep so short an array inside its object, where a copy costs less than a view. */
const COPIED = 64;

function checkByte(byte: Int, place = ''): number {
  return byte >= 0 && byte <= 255
    ? (byte as number)
    : badArgument(`a byte is from 0 to 255, but ${place || 'this'} is ${byte}`);
}

export function filledBytes(length: Int, byte: Int): Uint8Array {
  if (length < 0 || length > MAX_LENGTH)
    badArgument(`there cannot be ${length} bytes: the length must be from 0 to ${MAX_LENGTH}`);
  const data = new Uint8Array(length as number);
  return checkByte(byte) === 0 ? data : data.fill(byte as number);
}

export function bytesOf(items: readonly Int[] | null): Uint8Array {
  if (items === null) badArgument('cannot make bytes of null');
  const bad = items.findIndex((item) => item < 0 || item > 255);
  if (bad >= 0) checkByte(items[bad]!, `item ${bad}`);
  return new Uint8Array(items as readonly number[]);
}

export function bytesToArray(data: Uint8Array): number[] {
  const items = newArray(data.length, 0);
  for (let at = 0; at < data.length; at++) items[at] = data[at]!;
  return items;
}

/** The array itself if it is long enough, or else a copy that is at least twice as long. */
export function reserveBytes(room: Uint8Array, length: number): Uint8Array {
  if (length <= room.length) return room;
  const larger = filledBytes(Math.max(length, Math.min(2 * room.length, MAX_LENGTH)), 0);
  larger.set(room);
  return larger;
}

export function writeByte(room: Uint8Array, at: number, byte: Int): void {
  room[at] = checkByte(byte);
}

export function byteAt(data: Uint8Array, at: Int): number {
  return data[at as number] ?? outOfBounds(at, data.length);
}

export function sliceBytes(data: Uint8Array, from: Int, to: Int): Uint8Array {
  const within = (at: number): number => (at < 0 ? Math.max(data.length + at, 0) : Math.min(at, data.length));
  const [start, end] = [within(Number(from)), within(Number(to))];
  return end - start <= COPIED ? data.slice(start, end) : data.subarray(start, end);
}

/** For each prefix of `part`, the length of the longest shorter prefix that it ends with. */
function bordersOf(part: Uint8Array): Int32Array {
  const borders = new Int32Array(part.length);
  for (let at = 1, length = 0; at < part.length; at++) {
    while (length > 0 && part[at] !== part[length]) length = borders[length - 1]!;
    if (part[at] === part[length]) length += 1;
    borders[at] = length;
  }
  return borders;
}

/** Knuth, Morris and Pratt's search, which is linear whatever the input. */
function search(data: Uint8Array, part: Uint8Array, borders: Int32Array, from: number): number {
  for (let at = from, matched = 0; at < data.length; at++) {
    if (matched === 0 && (at = data.indexOf(part[0]!, at)) < 0) break;
    while (matched > 0 && data[at] !== part[matched]) matched = borders[matched - 1]!;
    if (data[at] === part[matched] && ++matched === part.length) return at + 1 - matched;
  }
  return -1;
}

export function findBytes(data: Uint8Array, part: Uint8Array, from: Int): number {
  if (from < 0 || from > data.length - part.length) return -1;
  if (part.length <= 1) return part.length === 0 ? (from as number) : data.indexOf(part[0]!, from as number);
  return search(data, part, bordersOf(part), from as number);
}

/** Searches ever longer reversed tails, so that it costs no more than the distance from the end. */
export function findLastBytes(data: Uint8Array, part: Uint8Array): number {
  const wanted = part.toReversed();
  for (let length = 2 * part.length + COPIED; ; length *= 2) {
    const found = findBytes(data.subarray(-length).toReversed(), wanted, 0);
    if (found >= 0) return data.length - found - part.length;
    if (length >= data.length) return -1;
  }
}

export function splitBytes(data: Uint8Array, separator: Uint8Array): Uint8Array[] {
  if (separator.length === 0) return Array.from(data, (byte) => Uint8Array.of(byte));
  const borders = bordersOf(separator);
  const parts: Uint8Array[] = [];
  for (let start = 0; ;) {
    const end = search(data, separator, borders, start);
    parts.push(sliceBytes(data, start, end < 0 ? data.length : end));
    if (end < 0) return parts;
    start = end + separator.length;
  }
}

export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) if (a[at] !== b[at]) return a[at]! < b[at]! ? -1 : 1;
  return Math.sign(a.length - b.length);
}
