/** The layout of JSON text. It is collected as UTF-8, which leaves the collector no pieces of strings to copy. */
import { badArgument } from '../faults.ts';
import type { Int } from '../values/integers.ts';
import { JsonFailure, Limit } from './failure.ts';
import { Unit } from './units.ts';

const SPARE_SIZE = 16384;
/** Up to this length, a loop copies a string faster than a call of the engine does. */
const SHORT = 96;

/** The buffer that the last printer started with, so that a short text allocates none. */
let spare: Uint8Array | undefined;
/** The buffer of the last long text, for as long as the collector leaves it: fresh pages cost more than filling them. */
let largeSpare: WeakRef<Uint8Array> | undefined;
let encoder: InstanceType<typeof TextEncoder> | undefined;
let decoder: InstanceType<typeof TextDecoder> | undefined;

/** Its `message` is for `JSON.Encode`, which throws it as it is. */
function tooDeep(): JsonFailure {
  const failure = new JsonFailure(
    `at most ${Limit.Depth} levels of nesting`,
    'a value that is deeper or contains itself',
  );
  failure.message = `this JSON value contains itself, or is nested deeper than ${Limit.Depth} levels`;
  return failure;
}

/** std/JSON/Encode.enc calls its methods by name. */
export class Printer {
  private readonly first = spare ?? new Uint8Array(SPARE_SIZE);
  private bytes = this.first;
  private length = 0;
  private depth = 0;
  /** Whether the innermost array or object has no member yet. */
  private isEmpty = false;

  /** @param limit The most bytes that the text may have. */
  constructor(
    private readonly indent: number,
    private readonly limit: number,
  ) {
    if (indent < 0 || indent > 10) badArgument(`the indentation must be from 0 to 10, not ${indent}`);
    spare = undefined;
  }

  finish(): string {
    if (this.length > this.limit) this.refuseLength();
    spare = this.first;
    if (this.bytes !== this.first) largeSpare = new WeakRef(this.bytes);
    return (decoder ??= new TextDecoder()).decode(this.bytes.subarray(0, this.length));
  }

  private refuseLength(): never {
    throw new JsonFailure(`a value of at most ${this.limit} bytes of JSON`, 'a larger one');
  }

  /** Makes room for `count` more bytes. */
  private reserve(count: number): Uint8Array {
    return this.length + count <= this.bytes.length ? this.bytes : this.grow(count);
  }

  private grow(count: number): Uint8Array {
    if (this.length > this.limit) this.refuseLength();
    const most = this.limit + SPARE_SIZE;
    const size = Math.max(this.length + count, Math.min(this.length * 2, most));
    const used = largeSpare?.deref();
    largeSpare = undefined;
    const larger = used && used.length >= size && used.length <= most ? used : new Uint8Array(size);
    larger.set(this.bytes.subarray(0, this.length));
    return (this.bytes = larger);
  }

  private byte(unit: Unit): void {
    this.reserve(1)[this.length++] = unit;
  }

  /** Adds text as it is, such as a number. */
  verbatim(text: string): void {
    const bytes = this.reserve(text.length);
    const { length } = this;
    for (let at = 0; at < text.length; at++) {
      const unit: Unit = text.charCodeAt(at);
      if (unit >= Unit.FirstWide) return this.encoded(text);
      bytes[length + at] = unit;
    }
    this.length = length + text.length;
  }

  integer(value: Int): void {
    if (typeof value !== 'number' || value < 0 || value > 0x7fffffff) return this.verbatim(String(value));
    const bytes = this.reserve(10);
    let end = this.length + 1;
    for (let power = 10; power <= value; power *= 10) end++;
    for (let at = end - 1, rest = value | 0; at >= this.length; at--, rest = (rest / 10) | 0)
      bytes[at] = Unit.Zero + (rest % 10);
    this.length = end;
  }

  string(text: string): void {
    if (text.length > SHORT) return this.escaped(text);
    const bytes = this.reserve(2 * text.length + 2);
    let end = this.length;
    bytes[end++] = Unit.Quote;
    for (let at = 0; at < text.length; at++) {
      let unit: Unit = text.charCodeAt(at);
      if (unit === Unit.Quote || unit === Unit.Backslash || unit === Unit.Newline) {
        bytes[end++] = Unit.Backslash;
        if (unit === Unit.Newline) unit = Unit.N;
      } else if (unit < Unit.Space || unit >= Unit.FirstWide) return this.escaped(text);
      bytes[end++] = unit;
    }
    bytes[end++] = Unit.Quote;
    this.length = end;
  }

  /** The engine escapes a lone surrogate too, so UTF-8 loses nothing. */
  private escaped(text: string): void {
    if (this.length + text.length > this.limit) this.refuseLength();
    this.encoded(JSON.stringify(text));
  }

  private encoded(text: string): void {
    const bytes = this.reserve(3 * text.length);
    this.length += (encoder ??= new TextEncoder()).encodeInto(text, bytes.subarray(this.length)).written;
  }

  open(bracket: Unit): void {
    if (this.depth === (Limit.Depth as number)) throw tooDeep();
    this.depth++;
    this.isEmpty = true;
    this.byte(bracket);
  }

  /** Comes before each item of an array. */
  item(): void {
    if (!this.isEmpty) this.byte(Unit.Comma);
    this.isEmpty = false;
    if (this.indent > 0) this.breakLine();
  }

  key(key: string): void {
    this.item();
    this.string(key);
    this.byte(Unit.Colon);
    if (this.indent > 0) this.byte(Unit.Space);
  }

  close(bracket: Unit): void {
    this.depth--;
    if (this.indent > 0 && !this.isEmpty) this.breakLine();
    this.isEmpty = false;
    this.byte(bracket);
  }

  private breakLine(): void {
    const width = this.indent * this.depth;
    const bytes = this.reserve(width + 1);
    bytes[this.length++] = Unit.Newline;
    for (let count = 0; count < width; count++) bytes[this.length++] = Unit.Space;
  }
}

/** For `JSON.Encode`, whose only limit of size is the engine's longest string. */
export function jsonPrinter(indent: number): Printer {
  return new Printer(indent, 2 ** 29 - 24);
}
