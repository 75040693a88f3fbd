/** The memory that a thread's kernels share. It holds nothing between calls. */

/** The types of WebAssembly come with those of the DOM, which the runtime must not assume. */
declare const WebAssembly: {
  Instance: new (module: object, imports: object) => { readonly exports: { readonly run: Entry } };
  Memory: new (limits: { initial: number }) => { readonly buffer: ArrayBuffer };
};

/** It takes the most iterations that it may run, and gives a `Status`. */
export type Entry = (quota: number) => number;

const enum Bytes {
  Page = 65_536,
  /** The most that is kept for good. */
  Small = 1_048_576,
}

export class Arena {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly reals: Float64Array;
  readonly longs: BigInt64Array;
  private readonly imports: object;
  private readonly entries = new WeakMap<object, Entry>();

  constructor(size: number) {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(size / Bytes.Page) });
    this.bytes = new Uint8Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
    this.reals = new Float64Array(memory.buffer);
    this.longs = new BigInt64Array(memory.buffer);
    const math: unknown = Object.assign(Object.create(Math), {
      fmod: (x: number, y: number) => x % y,
      pow: (x: number, y: number) => (x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y),
    });
    this.imports = { arena: { memory }, Math: math };
  }

  entryOf(module: object): Entry {
    let entry = this.entries.get(module);
    if (!entry) this.entries.set(module, (entry = new WebAssembly.Instance(module, this.imports).exports.run));
    return entry;
  }

  /** Drops an instance that has trapped, whose count of work is no longer zero. */
  forget(module: object): void {
    this.entries.delete(module);
  }
}

let small: Arena | undefined;
let large: WeakRef<Arena> | undefined;

/** A memory cannot shrink, so a large one is held weakly: it serves until the thread is idle, and may then be collected. */
export function arenaOf(size: number): Arena {
  if (size <= Bytes.Small) return (small ??= new Arena(Bytes.Small));
  let arena = large?.deref();
  // Pages that are never touched cost nothing, and room to spare keeps growing data from leaving a trail of memories.
  if (!arena || arena.bytes.length < size) large = new WeakRef((arena = new Arena(size * 1.5)));
  return arena;
}
