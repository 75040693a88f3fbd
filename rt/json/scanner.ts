/** The tokens of JSON (RFC 8259). Positions are in UTF-16 units. */
import { JsonFailure, Limit, lineAndColumn, shortened } from './failure.ts';
import { Unit } from './units.ts';

/** Reading past the end would give NaN, after which V8 no longer inlines `charCodeAt` at that place in the code. */
function unitAt(text: string, at: number): Unit {
  return at < text.length ? text.charCodeAt(at) : Unit.End;
}

export function isDigit(unit: Unit): boolean {
  return unit >= Unit.Zero && unit <= Unit.Nine;
}

function endOfDigits(text: string, start: number): number {
  let at = start;
  while (isDigit(unitAt(text, at))) at++;
  return at;
}

/** The end of the longest number that starts here, or -1 if none does. */
export function scanJsonNumber(text: string, start: number): number {
  let at = unitAt(text, start) === Unit.Minus ? start + 1 : start;
  const first = unitAt(text, at);
  if (!isDigit(first)) return -1;
  at = first === Unit.Zero ? at + 1 : endOfDigits(text, at + 1);
  if (unitAt(text, at) === Unit.Dot && isDigit(unitAt(text, at + 1))) at = endOfDigits(text, at + 2);
  if ((unitAt(text, at) | Unit.LowerCase) !== (Unit.E as number)) return at;
  const sign = unitAt(text, at + 1);
  const exponent = sign === Unit.Plus || sign === Unit.Minus ? at + 2 : at + 1;
  return isDigit(unitAt(text, exponent)) ? endOfDigits(text, exponent) : at;
}

function characterAt(text: string, at: number): string {
  return at < text.length ? JSON.stringify(String.fromCodePoint(text.codePointAt(at)!)) : 'the end of the text';
}

/** As in `"x" at line 2, column 5`. */
export function describeJsonPlace(text: string, at: number): string {
  const [line, column] = lineAndColumn(text, Math.min(at, text.length));
  return `${characterAt(text, at)} at line ${line}, column ${column}`;
}

/** A container is remembered if skipping it again would look at more units than this. */
const WORTH_REMEMBERING = 256;

/** A position in a text. Each method skips white space first. std/JSON/Parser.enc calls some of them by name. */
export class Scanner {
  /** What should have stood at the position, once there has been a mistake of syntax. */
  expected = '';
  /** The ends of large containers that were skipped in looking ahead, which keeps nested looks from taking quadratic time. */
  private ends: Map<number, number> | undefined = undefined;
  /** How many of the units skipped so far are inside such containers. */
  private remembered = 0;

  constructor(
    readonly text: string,
    public at: number,
    public depth: number,
  ) {}

  fail(expected: string): never {
    this.expected = expected;
    throw new JsonFailure(expected, characterAt(this.text, this.at), this.at);
  }

  /** Refuses the value at `start`, which is not what the type needs. */
  refuse(expected: string, start = this.at): never {
    this.at = start;
    const first = this.peek();
    const at = this.at;
    if (first === Unit.OpenArray || first === Unit.OpenObject)
      throw new JsonFailure(expected, first === Unit.OpenArray ? 'an array' : 'an object', at);
    this.skip();
    throw new JsonFailure(expected, shortened(this.text.slice(at, this.at)), at);
  }

  peek(): Unit {
    const { text } = this;
    for (let { at } = this; ; at++) {
      const unit = unitAt(text, at);
      if (
        unit > Unit.Space ||
        (unit !== Unit.Space && unit !== Unit.Newline && unit !== Unit.Tab && unit !== Unit.Return)
      ) {
        this.at = at;
        return unit;
      }
    }
  }

  finish(): void {
    if (this.peek() !== Unit.End) this.fail('the end of the text');
  }

  /** Enters an array or an object, and tells whether it has a member. If not, it is left again. */
  open(bracket: Unit): boolean {
    const unit = this.peek();
    if (this.depth === (Limit.Depth as number)) this.fail(`at most ${Limit.Depth} levels of nesting`);
    if (unit !== bracket) this.fail(`\`${String.fromCharCode(bracket)}\``);
    this.at++;
    const isEmpty = (this.peek() as number) === bracket + Unit.ToCloser;
    if (isEmpty) this.at++;
    else this.depth++;
    return !isEmpty;
  }

