/** Deserialises the values that pack.ts has written. */
import type { Closure } from '../actors/closures.ts';
import { Future, State } from '../actors/future.ts';
import type { Actor, Mailbox } from '../actors/mailbox.ts';
import { type Handler, Message } from '../actors/messages.ts';
import { scheduler } from '../actors/scheduler.ts';
import { Stream } from '../actors/stream.ts';
import { formatLazily, pairs } from '../exceptions.ts';
import { Fault, type FaultKind } from '../faults.ts';
import { copies } from '../sanitize/copies.ts';
import { arrayOfReals, arrayOfWords } from '../values/arrays.ts';
import { just } from '../values/maybe.ts';
import { addresses } from '../values/show.ts';
import type { Context } from './pack.ts';
import { CONSTANTS, Head, isException, Layout, Reply, Tag } from './wire-format.ts';
import { Reader } from './words.ts';

interface Shape {
  readonly prototype: object;
  readonly fields: readonly string[];
  readonly tag: string;
  readonly isIdentified: boolean;
  readonly isException: boolean;
}

export class Unpacker {
  private from = 0;
  private reader = new Reader();
  private readonly seen: unknown[] = [];
  /** Each object whose contents are still to come, and then its shape if it has one. */
  private readonly announced: (object | undefined)[] = [];
  /** By sender. */
  private readonly shapes: Shape[][] = [];

  constructor(private readonly context: Context) {}

  start(from: number, reader: Reader): void {
    this.from = from;
    this.reader = reader;
  }

  /** Fills in the objects that have been read, which are empty until then. */
  finish(): void {
    const { announced, seen } = this;
    if (seen.length === 0) return;
    for (let index = 0; index < announced.length; index += 2)
      this.contents(announced[index]!, announced[index + 1] as Shape | undefined);
    announced.length = seen.length = 0;
  }

  entry(target: Actor | null, mailbox: Mailbox): Message {
    const head = this.reader.word();
    const number = head >>> Head.HandlerShift;
    const count = (head >> Head.CountShift) & Head.FieldMask;
    const kind: Reply = head & Head.FieldMask;
    const message = new Message(
      target,
      (number === 0 ? this.value() : this.context.registry.functions.items[number - 1]) as Handler,
      kind === Reply.None ? null : this.context.channels.takeOver(kind === Reply.Stream, mailbox, this.reader),
      count > 0 ? this.value() : undefined,
      count > 1 ? this.value() : undefined,
      count > 2 ? this.value() : undefined,
    );
    scheduler.tracer?.numbers.set(message, this.value() as number);
    return message;
  }

  fields(actor: Actor): void {
    let word = this.reader.word();
    if (((word >> 1) & Layout.TagMask) === Tag.Shape) {
      this.learnShape(word >>> Layout.DetailShift);
      word = this.reader.word();
    }
    this.contents(actor, this.shapes[this.from]![word >>> Layout.DetailShift]);
    scheduler.tracer?.names.set(actor.$mailbox, this.value() as string);
  }

  value(): unknown {
    const word = this.reader.word();
    if (!(word & 1)) return word >> 1;
    const tag: Tag = (word >> 1) & Layout.TagMask;
    const detail = word >>> Layout.DetailShift;
    if (tag === Tag.Constant) return CONSTANTS[detail];
    return tag === Tag.Function ? this.context.registry.functions.items[detail] : this.tagged(tag, detail);
  }

