/** Serialises values into a message, by their shape at run time. wire-format.ts has the layout. */
import { Future, State } from '../actors/future.ts';
import type { Actor } from '../actors/mailbox.ts';
import type { Handler, Message } from '../actors/messages.ts';
import { scheduler } from '../actors/scheduler.ts';
import { Stream } from '../actors/stream.ts';
import { pairs, thrownAs } from '../exceptions.ts';
import { Fault, unformatted } from '../faults.ts';
import { copies } from '../sanitize/copies.ts';
import { fromJust } from '../values/maybe.ts';
import { addressOf } from '../values/show.ts';
import { originalOf } from './aliases.ts';
import type { Channels } from './channels.ts';
import type { CodeRegistry } from './code-registry.ts';
import type { Directory } from './directory.ts';
import type { Code } from './plan.ts';
import { CONSTANTS, Head, type Identities, isException, Layout, Reply, Tag } from './wire-format.ts';
import type { Writer } from './words.ts';

/** What packing and unpacking both need. */
export interface Context {
  readonly me: number;
  readonly registry: CodeRegistry;
  readonly directory: Directory;
  readonly channels: Channels;
  readonly identities: Identities;
}

/** A side effect of packing, which is committed if the message goes out and rolled back if it does not. */
export interface DeferredEffect {
  commit?(): void;
  rollback?(): void;
}

/** Thrown when a message passes the size that it was allowed. */
export const TOO_LARGE = /* @__PURE__ */ new RangeError('the message is too large');

interface Shape {
  readonly number: number;
  readonly prototype: number;
  readonly fields: readonly string[];
  /** The `$tag` of a `data` case, which is the same in all its objects. */
  readonly tag: string | undefined;
  readonly isIdentified: boolean;
  readonly isException: boolean;
  /** The threads that have been sent this shape, as bits. */
  knownTo: number;
}

const SMALL = 0x3fffffff;
/** From these lengths on, the engine's bulk copies are faster than a loop, although they have to make views. */
const LONG_ARRAY = 64;
const LONG_TEXT = 512;
const NONE: readonly DeferredEffect[] = [];

function refuse(what: string): never {
  throw new Fault('BadArgument', `${what} cannot be copied to another thread`);
}

/**
 * It reads by `at`, since indexing in a loop that sees arrays of every kind would make the engine box the floats in the
 * program's own array for good.
 */
function compactFormOf(items: readonly unknown[]): Tag.ArrayOfWords | Tag.ArrayOfReals | undefined {
  let areWords = true;
  for (let index = 0; index < items.length; index++) {
    const item = items.at(index);
    if (typeof item !== 'number') return undefined;
    if (areWords && ((item | 0) !== item || (item === 0 && 1 / item < 0))) areWords = false;
  }
  return areWords ? Tag.ArrayOfWords : Tag.ArrayOfReals;
}

export class Packer {
  private to = 0;
  private limit = Infinity;
  private readonly seen = new Map<object, number>();
  private readonly announced: object[] = [];
  private effects: DeferredEffect[] = [];
  /** By prototype; for objects of no class, by the names of their fields. */
  private readonly shapes = new Map<object | string, Shape>();
  private readonly descriptors: (readonly string[] | undefined)[] = [];
  /** The last entry's handler, if that has a number. The next is likely to have the same. */
  private handler: Handler | null = null;
  private handlerWord = 0;

  constructor(
    private readonly context: Context,
    readonly writer: Writer,
  ) {}

  /** @param limit How many words the message may have, give or take a few. */
  start(to: number, limit: number): void {
    this.to = to;
    this.limit = limit;
    this.writer.reset();
  }

  /** Writes the contents of all that has been announced. */
  finish(): void {
    for (let index = 0; index < this.announced.length; index++) this.contents(this.announced[index]!);
    this.need(0);
  }

  /** To be called after every message, finished or not. */
  close(): readonly DeferredEffect[] {
    if (this.seen.size > 0) this.seen.clear();
    if (this.announced.length > 0) this.announced.length = 0;
    const { effects } = this;
    if (effects.length === 0) return NONE;
    this.effects = [];
    return effects;
  }

  defer(effect: DeferredEffect): void {
    this.effects.push(effect);
  }

  private need(words: number): void {
    if (this.writer.length + words > this.limit) throw TOO_LARGE;
  }

  private tag(tag: Tag, detail = 0): void {
    this.writer.word((detail << Layout.DetailShift) | (tag << 1) | 1);
  }

