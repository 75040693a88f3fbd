/** Values as the prompt shows them: like `print`, but with text in quotes and objects opened up. */
import { inspect } from 'node:util';
import { State } from '../../../rt/actors/future.ts';
import { addressOf, callNow, fromJust, type Future, showReal, type Stream } from '../../../rt/index.ts';
import { quote as asLiteral } from '../../../rt/values/display.ts';
import type { ClassShape, Shape } from '../../driver/session/shapes.ts';

const MAX_ITEMS = 100;
const MAX_DEPTH = 20;
/** Objects that are shared many times over can take exponential time to walk. */
const MAX_PARTS = 1000;
const MAX_TEXT = 10_000;
const UNKNOWN: Shape = { kind: 'unknown' };

function quote(text: string, mark: string): string {
  return asLiteral(text.slice(0, MAX_TEXT), mark) + (text.length > MAX_TEXT ? '…' : '');
}

function substitute(shape: Shape, args: readonly (Shape | undefined)[]): Shape {
  const each = (shapes: readonly Shape[]): Shape[] => shapes.map((part) => substitute(part, args));
  if (shape.kind === 'param') return args[shape.index] ?? UNKNOWN;
  if (shape.kind === 'tuple') return { ...shape, items: each(shape.items) };
  if (shape.kind === 'object')
    return { ...shape, views: shape.views.map((view) => ({ ...view, args: each(view.args) })) };
  return 'item' in shape ? { ...shape, item: substitute(shape.item, args) } : shape;
}

/** A class's type arguments, as far as the type that an object is seen as tells them. */
function argumentsOf({ id, traits }: ClassShape, seenAs: Shape): readonly (Shape | undefined)[] {
  const args: Shape[] = [];
  for (const view of seenAs.kind === 'object' ? seenAs.views : []) {
    if (view.id === id) return view.args;
    traits
      .find((trait) => trait.id === view.id)
      ?.args.forEach((arg, index) => {
        if (arg.kind === 'param') args[arg.index] = view.args[index]!;
      });
  }
  return args;
}

export class Display {
  private readonly open = new Set<object>();
  private parts = 0;
  /** Inside a record or an immutable collection, values look as they do in `f"…"`. */
  private isContent = false;

  constructor(private readonly classes: ReadonlyMap<string, ClassShape>) {}

  show(value: unknown, shape: Shape): string {
    this.parts += 1;
    if (shape.kind === 'maybe') {
      if (value === undefined) return 'Nothing';
      const item = this.show(fromJust(value), shape.item);
      return this.isContent ? `Just(${item})` : `Just ${item}`;
    }
    if (value === null) return 'null';
    switch (shape.kind) {
      case 'plain':
        return `${value as number | bigint | boolean}`;
      case 'real':
        return this.isContent ? `${value as number}` : showReal(value as number);
      case 'char':
        return quote(value as string, "'");
      case 'string':
        return quote(value as string, '"');
      case 'unit':
        return '()';
      case 'function':
        return '<function>';
      case 'par':
        return '<parallel collection>';
      case 'tuple':
        return `(${shape.items.map((item, index) => this.show((value as unknown[])[index], item)).join(', ')})`;
      case 'array':
        return `[${this.list(value as unknown[], shape.item)}]`;
      case 'future': {
        const future = value as Future;
        return future.hasValue
          ? `<fulfilled: ${this.show(future.value, shape.item)}>`
          : future.state === State.Pending
            ? '<pending>'
            : '<failed>';
      }
      case 'stream':
        return `<stream: ${this.list(arrived(value as Stream), shape.item, !hasEnded(value as Stream)) || 'ended'}>`;
      case 'object':
      case 'param':
      case 'unknown':
        return this.object(value, shape);
    }
  }

  private list(items: Iterable<unknown>, shape: Shape, hasMore = false, arePairs = false): string {
    const shown: string[] = [];
    for (const item of items) {
      if (shown.length === MAX_ITEMS || this.parts > MAX_PARTS) return [...shown, '…'].join(', ');
      const halves = arePairs && shape.kind === 'tuple' ? shape.items : undefined;
      shown.push(
        halves?.map((half, at) => this.show((item as unknown[])[at], half)).join(' => ') ?? this.show(item, shape),
      );
    }
    return [...shown, ...(hasMore ? ['…'] : [])].join(', ');
  }

  private object(value: unknown, seenAs: Shape): string {
    if (typeof value === 'string') return quote(value, '"');
    const id = (value as { constructor?: { $types?: readonly string[] } } | undefined)?.constructor?.$types?.[0];
    const shape = id === undefined ? undefined : this.classes.get(id);
    if (!shape) return typeof value === 'bigint' ? String(value) : inspect(value, { breakLength: Infinity });
    const object = value as object;
    if (shape.style === 'actor') return `${shape.name}@0x${addressOf(object).toString(16)}`;
    if (this.open.has(object) || this.open.size >= MAX_DEPTH || this.parts > MAX_PARTS) return `${shape.name}(…)`;
    this.open.add(object);
    const { isContent } = this;
    this.isContent ||= 'isContent' in shape && shape.isContent;
    const text = this.contents(object, shape, argumentsOf(shape, seenAs));
    this.isContent = isContent;
    this.open.delete(object);
    return text;
  }

  private contents(object: object, shape: ClassShape, args: readonly (Shape | undefined)[]): string {
    if (shape.style === 'collection')
      return `${shape.name}[${this.list(itemsOf(object, shape.methods), substitute(shape.item, args), false, shape.name === 'Map')}]`;
    if (!('fields' in shape)) return callNow(object, 'show') as string;
    const fields = shape.fields.map(
      ({ name, property, shape: field }) =>
        `${shape.style === 'record' || this.isContent ? `${name} = ` : ''}${this.show(Reflect.get(object, property), substitute(field, args))}`,
    );
    return fields.length === 0 && shape.style === 'case' ? shape.name : `${shape.name}(${fields.join(', ')})`;
  }
}

function* itemsOf(collection: object, [start, hasNext, next]: readonly [string, string, string]): Generator<unknown> {
  for (const iterator = callNow(collection, start) as object; callNow(iterator, hasNext);)
    yield callNow(iterator, next);
}

/** Looking does not ask the producer for more. */
function* arrived(stream: Stream): Generator<unknown> {
  for (let at = stream; at.hasValue; at = at.rest!) yield at.value;
}

function hasEnded(stream: Stream): boolean {
  let at = stream;
  while (at.hasValue) at = at.rest!;
  return at.state === State.Ended;
}
