/** Numbers of a fixed width in bytes, in either byte order. */
import { badArgument, Fault } from '../faults.ts';
import { type Int, normalise } from '../values/integers.ts';

/** Up to this width, every integer is exact as a number. */
const EXACT_WIDTH = 6;

const scratch = /* @__PURE__ */ (() => new DataView(new ArrayBuffer(8)))();

function checkIntegerWidth(width: Int): asserts width is number {
  if (width < 1 || width > 8) badArgument(`an integer is from 1 to 8 bytes wide, not ${width}`);
}

function checkRealWidth(width: Int): asserts width is number {
  if (width !== 4 && width !== 8) badArgument(`a real is 4 or 8 bytes wide, not ${width}`);
}

function checkInside(data: Uint8Array, at: Int, width: number): asserts at is number {
  if (at < 0 || at > data.length - width)
    throw new Fault('IndexOutOfBounds', `${width} bytes from index ${at} are out of bounds for length ${data.length}`);
}

export function readInteger(data: Uint8Array, at: Int, width: Int, isLittle: boolean, isSigned: boolean): Int {
  checkIntegerWidth(width);
  checkInside(data, at, width);
  const step = isLittle ? -1 : 1;
  let next = isLittle ? at + width - 1 : at;
  let value = isSigned ? (data[next]! << 24) >> 24 : data[next]!;
  for (let count = 1; count < width && count < EXACT_WIDTH; count++) value = value * 256 + data[(next += step)]!;
  if (width <= EXACT_WIDTH) return value;
  let wide = BigInt(value);
  for (let count = EXACT_WIDTH; count < width; count++) wide = (wide << 8n) + BigInt(data[(next += step)]!);
  return normalise(wide);
}

export function writeInteger(
  room: Uint8Array,
  at: number,
  value: Int,
  width: Int,
  isLittle: boolean,
  isSigned: boolean,
): void {
  checkIntegerWidth(width);
  const limit = 2 ** (8 * width - Number(isSigned));
  if (value >= limit || value < (isSigned ? -limit : 0))
    badArgument(`${value} does not fit in ${width} ${width === 1 ? 'byte' : 'bytes'}, ${isSigned ? '' : 'un'}signed`);
  for (let count = 0, rest = value; count < width; count++) {
    room[isLittle ? at + count : at + width - 1 - count] = typeof rest === 'number' ? rest : Number(rest & 255n);
    rest = typeof rest === 'number' ? Math.floor(rest / 256) : rest >> 8n;
  }
}

export function readReal(data: Uint8Array, at: Int, width: Int, isLittle: boolean): number {
  checkRealWidth(width);
  checkInside(data, at, width);
  for (let count = 0; count < width; count++) scratch.setUint8(count, data[at + count]!);
  return width === 4 ? scratch.getFloat32(0, isLittle) : scratch.getFloat64(0, isLittle);
}

export function writeReal(room: Uint8Array, at: number, value: number, width: Int, isLittle: boolean): void {
  checkRealWidth(width);
  if (width === 4) scratch.setFloat32(0, value, isLittle);
  else scratch.setFloat64(0, value, isLittle);
  for (let count = 0; count < width; count++) room[at + count] = scratch.getUint8(count);
}
