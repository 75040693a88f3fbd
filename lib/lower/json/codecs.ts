/** The readers and writers of JSON for one emitted module, put together from those of rt/json/ as the types say. */
import type { Blocking } from '../../analyse/blocking/solver.ts';
import { fieldName, identifier } from '../../analyse/mangle.ts';
import * as ir from '../../ir/ir.ts';
import {
  type CollectionForm,
  type Direction,
  ENCODE_MODULE,
  type JsonForm,
  jsonFormOf,
  type Member,
  PARSER_MODULE,
  type Variant,
} from '../../types/json/forms.ts';
import { type Type, unborrowed } from '../../types/type.ts';
import { list } from '../boundary/ir-helpers.ts';
import { descriptorOf } from '../descriptors.ts';
import { DirectCalls } from './direct-calls.ts';

/** `(name) => …` */
function lambda(hint: string, body: (argument: ir.Expr) => ir.Expr): ir.Expr {
  const local = { hint };
  return ir.arrow([local], body(ir.read(local)));
}

const at = (values: ir.Expr, index: number): ir.Expr => ({ kind: 'index', object: values, index: ir.constant(index) });

export class JsonCodecs {
  private readonly names = new Map<string, string>();
  /** Each comes after those that it needs when the module loads. Records and data types need none then. */
  private readonly pending: { readonly name: string; readonly build: () => ir.Expr }[] = [];
  private readonly calls: DirectCalls;

  constructor(blocking: Blocking) {
    this.calls = new DirectCalls(blocking);
  }

  /** The definitions of the codecs asked for so far. Building one may add others to `pending`. */
  definitions(): ir.Definition[] {
    const definitions: ir.Definition[] = [];
    for (const { name, build } of this.pending)
      definitions.push({ kind: 'constant', name, value: build(), isExported: false });
    return definitions;
  }

  /** @param type It has a JSON form, and no type parameters. */
  of(direction: Direction, type: Type): ir.Expr {
    const form = jsonFormOf(type);
    const suffix = direction === 'read' ? 'Reader' : 'Writer';
    const part = (inner: Type): ir.Expr => this.of(direction, inner);
    const combined = (name: string, args: readonly ir.Expr[]): ir.Expr => ir.primitive(`json${name}${suffix}`, args);
    const now = (name: string, args: () => readonly ir.Expr[]): ir.Expr =>
      this.defined(direction, type, () => {
        const value = combined(name, args());
        return () => value;
      });
    const later = (name: string, args: () => readonly ir.Expr[]): ir.Expr =>
      this.defined(direction, type, () => () => combined(name, args()));
    switch (form.kind) {
      case 'scalar': {
        const written = form.name === 'Uint' ? 'Int' : form.name === 'Char' ? 'String' : form.name;
        return ir.runtime(`${direction}Json${direction === 'read' ? form.name : written}`);
      }
      case 'never':
        return ir.runtime(direction === 'read' ? 'readJsonNever' : 'writeJsonUnit');
      case 'value': {
        const id = direction === 'read' ? PARSER_MODULE : ENCODE_MODULE;
        return { kind: 'global', home: { kind: 'module', id }, name: `${direction}_value` };
      }
      case 'maybe':
        return now(form.isBoxed ? 'Box' : 'Maybe', () => [part(form.item)]);
      case 'array':
        return now('Array', () => [part(form.item)]);
      case 'tuple':
        return now('Tuple', () => [list(form.items.map(part))]);
      case 'collection': {
        const { entries } = form;
        const convert = (): ir.Expr => this.conversion(direction, form);
        if (!entries) return now('Array', () => [part(form.item), convert()]);
        return now('Map', () => [
          ...(direction === 'read' ? [ir.constant(entries.keys)] : []),
          part(entries.value),
          convert(),
        ]);
      }
      case 'text':
        return now('Text', () => this.text(direction, form));
      case 'record':
        return later('Record', () => [ir.arrow([], this.members(direction, form.variant))]);
      case 'data':
        return later('Data', () => {
          const cases = form.variants.map((variant) =>
            list([
              ...(direction === 'write' ? [ir.constant(variant.type.nominal.name)] : []),
              ir.constant(variant.tag),
              this.members(direction, variant),
            ]),
          );
          return [ir.constant(form.tagKey), ir.arrow([], list(cases)), ...(form.hasStrings ? [ir.TRUE] : [])];
        });
      case 'param':
      case 'none':
        throw new Error('a type without a JSON form has passed the check');
    }
  }

  /** @param prepare Defines what the codec needs at once, and gives the function that builds it. */
  private defined(direction: Direction, type: Type, prepare: () => () => ir.Expr): ir.Expr {
    const key = direction + JSON.stringify(descriptorOf({ evidence: () => undefined }, type));
    if (!this.names.has(key)) {
      const build = prepare();
      const bare = unborrowed(type);
      const name = `${identifier(bare.kind === 'object' ? bare.nominal.name : bare.kind)}$${direction}$${this.names.size}`;
      this.names.set(key, name);
      this.pending.push({ name, build });
    }
    return { kind: 'global', home: { kind: 'here' }, name: this.names.get(key)! };
  }

  private conversion(direction: Direction, { type, toArray, fromArray }: CollectionForm): ir.Expr {
    const { calls } = this;
    if (direction === 'write') return lambda('collection', (collection) => calls.method(collection, toArray, []));
    if (!fromArray.owner) return lambda('items', (items) => calls.function(fromArray, type.args, [items]));
    const fill = (items: ir.Expr): ir.Expr =>
      lambda('empty', (empty) => ({ kind: 'sequence', items: [calls.method(empty, fromArray, [items]), empty] }));
    return lambda('items', (items) => ir.call(fill(items), [calls.construct(type, [])]));
  }

  private text(direction: Direction, { expected, parse, print }: JsonForm & { kind: 'text' }): ir.Expr[] {
    if (direction === 'write')
      return [ir.constant(expected), lambda('value', (value) => this.calls.method(value, print, []))];
    return [ir.constant(expected), lambda('text', (text) => this.calls.function(parse, [], [text]))];
  }

  /** `Fields` of rt/json/read.ts or write.ts. */
  private members(direction: Direction, variant: Variant): ir.Expr {
    const { type, members } = variant;
    const whole =
      direction === 'read'
        ? lambda('values', (values) =>
            this.calls.construct(
              type,
              members.map((_, index) => at(values, index)),
            ),
          )
        : lambda('object', (object) => list(members.map(({ field }) => ir.member(object, fieldName(field)))));
    const fields = members.map((member) =>
      list([
        ir.constant(member.key),
        this.of(direction, member.type),
        ...(direction === 'read' ? this.fallback(variant, member) : []),
      ]),
    );
    return list([whole, list(fields)]);
  }

  private fallback({ type, members }: Variant, { fallback, type: own }: Member): ir.Expr[] {
    if (!fallback) return own.kind === 'maybe' ? [ir.arrow([], ir.UNDEFINED)] : [];
    const positions = fallback.params.map(({ name }) => members.findIndex(({ field }) => field.name === name));
    return [
      lambda('values', (values) =>
        this.calls.function(
          fallback,
          type.args,
          positions.map((index) => at(values, index)),
        ),
      ),
    ];
  }
}
