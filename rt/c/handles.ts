/**
 * Encore's values as C has them: addresses beyond its memory, so that following one traps. C may keep a handle anywhere, so
 * one lives as long as its bits are found in the memory, as under a conservative collector.
 */
import type { Memory } from './wasm.ts';

const FIRST = 0xe0000000;
const STEP = 8;
/** Searching the memory is put off until there is a new handle for so many bytes of it. */
const BYTES_PER_HANDLE = 256;
/** A `Map` takes -0 for 0, so -0 needs a key of its own. */
const MINUS_ZERO = {};

const keyOf = (value: unknown): unknown => (Object.is(value, -0) ? MINUS_ZERO : value);

export class Handles {
  private readonly values = new Map<number, unknown>();
  private readonly handles = new Map<unknown, number>();
  /** Those that Encore holds as values of a type of C, where no search would find them. */
  private readonly pinned = new Set<number>();
  private next = FIRST;
  private made = 0;

  constructor(private readonly memory: Memory) {}

  /** A value has one handle, so C can compare them. */
  of(value: unknown): number {
    let handle = this.handles.get(keyOf(value));
    if (handle !== undefined) return handle;
    do {
      handle = this.next;
      this.next = (handle + STEP) >>> 0 || FIRST;
    } while (this.values.has(handle));
    this.values.set(handle, value);
    this.handles.set(keyOf(value), handle);
    this.made += 1;
    return handle;
  }

  has(handle: number): boolean {
    return this.values.has(handle);
  }

  valueOf(handle: number): unknown {
    return this.values.get(handle);
  }

  pin(word: number): void {
    if (word >= FIRST && this.values.has(word)) this.pinned.add(word);
  }

  /** To be called only while no C runs, since its registers cannot be searched. */
  collectIfDue(): void {
    if (this.made === 0) return;
    const { buffer, length } = this.memory.bytes;
    if (this.made * BYTES_PER_HANDLE < length || this.made * 2 < this.values.size) return;
    const found = new Set(this.pinned);
    const words = new Uint32Array(buffer);
    for (let index = 0; index < words.length; index++)
      if (words[index]! >= FIRST && this.values.has(words[index]!)) found.add(words[index]!);
    for (const [handle, value] of this.values) {
      if (found.has(handle)) continue;
      this.values.delete(handle);
      this.handles.delete(keyOf(value));
    }
    this.made = 0;
  }
}