  entry(message: Message): void {
    const { handler, reply, a, b, c } = message;
    if (handler !== this.handler) {
      const number = this.context.registry.functions.numbers.get(handler);
      this.handler = number === undefined ? null : handler;
      this.handlerWord = number === undefined ? 0 : (number + 1) << Head.HandlerShift;
    }
    const count = c !== undefined ? 3 : b !== undefined ? 2 : a !== undefined ? 1 : 0;
    const kind = reply === null ? Reply.None : reply instanceof Stream ? Reply.Stream : Reply.Future;
    this.writer.word(this.handlerWord | (count << Head.CountShift) | kind);
    if (this.handler === null) this.value(handler);
    if (reply !== null) this.defer(this.context.channels.handOver(reply, this.to, this.writer));
    if (count > 0) this.value(a);
    if (count > 1) this.value(b);
    if (count > 2) this.value(c);
    if (scheduler.tracer !== null) this.value(scheduler.tracer.numbers.get(message));
  }

  /** The state of an actor that moves. */
  fields(actor: Actor): void {
    const shape = this.shapeOf(actor);
    this.tag(Tag.Object, shape.number);
    this.state(actor, shape);
    if (scheduler.tracer !== null) this.value(scheduler.tracer.names.get(actor.$mailbox));
  }

  value(value: unknown): void {
    if (typeof value === 'number') {
      const isSmall = (value | 0) === value && value <= SMALL && value >= -SMALL && (value !== 0 || 1 / value > 0);
      if (isSmall) return this.writer.word(value << 1);
      this.tag(Tag.Real);
      this.writer.real(value);
    } else if (value === undefined) this.tag(Tag.Constant);
    else if (value === null || typeof value === 'boolean') this.tag(Tag.Constant, CONSTANTS.indexOf(value));
    else if (typeof value === 'string') this.text(value);
    else if (typeof value === 'function') this.code(value as Code);
    else if (typeof value === 'object') this.object(value);
    else if (typeof value === 'bigint') {
      this.tag(Tag.Big);
      this.writer.word(Number(BigInt.asIntN(32, value)));
      this.writer.real(Number(value >> 32n));
    } else refuse('a symbol');
  }

  private text(text: string): void {
    const isUtf8 = text.length >= LONG_TEXT && !/\p{Surrogate}/u.test(text);
    this.need(text.length >> (isUtf8 ? 2 : 1));
    this.tag(isUtf8 ? Tag.Utf8 : Tag.Text);
    if (isUtf8) this.writer.utf8(text);
    else this.writer.text(text);
  }

  /** Writes an array in its compact form, and tells whether it has one. */
  private numbers(items: readonly unknown[]): boolean {
    if (items.length < LONG_ARRAY) return false;
    this.need(items.length);
    const form = compactFormOf(items);
    if (form === undefined) return false;
    if (form === Tag.ArrayOfReals) this.need(2 * items.length);
    this.tag(form);
    if (form === Tag.ArrayOfReals) this.writer.reals(items as readonly number[]);
    else this.writer.integers(items as readonly number[]);
    return true;
  }

  private isRepeated(object: object): boolean {
    const number = this.seen.get(object);
    if (number === undefined) return false;
    this.tag(Tag.BackReference);
    this.writer.word(number);
    return true;
  }

  private code(code: Code): void {
    const number = this.context.registry.functions.numbers.get(code);
    if (number !== undefined) return this.tag(Tag.Function, number);
    if (this.isRepeated(code)) return;
    const { closure, maker, captures } = code.$made ?? refuse('a function of JavaScript');
    this.tag(Tag.Closure, 2 * captures.length + Number(code !== closure));
    this.value(maker);
    for (const capture of captures) this.value(capture);
    this.seen.set(code, this.seen.size);
  }

  private object(object: object): void {
    if (this.isRepeated(object)) return;
    if (fromJust(object) !== object) {
      this.tag(Tag.Just);
      return this.value(fromJust(object));
    }
    this.seen.set(object, this.seen.size);
    if (Array.isArray(object)) {
      if (this.numbers(object)) return;
      this.tag(Tag.Array);
    } else if ('$mailbox' in object) return this.actor(object as Actor);
    else if (object instanceof Future) this.tag(object instanceof Stream ? Tag.Stream : Tag.Future);
    else if (object instanceof Error) {
      this.tag(Tag.Error);
      this.value(object instanceof Fault ? object.kind : undefined);
    } else if (object instanceof Int32Array) {
      this.need(object.length);
      this.tag(Tag.Ints);
      return this.writer.integers(object);
    } else if (object instanceof Uint8Array) {
      this.need(object.length >> 2);
      this.tag(Tag.Bytes);
      return this.writer.bytes(object);
    } else {
      const shape = this.shapeOf(object);
      this.tag(Tag.Object, shape.number);
      if (shape.isIdentified) this.writer.real(this.context.identities.of(object));
    }
    this.announced.push(object);
  }

