/** The encodings of WebAssembly's binary format (https://webassembly.github.io/spec/core/binary/). */
import type { Type } from '../../ir/kernel.ts';

export const TYPE_CODES: Record<Type, number> = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };

/** LEB128. */
export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

export function signed(value: bigint): number[] {
  const low = Number(value & 127n);
  return value >= -64n && value < 64n ? [low] : [low | 128, ...signed(value >> 7n)];
}

export function float(value: number): number[] {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, value, true);
  return [...new Uint8Array(view.buffer)];
}

export const vector = (items: readonly (readonly number[])[]): number[] => unsigned(items.length).concat(...items);
export const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
/** Of ASCII. */
export const name = (text: string): number[] => sized([...text].map((char) => char.charCodeAt(0)));
export const section = (id: number, items: readonly (readonly number[])[]): number[] =>
  [id].concat(sized(vector(items)));

/** Instructions with consecutive codes: the first code, the prefix of their names, and the rest of each. */
const RUNS: readonly (readonly [number, string, string])[] = [
  [0x00, '', 'unreachable nop block loop if else'],
  [0x0b, '', 'end br br_if br_table return call'],
  [0x1a, '', 'drop select'],
  [0x20, '', 'local.get local.set local.tee global.get global.set'],
  [0x28, '', 'i32.load i64.load f32.load f64.load i32.load8_s i32.load8_u'],
  [0x36, '', 'i32.store i64.store f32.store f64.store i32.store8'],

  [0x41, '', 'i32.const i64.const f32.const f64.const'],
  [0x45, 'i32.', 'eqz eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u'],
  [0x50, 'i64.', 'eqz eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u'],
  [0x61, 'f64.', 'eq ne lt gt le ge'],
  [0x6a, 'i32.', 'add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u'],
  [0x7c, 'i64.', 'add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u'],
  [0x99, 'f64.', 'abs neg ceil floor trunc nearest sqrt add sub mul div min max copysign'],
  [0xa7, '', 'i32.wrap_i64'],
  [0xad, '', 'i64.extend_i32_u'],
  [0xb0, '', 'i64.trunc_f64_s'],
  [0xb9, 'f64.', 'convert_i64_s convert_i64_u'],
];
/** Likewise for those that follow the byte 0xfd. */
const SIMD_RUNS: typeof RUNS = [
  [0x00, '', 'v128.load'],
  [0x0b, '', 'v128.store'],
  [0x12, '', 'i64x2.splat f32x4.splat f64x2.splat'],
  [0x4e, 'v128.', 'and andnot or xor'],
  [0x74, 'f64x2.', 'ceil floor'],
  [0x7a, 'f64x2.', 'trunc'],
  [0xce, 'i64x2.', 'add'],
  [0xd1, 'i64x2.', 'sub'],
  [0xec, 'f64x2.', 'abs neg'],
  [0xef, 'f64x2.', 'sqrt add sub mul div min max'],
];

/** With their operands that name the memory. */
const BULK: [string, number[]][] = [
  ['memory.size', [0x3f, 0]],
  ['memory.grow', [0x40, 0]],
  ['memory.copy', [0xfc, 10, 0, 0]],
  ['memory.fill', [0xfc, 11, 0]],
];

function spelled(runs: typeof RUNS, encode: (code: number) => number[]): [string, number[]][] {
  return runs.flatMap(([first, prefix, names]) =>
    names.split(' ').map((each, index): [string, number[]] => [prefix + each, encode(first + index)]),
  );
}

function allOpcodes(): Map<string, readonly number[]> {
  return new Map([
    ...BULK,
    ...spelled(RUNS, (code) => [code]),
    ...spelled(SIMD_RUNS, (code) => [0xfd, ...unsigned(code)]),
  ]);
}

let opcodes: Map<string, readonly number[]> | undefined;

export function opcodeOf(instruction: string): readonly number[] {
  const opcode = (opcodes ??= allOpcodes()).get(instruction);
  if (!opcode) throw new Error(`WebAssembly has no instruction ${instruction}`);
  return opcode;
}
