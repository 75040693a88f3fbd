/** The memory that a thread's kernels share. It holds nothing between calls. */

/** The types of WebAssembly come with those of the DOM, which the runtime must not assume. */
declare const WebAssembly: {
  Instance: new (module: object, imports: object) => { readonly exports: Exports };
  Memory: new (limits: { initial: number }) => { readonly buffer: ArrayBuffer };
};

export interface Exports {
  /** It takes the most iterations that it may run, and gives a `Status`. */
  readonly run: (quota: number) => number;
  /** Turns the floats between two addresses into integers. */
  readonly widen: (first: number, end: number) => void;
}

const enum Bytes {
  Page = 65_536,
  /** The most that is kept for good. */
  Small = 1_048_576,
}

let small: Arena | undefined;
let large: WeakRef<Arena> | undefined;

export class Arena {
  bytes!: Uint8Array;
  words!: Int32Array;
  reals!: Float64Array;
  longs!: BigInt64Array;
  private readonly memory: { readonly buffer: ArrayBuffer };
  private readonly imports: object;
  private readonly instances = new WeakMap<object, Exports>();

  constructor(size: number) {
    const memory = (this.memory = new WebAssembly.Memory({ initial: Math.ceil(size / Bytes.Page) }));
    this.view();
    const math: unknown = Object.assign(Object.create(Math), {
      fmod: (x: number, y: number) => x % y,
      pow: (x: number, y: number) => (x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y),
    });
    this.imports = { arena: { memory }, Math: math };
  }

  private view(): void {
    const { buffer } = this.memory;
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.reals = new Float64Array(buffer);
    this.longs = new BigInt64Array(buffer);
  }

  /** Follows a run, in which the memory may have grown for new arrays. That empties its views. */
  refresh(): void {
    if (this.bytes.length > 0) return;
    this.view();
    if (small === this) small = undefined;
    large = new WeakRef(this);
  }

  exportsOf(module: object): Exports {
    let exports = this.instances.get(module);
    if (!exports) this.instances.set(module, (exports = new WebAssembly.Instance(module, this.imports).exports));
    return exports;
  }

  /** Drops an instance that has trapped, whose count of work is no longer zero. */
  forget(module: object): void {
    this.instances.delete(module);
    this.refresh();
  }
}

/** A memory cannot shrink, so a large one is held weakly: it serves until the thread is idle, and may then be collected. */
export function arenaOf(size: number): Arena {
  if (small && size <= Bytes.Small) return small;
  let arena = large?.deref();
  if (!arena && size <= Bytes.Small) return (small = new Arena(Bytes.Small));
  // Pages that are never touched cost nothing, and room to spare keeps growing data from leaving a trail of memories.
  if (!arena || arena.bytes.length < size) large = new WeakRef((arena = new Arena(size * 1.5)));
  return arena;
}
