import { refuse, type Step, within } from './paths.ts';

/** How the values of one Encore type cross to and from JavaScript. */
export interface Converter {
  /** The type, as Encore writes it. */
  readonly name: string;
  /** The converters of the types inside it. */
  readonly parts?: readonly Converter[];
  /** For objects and unions: whether the values of another type are all values of this one. */
  includes?(other: Converter, where: string): boolean;
  /**
   * Checks a JavaScript value, and gives its Encore form.
   * @param where What the value is for: `add: parameter n : int`.
   */
  enter(value: unknown, where: string): unknown;
  leave(value: unknown): unknown;
  /** The type's default, if that is not `null`. */
  zero?(): unknown;
}

export function zeroOf(type: Converter): unknown {
  return type.zero ? type.zero() : null;
}

export function mismatch(where: string, wanted: string, value: unknown): never {
  return refuse(where, wanted, describe(value));
}

/** Has a part of a value enter. `step` and `shows` are as for `within`. */
export function enterPart(type: Converter, value: unknown, where: string, step: Step, shows = false): unknown {
  try {
    return type.enter(value, where);
  } catch (error) {
    throw within(error, step, shows);
  }
}

/** `Map`, `Date` and the like. `instanceof` would miss those of another realm, such as Jest's. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

function describe(value: unknown): string {
  if (typeof value === 'string')
    return `the string ${JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value)}`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? `${value}n` : String(value);
  const name: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
  return typeof name === 'string' && name !== 'Object' ? `an object of class ${name}` : 'an object';
}

/**
 * A type parameter that JavaScript has left open. Generic code only passes such values around, so they cross unchanged.
 * It can later be bound to a type, if all that went through it would have crossed unchanged as that type too. Other
 * copies of the runtime bind it by calling `tie`, so format 1 fixes that name.
 */
class Unknown implements Converter {
  target: Converter | undefined = undefined;
  /** One of each sort of value that has entered. */
  private readonly samples = new Map<string, unknown>();

  get name(): string {
    return this.target?.name ?? '_';
  }

  enter(value: unknown, where: string): unknown {
    if (this.target) return this.target.enter(value, where);
    const sort =
      typeof value === 'number'
        ? `${Number.isSafeInteger(value)} ${value < 0}`
        : typeof value === 'string'
          ? `${value.length === 1}`
          : typeof value;
    this.samples.set(sort, value);
    return value;
  }

  leave(value: unknown): unknown {
    return this.target ? this.target.leave(value) : value;
  }

  tie(target: Converter, where: string): boolean {
    if ([...this.samples.values()].some((sample) => target.enter(sample, where) !== sample)) return false;
    this.target = target;
    return true;
  }
}

export function unknowns(count: number): Converter[] {
  return Array.from({ length: count }, () => new Unknown());
}

/** Another copy of the runtime has its own class, so an `Unknown` is known by its shape. */
function resolved(converter: Converter): Converter | Unknown {
  return 'tie' in converter && (converter as Unknown).target ? resolved((converter as Unknown).target!) : converter;
}

/** Makes two types the same, if they can be. */
function unify(first: Converter, second: Converter, where: string): boolean {
  const [a, b] = [resolved(first), resolved(second)];
  if (a === b) return true;
  if ('tie' in a) return a.tie(b, where);
  if ('tie' in b) return b.tie(a, where);
  return (
    a.parts?.length === b.parts?.length &&
    (a.parts ?? []).every((part, index) => unify(part, b.parts![index]!, where)) &&
    a.name === b.name
  );
}

/** Whether what has one type argument can stand where another is wanted. */
export function conforms(given: Converter, wanted: Converter, variance: number, where: string): boolean {
  if (unify(given, wanted, where)) return true;
  const [inner, outer] = (variance > 0 ? [given, wanted] : [wanted, given]).map(resolved) as [Converter, Converter];
  const members = 'isUnion' in inner ? inner.parts! : [inner];
  return variance !== 0 && members.every((each) => unify(each, outer, where) || outer.includes?.(each, where));
}

export const generics = { unknowns, conforms };
export type Generics = typeof generics;

export function namesOf(converters: readonly Converter[]): string {
  return converters.map(({ name }) => name).join(', ');
}
