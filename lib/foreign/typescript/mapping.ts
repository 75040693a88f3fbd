/** TypeScript's types as Encore's, and back. A type is mapped when a program first meets it, and its members when they are used. */
import type TS from 'typescript';
import { isDynamic, JS_VALUE, scriptOf, scriptType } from '../../types/javascript/script.ts';
import { BOOL, INT, isString, REAL, sameType, type Type, UNIT } from '../../types/type.ts';
import { type Places, shorten } from './declared.ts';
import { Described } from './objects.ts';
import type { Oracle, Probe } from './probe.ts';
import { acceptedText, StandIns } from './stand-ins.ts';

/** Whether a value goes into Encore, where more is accepted, or comes out. */
export type Flow = 'in' | 'out';

/** A limit on depth, since a recursive type can nest arrays and promises without end. */
const MAX_DEPTH = 8;
const MAX_NAME = 60;
const PROMISES = ['Promise', 'PromiseLike'];
const STREAMS = ['AsyncIterable', 'AsyncIterableIterator', 'AsyncGenerator', 'AsyncIteratorObject', 'AsyncIterator'];

export class Mapping {
  private readonly known = new Map<TS.Type, Type>();
  private readonly standIns: StandIns;
  private depth = 0;

  constructor(
    readonly oracle: Oracle,
    readonly places: Places,
    private readonly stringType: Type,
  ) {
    this.standIns = new StandIns(
      oracle,
      (type, probe) => this.toTypeScript(type, 'out', probe),
      (standIn, type) => this.known.set(standIn, type),
    );
  }

  toEncore(type: TS.Type): Type {
    const known = this.known.get(type);
    if (known || this.depth > MAX_DEPTH) return known ?? JS_VALUE;
    // A recursive type meets this entry while it is being mapped, which ends the recursion.
    this.known.set(type, JS_VALUE);
    this.depth += 1;
    const mapped = this.map(type);
    this.depth -= 1;
    this.known.set(type, mapped);
    return mapped;
  }

  alternatives(type: TS.Type): readonly TS.Type[] {
    return type.isUnion() ? type.types : [type];
  }

  /** Whether a type has one of these flags, perhaps with a brand on it. */
  is(type: TS.Type, flags: TS.TypeFlags): boolean {
    return (type.isIntersection() ? type.types : [type]).some((part) => part.flags & flags);
  }

  private map(type: TS.Type): Type {
    const { ts, checker } = this.oracle;
    const { TypeFlags: Flag } = ts;
    if (type.isUnion()) return this.union(type);
    if (this.is(type, Flag.StringLike)) return this.stringType;
    if (this.is(type, Flag.NumberLike)) return REAL;
    if (this.is(type, Flag.BooleanLike)) return BOOL;
    if (this.is(type, Flag.BigIntLike)) return INT;
    if (this.is(type, Flag.VoidLike | Flag.Null | Flag.Never)) return UNIT;
    if (!(type.flags & (Flag.Object | Flag.Intersection))) return JS_VALUE;
    const name = type.getSymbol()?.name ?? '';
    const isReference = type.flags & Flag.Object && (type as TS.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const args = isReference ? checker.getTypeArguments(type as TS.TypeReference) : [];
    if (checker.isTupleType(type)) return this.tuple(type as TS.TupleTypeReference);
    if (checker.isArrayType(type)) return { kind: 'array', item: this.toEncore(args[0]!) };
    if (args[0] && PROMISES.includes(name) && type.getProperty('then'))
      return { kind: 'future', item: this.toEncore(args[0]) };
    if (
      args[0] &&
      STREAMS.includes(name) &&
      type.getProperties().some((each) => each.name.startsWith('__@asyncIterator'))
    )
      return { kind: 'stream', item: this.toEncore(args[0]) };
    // `{}` and `Object` are any value but `null` and `undefined`.
    return checker.isTypeAssignableTo(checker.getNumberType(), type) ? JS_VALUE : this.opaque(type);
  }

  private tuple(type: TS.TupleTypeReference): Type {
    const { ts, checker } = this.oracle;
    const { elementFlags } = type.target;
    if (elementFlags.length > 1 && elementFlags.every((flags) => flags & ts.ElementFlags.Required)) {
      const items = checker.getTypeArguments(type).slice(0, elementFlags.length);
      return { kind: 'tuple', items: items.map((item) => this.toEncore(item)) };
    }
    return { kind: 'array', item: this.toEncore(type.getNumberIndexType() ?? checker.getAnyType()) };
  }

  private union(type: TS.UnionType): Type {
    const { ts, checker } = this.oracle;
    const present = type.types.filter(({ flags }) => !(flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Null)));
    const [first = UNIT, ...others] = present.map((part) => this.toEncore(part));
    const isOptional = present.length < type.types.length;
    let item: Type = JS_VALUE;
    if (others.every((other) => sameType(first, other))) item = first;
    else if ([first, ...others].every((part) => scriptOf(part) && !isDynamic(part)))
      item = isOptional ? this.toEncore(checker.getNonNullableType(type)) : this.opaque(type);
    return isOptional && item !== UNIT && !isDynamic(item) ? { kind: 'maybe', item } : item;
  }

