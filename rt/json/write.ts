/** Writers, which go straight from a program's values to text. lib/lower/json/ puts them together as a type says. */
import type { Int } from '../values/integers.ts';
import { fromJust } from '../values/maybe.ts';
import { attempt, type ErrorClass, JsonFailure, Limit, reported, within } from './failure.ts';
import { Printer } from './printer.ts';
import { Unit } from './units.ts';

export type Writer<T = unknown> = (output: Printer, value: T) => void;

export function toJson(value: unknown, indent: number, write: Writer, JsonError: ErrorClass, place: string): string {
  const output = new Printer(indent, Limit.Length);
  try {
    write(output, present(value));
    return output.finish();
  } catch (error) {
    throw reported(error, '', JsonError, place);
  }
}

/** JSON's `null` would be read back as an error or as `Nothing`, so it does not stand for Encore's. */
function present<T>(value: T): T {
  if (value === null) throw new JsonFailure('a value', 'a `null` reference');
  return value;
}

function writeAt(output: Printer, write: Writer, value: unknown, step: string | number): void {
  try {
    write(output, present(value));
  } catch (error) {
    throw within(error, step);
  }
}

export const writeJsonString: Writer<string> = (output, value) => output.string(value);
export const writeJsonInt: Writer<Int> = (output, value) => output.integer(value);
export const writeJsonBool: Writer<boolean> = (output, value) => output.verbatim(value ? 'true' : 'false');
export const writeJsonUnit: Writer = (output) => output.verbatim('null');

export function writeJsonReal(output: Printer, value: number): void {
  if (!Number.isFinite(value)) throw new JsonFailure('a finite number', String(value));
  output.verbatim(String(value));
}

export function jsonTextWriter(expected: string, print: (value: unknown) => string): Writer {
  return (output, value) => {
    const text = attempt(print, value);
    if (text === undefined) throw new JsonFailure(expected, 'a value that is out of range');
    output.string(text);
  };
}

export function jsonMaybeWriter(item: Writer): Writer {
  return (output, value) => (value === undefined ? output.verbatim('null') : item(output, value));
}

/** For an item that may be `null` itself, so that `Just(x)` is `{"value": x}`. */
export function jsonBoxWriter(item: Writer): Writer {
  return jsonMaybeWriter(jsonRecordWriter(() => [(value) => [fromJust(value)], [['value', item]]]));
}

/** @param itemsOf Gives the items of a collection. */
export function jsonArrayWriter(item: Writer, itemsOf?: (value: unknown) => unknown[]): Writer {
  return (output, value) => {
    const items = itemsOf ? itemsOf(value) : (value as unknown[]);
    output.open(Unit.OpenArray);
    for (let at = 0; at < items.length; at++) {
      output.item();
      writeAt(output, item, items[at], at);
    }
    output.close(Unit.CloseArray);
  };
}

export function jsonTupleWriter(parts: readonly Writer[]): Writer<unknown[]> {
  return (output, items) => {
    output.open(Unit.OpenArray);
    for (let at = 0; at < parts.length; at++) {
      output.item();
      writeAt(output, parts[at]!, items[at], at);
    }
    output.close(Unit.CloseArray);
  };
}

export function jsonMapWriter(write: Writer, pairsOf: (map: unknown) => [string | Int, unknown][]): Writer {
  return (output, map) => {
    output.open(Unit.OpenObject);
    for (const pair of pairsOf(map)) {
      const key = String(present(pair[0]));
      output.key(key);
      writeAt(output, write, pair[1], key);
    }
    output.close(Unit.CloseObject);
  };
}

type Fields = readonly [valuesOf: (object: unknown) => unknown[], fields: readonly (readonly [key: string, Writer])[]];

/** Goes on inside an object, and closes it. */
function writeMembers(output: Printer, description: Fields, object: unknown): void {
  const values = description[0](object);
  const fields = description[1];
  for (let at = 0; at < fields.length; at++) {
    const field = fields[at]!;
    output.key(field[0]);
    writeAt(output, field[1], values[at], field[0]);
  }
  output.close(Unit.CloseObject);
}

/** The description is asked for at the first use, since it may mention this writer. */
export function jsonRecordWriter(describe: () => Fields): Writer {
  let fields: Fields | undefined;
  return (output, value) => {
    output.open(Unit.OpenObject);
    writeMembers(output, (fields ??= describe()), value);
  };
}

type Case = readonly [name: string, tag: string, fields: Fields];

export function jsonDataWriter(
  tagKey: string,
  describe: () => readonly Case[],
  hasStrings = false,
): Writer<{ $tag: string }> {
  let cases: ReadonlyMap<string, Case> | undefined;
  return (output, value) => {
    const found = (cases ??= new Map(describe().map((each) => [each[0], each]))).get(value.$tag)!;
    if (hasStrings && found[2][1].length === 0) return output.string(found[1]);
    output.open(Unit.OpenObject);
    output.key(tagKey);
    output.string(found[1]);
    writeMembers(output, found[2], value);
  };
}
