/** Writes and reads the 32-bit words of which a message between threads consists. */
const real = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ (() => new Int32Array(real.buffer))();

/** `String.fromCharCode` takes the units as arguments. */
const UNITS_PER_CALL = 4096;

let encoder: InstanceType<typeof TextEncoder> | undefined;
let decoder: InstanceType<typeof TextDecoder> | undefined;
let spare: WeakRef<Int32Array> | undefined;

/** Room for a large message. Touching fresh memory costs several times as much as copying, so the last room is used again. */
export function takeRoom(length: number): Int32Array {
  const room = spare?.deref();
  if (!room || room.length < length) return new Int32Array(length);
  spare = undefined;
  return room;
}

export function releaseRoom(room: Int32Array): void {
  if (room.length > (spare?.deref()?.length ?? 0)) spare = new WeakRef(room);
}

const isAligned = (words: Int32Array, at: number): boolean => (words.byteOffset + 4 * at) % 8 === 0;

export class Writer {
  /** The core's own staging area, until a message outgrows it. */
  words: Int32Array;
  length = 0;

  constructor(readonly staged: Int32Array) {
    this.words = staged;
  }

  reset(): void {
    if (this.words !== this.staged) releaseRoom(this.words);
    this.words = this.staged;
    this.length = 0;
  }

  word(word: number): void {
    if (this.length === this.words.length) this.grow(1);
    this.words[this.length++] = word;
  }

  private grow(count: number): void {
    const larger = takeRoom(2 * (this.length + count));
    larger.set(this.words.subarray(0, this.length));
    this.words = larger;
  }

  bytes(bytes: Uint8Array): void {
    this.word(bytes.length);
    const count = Math.ceil(bytes.length / 4);
    if (this.length + count > this.words.length) this.grow(count);
    new Uint8Array(this.words.buffer, this.words.byteOffset + 4 * this.length, bytes.length).set(bytes);
    this.length += count;
  }

  integers(items: ArrayLike<number>): void {
    this.word(items.length);
    if (this.length + items.length > this.words.length) this.grow(items.length);
    this.words.set(items, this.length);
    this.length += items.length;
  }

  /** The length is followed by the size of the gap that aligns the floats. */
  reals(items: ArrayLike<number>): void {
    const most = 3 + 2 * items.length;
    if (this.length + most > this.words.length) this.grow(most);
    const gap = isAligned(this.words, this.length) ? 0 : 1;
    this.word(items.length);
    this.word(gap);
    this.length += gap;
    new Float64Array(this.words.buffer, this.words.byteOffset + 4 * this.length, items.length).set(items);
    this.length += 2 * items.length;
  }

  utf8(text: string): void {
    this.bytes((encoder ??= new TextEncoder()).encode(text));
  }

  real(value: number): void {
    real[0] = value;
    this.word(halves[0]!);
    this.word(halves[1]!);
  }

  /** As UTF-16, which keeps a lone surrogate as it is. */
  text(text: string): void {
    this.word(text.length);
    for (let at = 0; at < text.length; at += 2)
      this.word(text.charCodeAt(at) | (at + 1 < text.length ? text.charCodeAt(at + 1) << 16 : 0));
  }
}

export class Reader {
  words: Int32Array = halves;
  at = 0;

  word(): number {
    return this.words[this.at++]!;
  }

  real(): number {
    halves[0] = this.word();
    halves[1] = this.word();
    return real[0]!;
  }

  bytes(): Uint8Array {
    const length = this.word();
    const { words, at } = this;
    this.at += Math.ceil(length / 4);
    return new Uint8Array(words.buffer, words.byteOffset + 4 * at, length).slice();
  }

  /** A view, which holds only until the next message is read. So does that of `reals`. */
  integers(): Int32Array {
    const length = this.word();
    return this.words.subarray(this.at, (this.at += length));
  }

  reals(): Float64Array {
    const length = this.word();
    const gap = this.word();
    const view = this.words.subarray((this.at += gap), (this.at += 2 * length));
    // A record may start at any word of a batch.
    const { buffer, byteOffset } = isAligned(view, 0) ? view : view.slice();
    return new Float64Array(buffer, byteOffset, length);
  }

  /** Browsers do not decode shared memory, so it has to be a copy. */
  utf8(): string {
    return (decoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(this.bytes());
  }

  text(): string {
    const length = this.word();
    const { words, at } = this;
    this.at += (length + 1) >> 1;
    let text = '';
    if (length <= 12) {
      for (let unit = 0; unit < length; unit++)
        text += String.fromCharCode((words[at + (unit >> 1)]! >> ((unit & 1) << 4)) & 0xffff);
      return text;
    }
    const units = new Uint16Array(words.buffer, words.byteOffset + 4 * at, length);
    for (let start = 0; start < length; start += UNITS_PER_CALL)
      text += Reflect.apply(String.fromCharCode, null, units.subarray(start, start + UNITS_PER_CALL)) as string;
    return text;
  }
}