  /** Tells whether another member follows. If not, the array or object is left. */
  more(closer: Unit): boolean {
    const unit = this.peek();
    if (unit === closer) this.depth--;
    else if (unit !== Unit.Comma) this.fail(`\`,\` or \`${String.fromCharCode(closer)}\``);
    this.at++;
    return unit !== closer;
  }

  /** Moves past these very characters, if they come next. */
  accept(token: string): boolean {
    this.peek();
    const { text, at } = this;
    if (at + token.length > text.length) return false;
    for (let index = 0; index < token.length; index++)
      if (text.charCodeAt(at + index) !== token.charCodeAt(index)) return false;
    this.at += token.length;
    return true;
  }

  word(word: string): void {
    if (!this.accept(word)) this.fail(`\`${word}\``);
  }

  colon(): void {
    if (this.peek() !== Unit.Colon) this.fail('`:`');
    this.at++;
  }

  key(): string {
    const key = this.string();
    this.colon();
    return key;
  }

  /** A number as it is written. */
  number(): string {
    const start = this.skipNumber();
    return this.text.slice(start, this.at);
  }

  /** Gives where the number starts. */
  skipNumber(): number {
    this.peek();
    const { at } = this;
    const end = scanJsonNumber(this.text, at);
    if (end < 0) this.fail('a number');
    this.at = end;
    return at;
  }

  string(): string {
    if (this.peek() !== Unit.Quote) this.fail('a string');
    const { text, at } = this;
    return this.skipString() ? (JSON.parse(text.slice(at, this.at)) as string) : text.slice(at + 1, this.at - 1);
  }

  /** Starts at the opening quote, and tells whether the string has an escape. */
  private skipString(): boolean {
    const { text } = this;
    let hasEscape = false;
    for (let at = this.at + 1; ; at++) {
      const unit = unitAt(text, at);
      if (unit === Unit.Quote) {
        this.at = at + 1;
        return hasEscape;
      }
      if (unit === Unit.Backslash) {
        hasEscape = true;
        at = this.lastOfEscape(at);
      } else if (unit < Unit.Space) {
        this.at = at;
        this.fail('the rest of the string');
      }
    }
  }

  private lastOfEscape(at: number): number {
    const { text } = this;
    const unit = unitAt(text, at + 1);
    if (unit === Unit.Quote || unit === Unit.N || unit === Unit.Backslash) return at + 1;
    if (unit === Unit.U && /^[\da-f]{4}$/i.test(text.slice(at + 2, at + 6))) return at + 5;
    if (unit !== Unit.End && '/bfrt'.includes(text[at + 1]!)) return at + 1;
    this.at = at;
    return this.fail('a valid escape');
  }

  /** Checks a value and moves past it. `willReturn` says that the text will be read again. */
  skip(willReturn = false): void {
    const first = this.peek();
    if (first === Unit.Quote) this.skipString();
    else if (first === Unit.OpenArray || first === Unit.OpenObject) this.skipContainer(first, willReturn);
    else if (first === Unit.Minus || isDigit(first)) this.skipNumber();
    else if (first === Unit.T) this.word('true');
    else if (first === Unit.F) this.word('false');
    else if (first === Unit.N) this.word('null');
    else this.fail('a value');
  }

  private skipContainer(bracket: Unit, willReturn: boolean): void {
    const { at: start, remembered } = this;
    const end = this.ends?.get(start);
    if (end !== undefined) this.at = end;
    else {
      for (let more = this.open(bracket); more; more = this.more(bracket + Unit.ToCloser)) {
        if (bracket === Unit.OpenObject) this.key();
        this.skip(willReturn);
      }
      if (!willReturn || this.at - start - (this.remembered - remembered) <= WORTH_REMEMBERING) return;
      (this.ends ??= new Map()).set(start, this.at);
    }
    this.remembered = remembered + this.at - start;
  }
}

export function jsonScanner(text: string, at: number, depth: number): Scanner {
  return new Scanner(text, at, depth);
}