  private tagged(tag: Exclude<Tag, Tag.Constant | Tag.Function>, detail: number): unknown {
    const { reader } = this;
    switch (tag) {
      case Tag.Real:
        return reader.real();
      case Tag.Big:
        return BigInt(reader.word() >>> 0) + (BigInt(reader.real()) << 32n);
      case Tag.Text:
        return reader.text();
      case Tag.Utf8:
        return reader.utf8();
      case Tag.BackReference:
        return this.seen[reader.word()];
      case Tag.Array:
        return this.announce([]);
      case Tag.ArrayOfWords:
        return this.remember(arrayOfWords(reader.integers()));
      case Tag.ArrayOfReals:
        return this.remember(arrayOfReals(reader.reals()));
      case Tag.Ints:
        return this.remember(reader.integers().slice());
      case Tag.Bytes:
        return this.remember(reader.bytes());
      case Tag.Just:
        return just(this.value());
      case Tag.Object:
        return this.object(this.shapes[this.from]![detail]!);
      case Tag.Shape:
        this.learnShape(detail);
        return this.value();
      case Tag.Actor:
        return this.actor(this.context.registry.prototypes.items[detail >> 1]!, Boolean(detail & 1));
      case Tag.Closure: {
        const maker = this.value() as (...captures: unknown[]) => Closure;
        const closure = maker(...Array.from({ length: detail >> 1 }, () => this.value()));
        return this.remember(detail & 1 ? closure.blocking : closure);
      }
      case Tag.Future:
        return this.announce(new Future());
      case Tag.Stream:
        return this.announce(new Stream());
      case Tag.Error: {
        const kind = this.value() as FaultKind | undefined;
        return this.announce(kind ? new Fault(kind, '') : new Error());
      }
    }
  }

  private remember<T>(value: T): T {
    this.seen.push(value);
    return value;
  }

  private announce(object: object, shape?: Shape): object {
    this.announced.push(object, shape);
    return this.remember(object);
  }

  private learnShape(number: number): void {
    const { reader } = this;
    const { prototypes, identified } = this.context.registry;
    const prototype = prototypes.items[reader.word()]!;
    const fields = Array.from({ length: reader.word() }, () => reader.text());
    const shape = { prototype, fields, tag: reader.text(), isIdentified: identified.has(prototype) };
    (this.shapes[this.from] ??= [])[number] = { ...shape, isException: isException(prototype) };
  }

  /** An object that has been here before is used again. Its fields are set anew, since a linear one may have changed. */
  private object(shape: Shape): object {
    if (!shape.isIdentified) return this.announce(Object.create(shape.prototype) as object, shape);
    const { identities } = this.context;
    const address = this.reader.real();
    let object = identities.find(address);
    if (!object) identities.adopt((object = Object.create(shape.prototype) as object), address);
    return this.announce(object, shape);
  }

  /** Gives the actor itself if it is on this thread, and otherwise its proxy. */
  private actor(prototype: object, hasDescriptors: boolean): Actor {
    const { directory, registry } = this.context;
    const actor = directory.resolve(this.reader.word(), prototype);
    if (registry.identified.has(prototype)) addresses.known.set(actor, this.reader.real());
    for (let left = hasDescriptors ? this.reader.word() : 0; left > 0; left--)
      Reflect.set(actor, this.reader.text(), this.reader.text());
    return this.remember(actor);
  }

  private contents(object: object, shape: Shape | undefined): void {
    if (shape) this.state(object as Record<string, unknown>, shape);
    else if (Array.isArray(object)) for (let left = this.reader.word(); left > 0; left--) object.push(this.value());
    else if (object instanceof Future) this.future(object);
    else this.error(object);
  }

  private state(object: Record<string, unknown>, shape: Shape): void {
    if (shape.tag) object.$tag = shape.tag;
    for (const name of shape.fields) object[name] = this.value();
    copies.hook?.restore(object, this.value());
    const error = shape.isException && this.value();
    if (error) pairs().errors.set(object, error);
  }

  private future(future: Future): void {
    const { channels } = this.context;
    const state: State = this.reader.word();
    if (state === State.Pending) return channels.receive(future, this.reader);
    const id = state === State.Failed ? this.reader.real() : 0;
    const value = this.value();
    if (future instanceof Stream) future.rest = this.value() as Stream | null;
    if (state === State.Failed) channels.borrowFailure(id, this.from, future, value);
    else if (state === State.Fulfilled) future.fulfil(value);
    else (future as Stream).end();
  }

  private error(error: object): void {
    for (let left = this.reader.word(); left > 0; left--) {
      const [name, enumerable, value] = [this.reader.text(), this.value() as boolean, this.value()];
      Object.defineProperty(error, name, { value, enumerable, configurable: true, writable: true });
    }
    const exception = this.value() as object | undefined;
    if (exception) pairs().exceptions.set(error, exception);
    const stack = this.value() as string | undefined;
    if (stack !== undefined) formatLazily(error as Error, exception!, { stack });
  }
}
