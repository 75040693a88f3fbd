/** What goes wrong in reading or writing JSON, and how the program hears of it. */
import { errorFor } from '../exceptions.ts';
import { Fault } from '../faults.ts';

export const enum Limit {
  /** Of arrays and objects. It bounds the recursion of everything here, and ends the writing of a value that contains itself. */
  Depth = 512,
  /** Of a text. Any array that so much text can spell is within what engines can allocate. */
  Length = 100_000_000,
}

export class JsonFailure extends Fault {
  /** The keys and positions that lead to the place, innermost first. Each container adds its own as the failure passes. */
  readonly steps: (string | number)[] = [];

  /** @param at The place in the text that is being read, in UTF-16 units. */
  constructor(
    readonly expected: string,
    readonly found: string,
    readonly at = -1,
  ) {
    super('BadArgument', `expected ${expected}, but found ${found}`);
  }

  /** Only by its class: `Fault` would take any fault for one of these. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return Object.prototype.isPrototypeOf.call(JsonFailure.prototype, value as object);
  }
}

export function within(error: unknown, step: string | number | undefined): unknown {
  if (error instanceof JsonFailure && step !== undefined) error.steps.push(step);
  return error;
}

/** What one of the library's conversions gives, or `undefined` if it refuses its argument. */
export function attempt<From, To>(convert: (value: From) => To, value: From): To | undefined {
  try {
    return convert(value);
  } catch (error) {
    if (error instanceof Fault && error.kind === 'BadArgument') return undefined;
    throw error;
  }
}

export function shortened(text: string): string {
  return text.length > 40 ? `${text.slice(0, 40).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** As in `orders[2].total` and `headers["content-type"]`. */
function pathOf({ steps }: JsonFailure): string {
  return steps.reduceRight<string>((path, step) => {
    if (typeof step === 'string' && /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(step))
      return path ? `${path}.${step}` : step;
    return `${path}[${JSON.stringify(step)}]`;
  }, '');
}

/** Both count from 1, and the column counts characters. */
export function lineAndColumn(text: string, at: number): [line: number, column: number] {
  let [line, column] = [1, 1];
  for (let index = 0; index < at; index++) {
    const point = text.codePointAt(index)!;
    if (point > 0xffff) index++;
    if (point === 0x0a) line++;
    column = point === 0x0a ? 1 : column + 1;
  }
  return [line, column];
}

/** The library's `JsonError`. */
export type ErrorClass = new (path: string, expected: string, found: string, line: number, column: number) => object;

/** What to throw at the program for an error. One that a default value or a method of the program has thrown stays as it is. */
export function reported(error: unknown, text: string, JsonError: ErrorClass, place: string): unknown {
  if (!(error instanceof JsonFailure)) return error;
  const [line, column] = error.at < 0 ? [0, 0] : lineAndColumn(text, error.at);
  return errorFor(new JsonError(pathOf(error), error.expected, error.found, line, column), place);
}

/** Stands for the reader or writer in the shared version of a template, which does not know its type. */
export function unknownJsonType(name: string, place: string): never {
  throw new Fault(
    'BadArgument',
    `the JSON form of \`${name}\` is not known here, since this template was not copied for its type`,
    place,
  );
}
