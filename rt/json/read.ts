/** Readers, which go straight from text to a program's values. lib/lower/json/ puts them together as a type says. */
import { just } from '../values/maybe.ts';
import { attempt, type ErrorClass, JsonFailure, Limit, reported, within } from './failure.ts';
import { integerKey } from './numbers.ts';
import { Scanner } from './scanner.ts';
import { Unit } from './units.ts';

export type Reader = (input: Scanner) => unknown;

export function fromJson(text: string, read: Reader, JsonError: ErrorClass, place: string): unknown {
  const input = scannerOf(text);
  try {
    if (text.length > (Limit.Length as number))
      throw new JsonFailure(`a text of at most ${Limit.Length} characters`, `one of ${text.length}`);
    const value = read(input);
    input.finish();
    return value;
  } catch (error) {
    const isAboutType = error instanceof JsonFailure && error.at >= 0 && !input.expected;
    throw reported((isAboutType && syntaxFailure(text)) || error, text, JsonError, place);
  }
}

/** Editors on Windows start a file with a byte-order mark, which RFC 8259 lets a parser ignore. */
function scannerOf(text: string): Scanner {
  return new Scanner(text, text.startsWith('\ufeff') ? 1 : 0, 0);
}

/** A text that is not JSON at all is refused for that, rather than for what its start seemed to be. */
function syntaxFailure(text: string): unknown {
  const input = scannerOf(text);
  try {
    input.skip();
    return input.finish();
  } catch (error) {
    return error;
  }
}

export function readJsonString(input: Scanner): string {
  return input.peek() === Unit.Quote ? input.string() : input.refuse('a string');
}

export function readJsonBool(input: Scanner): boolean {
  return input.accept('true') || (!input.accept('false') && input.refuse('`true` or `false`'));
}

export function readJsonUnit(input: Scanner): void {
  if (!input.accept('null')) input.refuse('`null`');
}

export function readJsonNever(input: Scanner): never {
  return input.refuse('no value');
}

/** @param parse For a wrong text it gives `undefined`, or raises a `BadArgument`. */
export function jsonTextReader(expected: string, parse: (text: string) => unknown): Reader {
  return (input) => {
    const start = input.at;
    return (input.peek() === Unit.Quote ? attempt(parse, input.string()) : undefined) ?? input.refuse(expected, start);
  };
}

export const readJsonChar = /* @__PURE__ */ jsonTextReader('a string of one character', (text) =>
  /^.$/su.test(text) ? text : undefined,
);

export function jsonMaybeReader(item: Reader): Reader {
  return (input) => (input.accept('null') ? undefined : item(input));
}

/** For an item that may be `null` itself, so that `Just(x)` is `{"value": x}`. */
export function jsonBoxReader(item: Reader): Reader {
  return jsonMaybeReader(jsonRecordReader(() => [([value]) => just(value), [['value', item]]]));
}

function open(input: Scanner, bracket: Unit): boolean {
  if (input.peek() !== bracket) input.refuse(bracket === Unit.OpenArray ? 'an array' : 'an object');
  return input.open(bracket);
}

function readAt(input: Scanner, read: Reader, step: string | number): unknown {
  try {
    return read(input);
  } catch (error) {
    throw within(error, step);
  }
}

/** @param convert Makes a collection of the items. */
export function jsonArrayReader(item: Reader, convert?: (items: unknown[]) => unknown): Reader {
  return (input) => {
    const items: unknown[] = [];
    for (let more = open(input, Unit.OpenArray); more; more = input.more(Unit.CloseArray))
      items.push(readAt(input, item, items.length));
    return convert ? convert(items) : items;
  };
}

export function jsonTupleReader(parts: readonly Reader[]): Reader {
  return (input) => {
    input.peek();
    const start = input.at;
    const items: unknown[] = [];
    let count = 0;
    for (let more = open(input, Unit.OpenArray); more; more = input.more(Unit.CloseArray), count++) {
      if (count < parts.length) items.push(readAt(input, parts[count]!, count));
      else input.skip();
    }
    if (count !== parts.length) throw new JsonFailure(`an array of ${parts.length} items`, `one of ${count}`, start);
    return items;
  };
}

export function jsonMapReader(
  keys: 'string' | 'int' | 'uint',
  value: Reader,
  convert: (pairs: unknown[]) => unknown,
): Reader {
  return (input) => {
    const pairs: unknown[] = [];
    for (let more = open(input, Unit.OpenObject); more; more = input.more(Unit.CloseObject)) {
      const start = input.at;
      const key = input.key();
      try {
        pairs.push([keys === 'string' ? key : integerKey(input, start, key, keys === 'int'), value(input)]);
      } catch (error) {
        throw within(error, key);
      }
    }
    return convert(pairs);
  };
}

