/**
 * Copies a kernel's inputs, and all that it can reach from them, into an arena and back. Each array or object is copied
 * once, so aliases stay aliases. An array may be a typed one.
 */
import { newArray } from '../values/arrays.ts';
import type { Int } from '../values/integers.ts';
import type { Arena, Exports } from './arena.ts';
import { Address, Cost, type Description, type Shape } from './layout.ts';

type Items = Record<number, unknown> & { readonly length: number };
type Fields = Record<string, unknown> & { __lookupGetter__(name: string): unknown };

const enum Limit {
  /** Up to this many references, a search is faster than a table. */
  Few = 12,
  Bytes = 1_073_741_824,
  Half = 4_294_967_296,
}

function sizeOf(shape: Shape): number {
  return shape === 'bool' ? 1 : shape === 'char' || typeof shape === 'number' ? 4 : 8;
}

/** A kernel keeps one for all its calls, since making one would cost more than the rest of a small call. */
export class Copies {
  /** The bytes that the copies take, and the cost of making them and of taking them back. */
  size = 0;
  cost = 0;
  /** How many arrays and objects there are. Each has its address, shape and fate at its number. */
  count = 0;
  private readonly originals: (object | undefined)[] = [];
  private readonly addresses: number[] = [];
  private readonly shapes: number[] = [];
  private readonly written: boolean[] = [];
  private numbers: Map<object | undefined, number> | undefined;
  private budget = 0;
  private arena: Arena | undefined;

  constructor(private readonly description: Description) {}

  /** Gives each array and object an address, and tells whether a kernel can work on them within a cost. */
  plan(inputs: unknown[], budget: number): boolean {
    const slots = this.description.inputs;
    // A constant is passed as the function that computes it, which may run kernels itself.
    for (let index = 0; index < inputs.length; index++)
      if (typeof inputs[index] === 'function') inputs[index] = (inputs[index] as () => unknown)();
    if (this.count > 0) this.clear();
    this.budget = budget;
    this.size = Address.Inputs + 8 * inputs.length;
    this.cost = Cost.Call + Cost.Input * inputs.length;
    for (let index = 0; index < inputs.length; index++) {
      const shape = slots[index]![0];
      const value = inputs[index];
      if (typeof shape === 'number' && !this.reach(value, shape, slots[index]![1])) return false;
      // The limit of a loop may be a `uint` that no `int` can hold.
      if (typeof value === 'bigint' && shape === 'int' && BigInt.asIntN(64, value) !== value) return false;
    }
    return this.cost <= budget;
  }

  /** Lets go of the program's data. */
  clear(): void {
    if (this.count > Limit.Few)
      for (const list of [this.originals, this.addresses, this.shapes, this.written]) list.length = 0;
    else for (let number = 0; number < this.count; number++) this.originals[number] = undefined;
    this.numbers = this.arena = undefined;
    this.count = 0;
  }

  private numberOf(value: object): number {
    if (this.numbers) return this.numbers.get(value) ?? -1;
    let number = this.count - 1;
    while (number >= 0 && this.originals[number] !== value) number--;
    return number;
  }

  private reach(value: unknown, shape: number, isWritten: boolean): boolean {
    if (value === null || typeof value !== 'object') return value === null;
    const { items, fields } = this.description.layouts[shape]!;
    const known = this.numberOf(value);
    if (known >= 0) {
      this.written[known] ||= isWritten;
      return this.shapes[known] === shape;
    }
    const number = this.count++;
    this.originals[number] = value;
    if (number === Limit.Few) this.numbers = new Map(this.originals.map((each, index) => [each, index]));
    else this.numbers?.set(value, number);
    this.addresses[number] = this.size;
    this.shapes[number] = shape;
    this.written[number] = isWritten || (items !== undefined && items[1]);
    this.cost += this.numbers ? Cost.ManyReferences : Cost.Reference;
    if (fields) {
      this.size += 8 + 8 * fields.length;
      this.cost += Cost.Field * fields.length;
      for (const field of fields) {
        // An accessor is a check for races, which has to see each use.
        if ((value as Fields).__lookupGetter__(field[2])) return false;
        if (typeof field[0] === 'number' && !this.reach((value as Fields)[field[2]], field[0], false)) return false;
      }
      return this.cost <= this.budget && this.size <= Limit.Bytes;
    }
    const { length } = value as Items;
    const item = items![0];
    this.size += 8 + 8 * Math.ceil((length * sizeOf(item)) / 8);
    this.cost += length * (item === 'char' ? Cost.Character : Cost.Item) * (this.written[number] ? 3 : 1);
    if (this.cost > this.budget || this.size > Limit.Bytes) return false;
    if (typeof item !== 'number') return true;
    if (length > Limit.Few && this.cost + length * Cost.ManyReferences > this.budget) return false;
    for (let index = 0; index < length; index++) if (!this.reach((value as Items)[index], item, false)) return false;
    return true;
  }

  copyIn(arena: Arena, inputs: readonly unknown[], widen: Exports['widen']): void {
    const { description, originals } = this;
    this.arena = arena;
    const heap = Address.Heap >> 2;
    arena.words[heap] = arena.words[heap + 1] = this.size;
    arena.words[heap + 2] = -1;
    arena.words[heap + 3] = 0;
    for (let index = 0; index < inputs.length; index++)
      this.put(Address.Inputs + 8 * index, description.inputs[index]![0], inputs[index]);
    for (let number = 0; number < this.count; number++) {
      const original = originals[number]!;
      const address = this.addresses[number]!;
      const { items, fields } = description.layouts[this.shapes[number]!]!;
      arena.words[(address >> 2) + 1] = number;
      if (items) this.putItems(address + 8, items[0], original as Items, widen);
      else
        for (let index = 0; index < fields!.length; index++)
          this.put(address + 8 + 8 * index, fields![index]![0], (original as Fields)[fields![index]![2]]);
    }
  }