  private opaque(type: TS.Type): Type {
    return scriptType(new Described(this, type), () => shorten(this.oracle.checker.typeToString(type), MAX_NAME));
  }

  /** An Encore type as TypeScript text, for a question. */
  toTypeScript(type: Type, flow: Flow, probe: Probe): string {
    const part = (inner: Type): string => this.toTypeScript(inner, flow, probe);
    const isIn = flow === 'in';
    switch (type.kind) {
      case 'int':
      case 'uint':
        return isIn ? '(number | bigint)' : 'number';
      case 'real':
        return 'number';
      case 'bool':
        return 'boolean';
      case 'char':
        return 'string';
      case 'unit':
        return isIn ? 'unknown' : 'undefined';
      case 'never':
      case 'null':
        return type.kind;
      case 'error':
        return 'any';
      case 'borrowed':
        return part(type.item);
      case 'array':
        return `${isIn ? 'ReadonlyArray' : 'Array'}<${part(type.item)}>`;
      case 'tuple':
        return `(${isIn ? 'readonly ' : ''}[${type.items.map(part).join(', ')}])`;
      case 'maybe':
        if (type.item.kind === 'maybe' || type.item.kind === 'unit') return this.opaqueText(type, probe);
        return `(${part(type.item)} | undefined${isIn ? ' | null | void' : ''})`;
      case 'future':
        return `${isIn ? 'PromiseLike' : 'Promise'}<${part(type.item)}>`;
      case 'stream':
        return `AsyncIterable<${part(type.item)}>`;
      case 'function': {
        const params = type.params.map((param) => this.toTypeScript(param, isIn ? 'out' : 'in', probe));
        return functionText(params, part(type.result));
      }
      case 'object':
        return (isIn ? acceptedText(type, part) : undefined) ?? this.opaqueText(type, probe);
      case 'range':
      case 'par':
      case 'composite':
      case 'union':
      case 'param':
      case 'c':
        return this.opaqueText(type, probe);
    }
  }

  /** The text for a type that TypeScript has no notation for. */
  private opaqueText(type: Type, probe: Probe): string {
    if (isString(type)) return 'string';
    const script = scriptOf(type);
    if (!script) return this.standIns.text(type, probe);
    // In the REPL, what an earlier import gave belongs to an earlier checker.
    return script instanceof Described && script.mapping === this ? probe.type(script.type) : 'any';
  }
}

export function functionText(params: readonly string[], result: string): string {
  return `((${params.map((param, index) => `arg${index + 1}: ${param}`).join(', ')}) => ${result})`;
}