/** `fallback` gives the value of a missing field, from those of the earlier ones. */
type Field = readonly [key: string, read: Reader, fallback?: (values: unknown[]) => unknown];
type Fields = readonly [make: (values: unknown[]) => unknown, fields: readonly Field[]];

const MISSING = /* @__PURE__ */ Symbol();

/** Reads the members of a record or of a case. */
class MemberReader {
  private readonly make: Fields[0];
  private readonly fields: Fields[1];
  private readonly quoted: readonly string[];
  private readonly positions: ReadonlyMap<string, number>;
  private readonly blank: readonly unknown[];

  constructor(
    [make, fields]: Fields,
    private readonly tagKey?: string,
    private readonly tag?: string,
  ) {
    this.make = make;
    this.fields = fields;
    this.quoted = fields.map(([key]) => JSON.stringify(key));
    this.positions = new Map(fields.map(([key], position) => [key, position]));
    this.blank = fields.map(() => MISSING);
  }

  /** Goes on inside the object that starts at `start`. */
  read(input: Scanner, start: number, hasMember: boolean): unknown {
    const { fields, quoted } = this;
    const values = this.blank.slice();
    let next = 0;
    for (let more = hasMember; more; more = input.more(Unit.CloseObject)) {
      // Fields mostly come in their order, and then no key has to be made or looked up.
      if (next < quoted.length && input.accept(quoted[next]!)) input.colon();
      else {
        const key = input.key();
        const position = this.positions.get(key);
        if (position === undefined) {
          this.skipMember(input, key);
          continue;
        }
        next = position;
      }
      const field = fields[next]!;
      values[next++] = readAt(input, field[1], field[0]);
    }
    for (let position = 0; position < values.length; position++) {
      if (values[position] !== MISSING) continue;
      const [key, , fallback] = fields[position]!;
      values[position] = fallback ? fallback(values) : missing(key, start);
    }
    return this.make(values);
  }

  private skipMember(input: Scanner, key: string): void {
    if (key !== this.tagKey) return input.skip();
    const { tag } = this;
    readAt(
      input,
      jsonTextReader(`${JSON.stringify(tag)} again`, (text) => (text === tag ? text : undefined)),
      key,
    );
  }
}

function missing(key: string, start: number): never {
  throw within(new JsonFailure(`the field ${JSON.stringify(key)}`, 'an object without it', start), key);
}

/** The description is asked for at the first use, since it may mention this reader, or modules that have yet to load. */
export function jsonRecordReader(describe: () => Fields): Reader {
  let members: MemberReader | undefined;
  return (input) => {
    input.peek();
    return (members ??= new MemberReader(describe())).read(input, input.at, open(input, Unit.OpenObject));
  };
}

export function jsonDataReader(
  tagKey: string,
  describe: () => readonly (readonly [tag: string, Fields])[],
  hasStrings = false,
): Reader {
  const quotedKey = JSON.stringify(tagKey);
  let readTag: Reader | undefined;
  return (input) => {
    readTag ??= tagReader(tagKey, describe());
    const isString = input.peek() !== Unit.OpenObject && hasStrings;
    const start = input.at;
    if (isString) return (readTag(input) as MemberReader).read(input, start, false);
    const hasMember = open(input, Unit.OpenObject);
    const first = input.at;
    const isTagFirst = hasMember && input.accept(quotedKey);
    if (isTagFirst) input.colon();
    else if (!hasMember || !findKey(input, tagKey)) missing(tagKey, start);
    const members = readAt(input, readTag, tagKey) as MemberReader;
    if (!isTagFirst) input.at = first;
    return members.read(input, start, !isTagFirst || input.more(Unit.CloseObject));
  };
}

function tagReader(tagKey: string, cases: readonly (readonly [string, Fields])[]): Reader {
  const byTag = new Map(cases.map(([tag, fields]) => [tag, new MemberReader(fields, tagKey, tag)]));
  const tags = cases.map(([tag]) => JSON.stringify(tag));
  return jsonTextReader(tags.length === 1 ? tags[0]! : `one of ${tags.join(', ')}`, (tag) => byTag.get(tag));
}

function findKey(input: Scanner, key: string): boolean {
  do {
    if (input.key() === key) return true;
    input.skip(true);
  } while (input.more(Unit.CloseObject));
  return false;
}