  private prototypeOf(object: object): number {
    const number = this.context.registry.prototypes.numbers.get(Object.getPrototypeOf(object) as object);
    return number ?? refuse(`an object of \`${object.constructor?.name}\``);
  }

  private actor(actor: Actor): void {
    const { directory, registry } = this.context;
    const prototype = this.prototypeOf(actor);
    const link = directory.retain(actor);
    this.defer({ rollback: () => directory.release(link) });
    const descriptors = this.descriptorsOf(actor, prototype);
    this.tag(Tag.Actor, 2 * prototype + Number(descriptors.length > 0));
    this.writer.word(link.slot);
    if (registry.identified.has(registry.prototypes.items[prototype]!)) this.writer.real(addressOf(actor));
    if (descriptors.length === 0) return;
    this.writer.word(descriptors.length);
    for (const name of descriptors)
      for (const text of [name, Reflect.get(actor, name) as string]) this.writer.text(text);
  }

  /** The fields that a type pattern reads, which a proxy therefore has too. */
  private descriptorsOf(actor: Actor, prototype: number): readonly string[] {
    return (this.descriptors[prototype] ??= Object.keys(actor).filter((name) => /.\$type$/.test(name)));
  }

  /** A constructor sets every field, so all objects of a class have the same. */
  private shapeOf(object: object): Shape {
    const prototype = Object.getPrototypeOf(object) as object;
    const key = prototype === Object.prototype ? Object.keys(object).join() : prototype;
    let shape = this.shapes.get(key);
    if (!shape) {
      shape = {
        number: this.shapes.size,
        prototype: this.prototypeOf(object),
        fields: Object.keys(object).filter((name) => name !== '$mailbox' && name !== '$tag'),
        tag: (object as { $tag?: string }).$tag,
        isIdentified: this.context.registry.identified.has(prototype),
        isException: isException(prototype),
        knownTo: 0,
      };
      this.shapes.set(key, shape);
    }
    if (!(shape.knownTo & (1 << this.to))) this.describe(shape, 1 << this.to);
    return shape;
  }

  private describe(shape: Shape, thread: number): void {
    shape.knownTo |= thread;
    this.defer({ rollback: () => void (shape.knownTo &= ~thread) });
    this.tag(Tag.Shape, shape.number);
    this.writer.word(shape.prototype);
    this.writer.word(shape.fields.length);
    for (const name of shape.fields) this.writer.text(name);
    this.writer.text(shape.tag ?? '');
  }

  private contents(object: object): void {
    if (Array.isArray(object)) {
      this.need(object.length);
      this.writer.word(object.length);
      for (let index = 0; index < object.length; index++) this.value(object[index]);
    } else if (object instanceof Future) this.future(object);
    else if (object instanceof Error) this.error(object);
    else this.state(object, this.shapeOf(object));
    this.need(0);
  }

  private state(object: object, shape: Shape): void {
    for (const name of shape.fields) this.value((object as Record<string, unknown>)[name]);
    if (copies.hook !== null) this.value(copies.hook.save(object));
    if (!shape.isException) return;
    // An exception that stands for a fault takes it along, so that throwing it again raises the same fault.
    const error = pairs().errors.get(object);
    this.value(error instanceof Error ? error : undefined);
  }

  private future(given: Future): void {
    const { channels } = this.context;
    const future = originalOf(given, channels.failures);
    const { to, writer } = this;
    writer.word(future.state);
    if (future.state === State.Pending) return this.defer(channels.share(future, to, writer));
    if (future.state === State.Failed) {
      const id = channels.newId();
      writer.real(id);
      this.defer({ commit: () => channels.failures.lend(id, future, 1) });
    }
    this.value(future.value);
    if (future instanceof Stream) this.value(future.rest);
  }

  /** Of an error's own properties, only primitives and other errors, such as its cause, are copied. */
  private error(error: Error): void {
    // Reading an unformatted error would run the program's code in the middle of a message.
    const trace = unformatted.get(error);
    const own = Object.getOwnPropertyNames(error).filter((name) => {
      if (trace && Object.getOwnPropertyDescriptor(error, name)!.get) return false;
      const value: unknown = Reflect.get(error, name);
      return value instanceof Error || (Object(value) !== value && typeof value !== 'symbol');
    });
    const names = new Set(trace ? own : [...own, 'name', 'message', 'stack']);
    this.writer.word(names.size);
    for (const name of names) {
      this.writer.text(name);
      this.value(Object.prototype.propertyIsEnumerable.call(error, name));
      this.value(Reflect.get(error, name));
    }
    this.value(thrownAs(error));
    this.value(trace?.stack);
  }
}
