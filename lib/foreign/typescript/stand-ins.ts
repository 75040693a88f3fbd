/** The types that TypeScript is given in place of Encore's classes, records, traits and type parameters. */
import type TS from 'typescript';
import { counterpartOf, propertiesOf } from '../../types/javascript/counterparts.ts';
import { showType } from '../../types/show.ts';
import { isString, type ObjectType, sameType, type Type } from '../../types/type.ts';
import { type Oracle, Probe } from './probe.ts';

/** A record that mentions itself with ever larger type arguments has no end of parts. */
const MAX_DEPTH = 8;

export class StandIns {
  private readonly known: (readonly [Type, TS.Type])[] = [];
  /** The types whose parts are being described. */
  private readonly open: Type[] = [];

  /**
   * @param textOf Gives the type as which a value comes out of Encore.
   * @param onMade Hears of each stand-in, which is to map back to its Encore type.
   */
  constructor(
    private readonly oracle: Oracle,
    private readonly textOf: (type: Type, probe: Probe) => string,
    private readonly onMade: (standIn: TS.Type, type: Type) => void,
  ) {}

  text(type: Type, probe: Probe): string {
    const known = this.known.find(([each]) => sameType(each, type));
    if (known) return probe.type(known[1]);
    if (this.open.length >= MAX_DEPTH || this.open.some((each) => sameType(each, type))) return 'any';
    const own = new Probe(this.oracle);
    this.open.push(type);
    const { statement } = own.ask(this.declaration(type, own));
    this.open.pop();
    const standIn = this.oracle.checker.getTypeAtLocation(statement);
    this.known.push([type, standIn]);
    this.onMade(standIn, type);
    return probe.type(standIn);
  }

  /** A type without a counterpart is opaque, so only generic JavaScript can take its values. */
  private declaration(type: Type, probe: Probe): string {
    const name = `Encore_${showType(type).replace(/\W+/g, '_').replace(/_$/, '')}`;
    const counterpart = counterpartOf(type);
    if (!counterpart || type.kind !== 'object') return `interface ${name} { readonly encore: ${this.known.length} }`;
    if (counterpart === 'record') {
      const members = propertiesOf(type).map(({ key, type }) => `${JSON.stringify(key)}: ${this.textOf(type, probe)}`);
      // Unlike an interface, this fits an index signature. All types without members are one, so it has at least one.
      return `type ${name} = { ${members.join('; ') || '[key: symbol]: never'} }`;
    }
    const base = { list: 'Array', set: 'Set', map: 'Map', bytes: 'Uint8Array<ArrayBuffer>', instant: 'Date' };
    const args = type.args.length > 0 ? `<${type.args.map((arg) => this.textOf(arg, probe)).join(', ')}>` : '';
    return `interface ${name} extends ${base[counterpart]}${args} {}`;
  }
}

/**
 * What may enter Encore as a type that has a counterpart. A record's fields are checked only when it does, since the types
 * of rows and of parsed input seldom list them.
 */
export function acceptedText(type: ObjectType, part: (type: Type) => string): string | undefined {
  const [first, second] = type.args.map(part);
  switch (counterpartOf(type)) {
    case 'record':
      return 'object';
    case 'list':
      return `ReadonlyArray<${first}>`;
    case 'set':
      return `(ReadonlySet<${first}> | ReadonlyArray<${first}>)`;
    case 'map':
      return `(ReadonlyMap<${first}, ${second}>${isString(type.args[0]!) ? ` | { readonly [key: string]: ${second} }` : ''})`;
    case 'bytes':
      return '(Uint8Array | ArrayBuffer)';
    case 'instant':
      return '(Date | string)';
    case undefined:
      return undefined;
  }
}
