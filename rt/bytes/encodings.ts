/** UTF-8, hexadecimal and base 64 (RFC 4648). Node's own decoders skip bad input or stop at it, and browsers lack them. */
import { badArgument } from '../faults.ts';
import { MAX_STRING_LENGTH } from '../values/strings.ts';

const HEX = '0123456789abcdef';
const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';

let encoder: InstanceType<typeof TextEncoder> | undefined;
let decoder: InstanceType<typeof TextDecoder> | undefined;

export function encodeUtf8(text: string): Uint8Array {
  return (encoder ??= new TextEncoder()).encode(text);
}

function checkTextLength(length: number): number {
  return length <= MAX_STRING_LENGTH ? length : badArgument(`the text would be longer than a string can be`);
}

/** A byte order mark is kept, so that decoding undoes encoding. */
export function decodeUtf8(data: Uint8Array, isStrict: boolean): string {
  checkTextLength(data.length);
  const text = (decoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(data);
  const at = isStrict && text.includes('\ufffd') ? findMalformedUtf8(data) : -1;
  if (at >= 0)
    badArgument(
      `not UTF-8: the byte 0x${encodeHex(data.subarray(at, at + 1))} at position ${at} starts no valid character`,
    );
  return text;
}

/** Where the first sequence starts that table 3-7 of the Unicode standard does not allow, or -1. */
export function findMalformedUtf8(data: Uint8Array): number {
  for (let at = 0; at < data.length; at++) {
    const first = data[at]!;
    if (first < 0x80) continue;
    const more = first < 0xe0 ? 1 : first < 0xf0 ? 2 : 3;
    if (first < 0xc2 || first > 0xf4 || at + more >= data.length) return at;
    const low = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
    const high = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
    if (data[at + 1]! < low || data[at + 1]! > high) return at;
    for (let next = 2; next <= more; next++) if (data[at + next]! >> 6 !== 2) return at;
    at += more;
  }
  return -1;
}

export function encodeHex(data: Uint8Array): string {
  const digits = new Uint8Array(checkTextLength(2 * data.length));
  for (let at = 0; at < data.length; at++) {
    digits[2 * at] = HEX.charCodeAt(data[at]! >> 4);
    digits[2 * at + 1] = HEX.charCodeAt(data[at]! & 15);
  }
  return decodeUtf8(digits, false);
}

export function showBytes(data: Uint8Array): string {
  return `Bytes(${encodeHex(data).replace(/..(?!$)/g, '$& ')})`;
}

/** All before the first bad character is ASCII, so its index is also its position in code points. */
function unexpected(format: string, text: string, at: number): never {
  const character = JSON.stringify(String.fromCodePoint(text.codePointAt(at)!));
  return badArgument(`not ${format}: unexpected ${character} at position ${at}`);
}

export function decodeHex(text: string): Uint8Array {
  const bad = text.search(/[^\da-f]/i);
  if (bad >= 0) unexpected('hexadecimal', text, bad);
  if (text.length % 2) badArgument(`not hexadecimal: the digit at position ${text.length - 1} is only half a byte`);
  const digit = (code: number): number => (code & 15) + 9 * (code >> 6);
  const data = new Uint8Array(text.length / 2);
  for (let at = 0; at < data.length; at++)
    data[at] = (digit(text.charCodeAt(2 * at)) << 4) | digit(text.charCodeAt(2 * at + 1));
  return data;
}

export function encodeBase64(data: Uint8Array, isForUrl: boolean): string {
  const alphabet = encodeUtf8(BASE64 + (isForUrl ? '-_' : '+/'));
  const digits = new Uint8Array(checkTextLength(4 * Math.ceil(data.length / 3)));
  for (let from = 0, to = 0; from < data.length; from += 3) {
    const group = (data[from]! << 16) | ((data[from + 1] ?? 0) << 8) | (data[from + 2] ?? 0);
    for (let shift = 18; shift >= 0; shift -= 6) digits[to++] = alphabet[(group >> shift) & 63]!;
  }
  const length = Math.ceil((4 * data.length) / 3);
  return decodeUtf8(digits.subarray(0, length), false).padEnd(isForUrl ? 0 : digits.length, '=');
}

const enum Digit {
  Invalid = -1,
  Space = -2,
  Padding = -3,
}

let base64Digits: Int8Array | undefined;

function base64Table(): Int8Array {
  const table = new Int8Array(128).fill(Digit.Invalid);
  for (const last of ['+/', '-_']) encodeUtf8(BASE64 + last).forEach((code, value) => (table[code] = value));
  for (const code of encodeUtf8(' \t\n\f\r')) table[code] = Digit.Space;
  table['='.charCodeAt(0)] = Digit.Padding;
  return table;
}

export function decodeBase64(text: string): Uint8Array {
  const table = (base64Digits ??= base64Table());
  const data = new Uint8Array(Math.floor((3 * text.length) / 4));
  let [length, digits, padding, bits] = [0, 0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const value = table[text.charCodeAt(at)] ?? Digit.Invalid;
    if (value >= 0 && padding === 0) {
      bits = (bits << 6) | value;
      // Each digit but the first of four completes a byte.
      if (digits++ & 3) data[length++] = bits >> (2 * (-digits & 3));
    } else if (value === Number(Digit.Padding) && digits % 4 >= 2 && (digits % 4) + padding < 4) padding += 1;
    else if (value !== Number(Digit.Space)) unexpected('base 64', text, at);
  }
  if (digits % 4 === 1 || (padding > 0 && (digits + padding) % 4 !== 0))
    badArgument(`not base 64: it ends too early, at position ${text.length}`);
  return length === data.length ? data : data.slice(0, length);
}