  copyOut(): void {
    const { originals, description } = this;
    for (let number = 0; number < this.count; number++) {
      const original = originals[number]!;
      const address = this.addresses[number]!;
      const { items, fields } = description.layouts[this.shapes[number]!]!;
      if (fields) {
        for (let index = 0; index < fields.length; index++) {
          const field = fields[index]!;
          if (!field[1]) continue;
          (original as Fields)[field[2]] = this.get(address + 8 + 8 * index, field[0]);
        }
      } else if (this.written[number]) this.getItems(address + 8, items![0], original as Items);
    }
  }

  private put(address: number, shape: Shape, value: unknown): void {
    const { words, reals, longs, bytes } = this.arena!;
    if (typeof shape === 'number') words[address >> 2] = value ? this.addresses[this.numberOf(value)]! : 0;
    else if (shape === 'real') reals[address >> 3] = value as number;
    else if (typeof value === 'number') putInteger(words, address >> 2, value);
    else if (typeof value === 'bigint') longs[address >> 3] = value;
    else if (typeof value === 'boolean') bytes[address] = value ? 1 : 0;
    else words[address >> 2] = (value as string).codePointAt(0)!;
  }

  get(address: number, shape: Shape): unknown {
    const { words, reals, bytes } = this.arena!;
    if (shape === 'int' || shape === 'uint') return this.getInteger(address >> 3, shape === 'int');
    if (shape === 'real') return reals[address >> 3];
    if (shape === 'bool') return bytes[address] === 1;
    const word = words[address >> 2]!;
    if (shape === 'char') return String.fromCodePoint(word);
    if (word === 0) return null;
    const number = words[(word >> 2) + 1]!;
    return number >= 0 ? this.originals[number] : this.adopt(word, shape);
  }

  /** Gives JavaScript an array that the kernel has made. */
  private adopt(address: number, shape: number): unknown[] {
    const { words } = this.arena!;
    const length = words[address >> 2]!;
    const item = this.description.layouts[shape]!.items![0];
    const array = newArray<unknown>(length, item === 'int' || item === 'uint' || item === 'real' ? 0 : null);
    words[(address >> 2) + 1] = this.count;
    this.originals[this.count++] = array;
    this.cost += Cost.Reference + 4 * Cost.Item * length;
    this.getItems(address + 8, item, array);
    return array;
  }

  private getInteger(at: number, isSigned: boolean): Int {
    const { words, longs } = this.arena!;
    const low = words[2 * at]!;
    const high = words[2 * at + 1]!;
    if (high === low >> 31 && (isSigned || high === 0)) return low;
    const value = (isSigned ? high : high >>> 0) * Limit.Half + (low >>> 0);
    return Number.isSafeInteger(value) ? value : isSigned ? longs[at]! : BigInt.asUintN(64, longs[at]!);
  }

  /**
   * Numbers are read by the engine's own `set`. That is faster than a loop, and a loop of ours that saw arrays
   * of every kind would make the engine turn those of small integers into arrays of floats.
   */
  private putItems(address: number, shape: Shape, items: Items, widen: Exports['widen']): void {
    const { words, reals, bytes } = this.arena!;
    const { length } = items;
    words[(address >> 2) - 2] = length;
    if (shape === 'real') return reals.set(items as ArrayLike<number>, address >> 3);
    if ((shape === 'int' || shape === 'uint') && length > Limit.Few && putNumbers(reals, address >> 3, items))
      return widen(address, address + 8 * length);
    if (shape === 'bool')
      for (let index = 0; index < length; index++) bytes[address + index] = +(items[index] === true);
    else
      for (let index = 0, size = sizeOf(shape); index < length; index++)
        this.put(address + size * index, shape, items[index]);
  }

  /** Each kind of item has a loop of its own, since the engine learns the kinds of arrays by the place in the code. */
  private getItems(address: number, shape: Shape, items: Items): void {
    const { words, reals, bytes } = this.arena!;
    const { length } = items;
    if (shape === 'real') return getReals(reals, address >> 3, items);
    if (shape === 'bool') return getBooleans(bytes, address, items);
    const isInteger = shape === 'int' || shape === 'uint';
    const size = sizeOf(shape);
    for (
      let index = isInteger ? getSmallIntegers(words, address >> 2, items, shape === 'int') : 0;
      index < length;
      index++
    ) {
      const item = this.get(address + size * index, shape);
      if (isInteger || items[index] !== item) items[index] = item;
    }
  }
}

function putInteger(words: Int32Array, at: number, value: number): void {
  words[at] = value;
  words[at + 1] = Math.floor(value / Limit.Half);
}

/** Tells whether the items were all numbers, rather than bigints. */
function putNumbers(reals: Float64Array, first: number, items: Items): boolean {
  try {
    reals.set(items as ArrayLike<number>, first);
  } catch {
    return false;
  }

  return true;
}

/** Stops at the first item that takes more than 32 bits, and gives its index. */
function getSmallIntegers(words: Int32Array, first: number, items: Items, isSigned: boolean): number {
  let index = 0;
  for (const { length } = items; index < length; index++) {
    const low = words[first + 2 * index]!;
    const high = words[first + 2 * index + 1]!;
    if (high !== low >> 31 || (high < 0 && !isSigned)) break;
    items[index] = low;
  }
  return index;
}

function getReals(reals: Float64Array, first: number, items: Items): void {
  for (let index = 0, { length } = items; index < length; index++) items[index] = reals[first + index];
}

function getBooleans(bytes: Uint8Array, first: number, items: Items): void {
  for (let index = 0, { length } = items; index < length; index++) items[index] = bytes[first + index] === 1;
}
