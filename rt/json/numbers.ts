/** The readers of numbers. */
import { type Int, normalise } from '../values/integers.ts';
import { isDigit, type Scanner } from './scanner.ts';
import { Unit } from './units.ts';

/** A number of so many digits is below 2^53. */
const SAFE_DIGITS = 15;

function skipNumber(input: Scanner, expected: string): number {
  const first = input.peek();
  if (first !== Unit.Minus && !isDigit(first)) input.refuse(expected);
  return input.skipNumber();
}

/** The value of a short number without an exponent, or else NaN. Digits and scale are exact, so the division rounds rightly. */
function shortDecimal(text: string, start: number, end: number): number {
  if (end - start > SAFE_DIGITS) return NaN;
  const isNegative = (text.charCodeAt(start) as Unit) === Unit.Minus;
  let digits = 0;
  let scale = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    const unit: Unit = text.charCodeAt(at);
    if (unit === Unit.Dot) scale = 1;
    else if (!isDigit(unit)) return NaN;
    else {
      digits = digits * 10 + (unit - Unit.Zero);
      scale *= 10;
    }
  }
  const size = scale === 0 ? digits : digits / scale;
  return isNegative ? -size : size;
}

export function readJsonReal(input: Scanner): number {
  const start = skipNumber(input, 'a number');
  const short = shortDecimal(input.text, start, input.at);
  const value = Number.isNaN(short) ? Number(input.text.slice(start, input.at)) : short;
  return Number.isFinite(value) ? value : input.refuse('a number that fits in a `real`', start);
}

/** The integer that a number such as `1.5e3` is exactly, if any. One of more than 21 digits is cut to those, which is too large still. */
function exactInteger(written: string): bigint | undefined {
  const [mantissa, exponent = '0'] = written.replace('-', (sign, at) => (at === 0 ? '' : sign)).split(/e/i) as [
    string,
    string?,
  ];
  const [whole, fraction = ''] = mantissa.split('.') as [string, string?];
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first < 0) return 0n;
  const length = whole.length + Number(exponent) - first;
  if (length <= 0 || /[1-9]/.test(digits.slice(first + length))) return undefined;
  const kept = Math.min(length, 21);
  const size = BigInt(digits.slice(first, first + kept).padEnd(kept, '0'));
  return written.startsWith('-') ? -size : size;
}

function inRange(input: Scanner, start: number, value: bigint | undefined, isSigned: boolean): Int {
  const [least, most] = isSigned ? [-(2n ** 63n), 2n ** 63n - 1n] : [0n, 2n ** 64n - 1n];
  if (value === undefined) return input.refuse('an integer', start);
  return value >= least && value <= most
    ? normalise(value)
    : input.refuse(`an integer from ${least} to ${most}`, start);
}

function readInteger(input: Scanner, isSigned: boolean): Int {
  const start = skipNumber(input, 'an integer');
  const short = shortDecimal(input.text, start, input.at);
  // `| 0` gives engines their small form of an integer, and turns -0 into 0.
  if (Number.isInteger(short) && (isSigned || short >= 0)) return (short | 0) === short ? short | 0 : short;
  return inRange(input, start, exactInteger(input.text.slice(start, input.at)), isSigned);
}

export const readJsonInt = (input: Scanner): Int => readInteger(input, true);
export const readJsonUint = (input: Scanner): Int => readInteger(input, false);

/** The integer that an object's key, which starts at `start`, spells in the way that it would be written. */
export function integerKey(input: Scanner, start: number, key: string, isSigned: boolean): Int {
  if (!/^(?:0|-?[1-9]\d*)$/.test(key)) input.refuse('an integer as the key', start);
  const short = shortDecimal(key, 0, key.length);
  return short >= 0 ? short : inRange(input, start, exactInteger(key), isSigned);
}
