/** The members of JavaScript's objects and modules. */
import type TS from 'typescript';
import { counterpartOf } from '../../types/javascript/counterparts.ts';
import type { Callee, Declared, Form, ScriptMember, ScriptType } from '../../types/javascript/script.ts';
import type { Type } from '../../types/type.ts';
import { Overloads, type Place, Question } from './calls.ts';
import type { Mapping } from './mapping.ts';
import { Probe, valueOf } from './probe.ts';

const CONVERTIBLE: readonly Type['kind'][] = ['array', 'stream', 'future', 'function'];

/** An object type that Encore has no type of its own for. */
export class Described implements ScriptType {
  origin: ScriptType['origin'];
  private readonly members = new Map<string, ScriptMember | undefined>();

  constructor(
    readonly mapping: Mapping,
    readonly type: TS.Type,
  ) {}

  declared(): Declared | undefined {
    return this.mapping.places.ofType(this.type);
  }

  member(name: string): ScriptMember | undefined {
    if (!this.members.has(name)) this.members.set(name, this.findMember(name));
    return this.members.get(name);
  }

  private findMember(name: string): ScriptMember | undefined {
    const { mapping, type } = this;
    const { ts, checker } = mapping.oracle;
    const place: Place = { object: type, key: () => JSON.stringify(name) };
    const symbol = checker.getPropertyOfType(type, name);
    if (symbol)
      return this.isPublic(symbol) ? memberOf(mapping, checker.getTypeOfSymbol(symbol), symbol, place) : undefined;
    const indexed = type.getStringIndexType();
    return indexed && memberOf(mapping, checker.getNullableType(indexed, ts.TypeFlags.Undefined), undefined, place);
  }

  private isPublic({ valueDeclaration }: TS.Symbol): boolean {
    const { ts } = this.mapping.oracle;
    return (
      !valueDeclaration ||
      !(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier)
    );
  }

  memberNames(): string[] {
    return this.type
      .getProperties()
      .filter((symbol) => this.isPublic(symbol) && !/^(#|__[@#])/.test(symbol.name))
      .map(({ name }) => name);
  }

  callee(form: Form): Callee | undefined {
    const { mapping, type } = this;
    if (form === 'call' || form === 'new') return Overloads.of(mapping, type, form, undefined);
    if (form === 'store')
      return new Question(mapping, (probe, [arg]) => `${valueOf(`(value: ${probe.type(type)}) => void`)}(${arg})`);
    return new Question(
      mapping,
      (probe, [arg]) => `${valueOf(probe.type(type))}[${arg}]`,
      (item, key) => memberOf(mapping, item, undefined, { object: type, key }),
    );
  }

  accepts(other: ScriptType): boolean {
    if (!(other instanceof Described)) return false;
    const { checker } = this.mapping.oracle;
    if (other.mapping === this.mapping) return checker.isTypeAssignableTo(other.type, this.type);
    // The types of two checkers can be compared only by where they are declared, and how they read.
    const [mine, theirs] = [this, other].map(({ type }) => type.getSymbol()?.declarations?.[0]);
    return mine === theirs && checker.typeToString(this.type) === other.mapping.oracle.checker.typeToString(other.type);
  }

  convertsTo(type: Type): boolean {
    if (!CONVERTIBLE.includes(type.kind) && !counterpartOf(type)) return false;
    const { mapping } = this;
    const probe = new Probe(mapping.oracle);
    const text = mapping.toTypeScript(type, 'in', probe).replace(/^ReadonlyArray/, 'Iterable');
    const wanted = probe.evaluate(text);
    return typeof wanted === 'object' && mapping.oracle.checker.isTypeAssignableTo(this.type, wanted);
  }

  promised(): Type | undefined {
    const { mapping, type } = this;
    const item = mapping.oracle.checker.getAwaitedType(type);
    return item && item !== type ? { kind: 'future', item: mapping.toEncore(item) } : undefined;
  }

  items(): Type | undefined {
    const { mapping } = this;
    const probe = new Probe(mapping.oracle);
    const self = probe.type(this.type);
    const items = probe.evaluate(
      `[${self}] extends [Iterable<infer I>] ? I[] : [${self}] extends [AsyncIterable<infer I>] ? AsyncIterable<I> : void`,
    );
    const type = typeof items === 'object' ? mapping.toEncore(items) : undefined;
    return type?.kind === 'unit' ? undefined : type;
  }
}

/** @param place Absent for an export of an ES module. */
export function memberOf(mapping: Mapping, type: TS.Type, symbol: TS.Symbol | undefined, place?: Place): ScriptMember {
  return {
    get type() {
      return mapping.toEncore(type);
    },
    isMethod: Boolean(symbol && symbol.flags & mapping.oracle.ts.SymbolFlags.Method),
    declared: () => mapping.places.ofSymbol(symbol, type),
    callee(form) {
      const { ts, checker } = mapping.oracle;
      if (form === 'store')
        return (
          place &&
          new Question(mapping, (probe, [arg]) => `${valueOf(probe.type(place.object))}[${place.key(probe)}] = ${arg}`)
        );
      if (form === 'index') return undefined;
      const isDynamic = type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown);
      return Overloads.of(mapping, isDynamic ? checker.getAnyType() : checker.getNonNullableType(type), form, place);
    },
  };
}
