/**
 * Instants and durations, as milliseconds, in the Gregorian calendar and ISO 8601. The calendar is `Date`'s. Its parser is not
 * used, since it takes 30 February, guesses at other formats, and reads a time without an offset in the machine's zone.
 */
import { badArgument } from '../faults.ts';
import { type Int, normalise } from '../values/integers.ts';

/** A hundred million days, which is as far from 1970 as a `Date` goes. */
const MAX_INSTANT = 8.64e15;

const enum Ms {
  Second = 1000,
  Minute = 60_000,
  Hour = 3_600_000,
  Day = 86_400_000,
}

type Fields<N = Int> = [year: N, month: N, day: N, hour: N, minute: N, second: N, millisecond: N];
type Fail = (problem: string, field: number) => never;

function dateAt(instant: Int): Date {
  if (instant > MAX_INSTANT || instant < -MAX_INSTANT)
    badArgument(`${instant} ms from 1970 is outside the calendar, which has the years from -271821 to 275760`);
  return new Date(instant as number);
}

export function calendarFields(instant: Int): Fields {
  const date = dateAt(instant);
  const day = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()] as const;
  return [...day, date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds(), date.getUTCMilliseconds()];
}

function daysIn(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 ? 28 + Number(isLeap) : [4, 6, 9, 11].includes(month) ? 30 : 31;
}

function timeOf(fields: Fields, offset: number, fail: Fail): number {
  const [year, month, day, hour, minute, second, millisecond] = fields.map(Number) as Fields<number>;
  const limits = [
    ['month', 1, 12],
    ['day', 1, daysIn(year, month)],
    ['hour', 0, 23],
    ['minute', 0, 59],
    ['second', 0, 59],
    ['millisecond', 0, 999],
  ] as const;
  limits.forEach(([name, low, high], at) => {
    const value = fields[at + 1]!;
    if (value < low || value > high) fail(`the ${name} must be from ${low} to ${high}, but it is ${value}`, at + 1);
  });
  // The calendar repeats every 400 years. This keeps clear of the ends of `Date`, and of its reading of the years 0 to 99.
  const cycles = Math.floor(year / 400) - 5;
  const time = Date.UTC(year - 400 * cycles, month - 1, day, hour, minute, second, millisecond) - offset;
  const instant = time + cycles * 146_097 * Ms.Day;
  return Math.abs(instant) <= MAX_INSTANT ? instant : fail('it is outside the years from -271821 to 275760', 0);
}

export function instantOfFields(...fields: Fields): number {
  return timeOf(fields, 0, (problem) => badArgument(`there is no such time: ${problem}`));
}

export function formatInstant(instant: Int, offset: Int): string {
  if (offset <= -Ms.Day || offset >= Number(Ms.Day) || Number(offset) % Ms.Minute !== 0)
    badArgument(`an offset is a whole number of minutes below 24 hours, but this is ${formatDuration(offset)}`);
  const text = dateAt(dateAt(instant).getTime() + Number(offset)).toISOString();
  if (offset === 0) return text;
  return `${text.slice(0, -1)}${offset < 0 ? '-' : '+'}${new Date(Math.abs(Number(offset))).toISOString().slice(11, 16)}`;
}

class Scanner {
  at = 0;

  constructor(
    private readonly text: string,
    private readonly what: string,
  ) {}

  /** @param pattern A sticky expression. */
  accept(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  expect(pattern: RegExp, wanted: string): string {
    return this.accept(pattern) ?? this.fail(`expected ${wanted}`);
  }

  fail(problem: string, at = this.at): never {
    const shown = JSON.stringify(this.text.length > 60 ? `${this.text.slice(0, 60)}…` : this.text);
    return badArgument(`${shown} is not an ISO 8601 ${this.what}: ${problem} (position ${at})`);
  }
}

/** Digits past the third are dropped. */
function fractionIn(scanner: Scanner): number {
  return scanner.accept(/[.,]/y) ? Number(scanner.expect(/\d+/y, 'a digit').slice(0, 3).padEnd(3, '0')) : 0;
}

function offsetIn(scanner: Scanner): number {
  if (scanner.accept(/z/iy)) return 0;
  const sign = scanner.expect(/[+-]/y, '`Z` or an offset such as `+01:00`');
  const hours = Number(scanner.expect(/[01]\d|2[0-3]/y, 'hours from 00 to 23'));
  const hasMinutes = scanner.accept(/:|(?=\d)/y) !== undefined;
  const minutes = hasMinutes ? Number(scanner.expect(/[0-5]\d/y, 'minutes from 00 to 59')) : 0;
  return (sign === '-' ? -1 : 1) * (hours * Ms.Hour + minutes * Ms.Minute);
}

export function parseInstant(text: string): number {
  const scanner = new Scanner(text, 'instant');
  const fields: Fields = [
    Number(scanner.expect(/\d{4}|(?!-0{6})[+-]\d{6}/y, 'a year of four digits')),
    1,
    1,
    0,
    0,
    0,
    0,
  ];
  const starts = [0];
  const read = (name: string): void => {
    fields[starts.push(scanner.at) - 1] = Number(scanner.expect(/\d\d/y, `two digits for the ${name}`));
  };
  // The basic format has no separators.
  const isBasic = scanner.accept(/(?=\d)/y) !== undefined;
  for (const name of ['month', 'day']) {
    if (!isBasic) scanner.expect(/-/y, '`-`');
    read(name);
  }
  let offset = 0;
  if (scanner.at < text.length) {
    scanner.expect(/[t ]/iy, '`T` or the end');
    read('hour');
    if (!isBasic) scanner.expect(/:/y, '`:`');
    read('minute');
    if (scanner.accept(isBasic ? /(?=\d)/y : /:/y) !== undefined) {
      read('second');
      fields[6] = fractionIn(scanner);
    }
    offset = offsetIn(scanner);
    scanner.expect(/$/y, 'the end');
  }
  const isEndOfDay = fields.slice(3).join() === '24,0,0,0';
  if (isEndOfDay) [fields[3], offset] = [0, offset - Ms.Day];
  return timeOf(fields, offset, (problem, field) => scanner.fail(problem, starts[field]));
}

/** In hours, minutes and seconds, since a day of the calendar need not have 24 hours. */
export function formatDuration(duration: Int): string {
  const length = duration < 0 ? -BigInt(duration) : BigInt(duration);
  const [hours, rest] = [length / BigInt(Ms.Hour), Number(length % BigInt(Ms.Hour))];
  const [minutes, seconds] = [Math.floor(rest / Ms.Minute), (rest % Ms.Minute) / Ms.Second];
  const parts = `${hours ? `${hours}H` : ''}${minutes ? `${minutes}M` : ''}${seconds ? `${seconds}S` : ''}`;
  return `${duration < 0 ? '-' : ''}PT${parts || '0S'}`;
}

const DATE_UNITS = { W: 604_800_000, D: Ms.Day };
const TIME_UNITS = { H: Ms.Hour, M: Ms.Minute, S: Ms.Second };

/** Adds up the numbers that come next, whose units must be in the order of the table. */
function sumIn(scanner: Scanner, units: Readonly<Record<string, number>>): bigint {
  let [sum, left] = [0n, Object.keys(units)];
  for (let whole; left.length > 0 && (whole = scanner.accept(/\d{1,20}/y));) {
    const fraction = scanner.accept(/[.,]/y) ? scanner.expect(/\d+/y, 'a digit').slice(0, 12) : '';
    if (units === DATE_UNITS && scanner.accept(/(?=[ym])/iy) !== undefined)
      scanner.fail('years and months have no fixed length');
    const wanted = left.map((each) => `\`${each}\``).join(' or ');
    const unit = scanner.expect(new RegExp(left.join('|'), 'iy'), wanted).toUpperCase();
    sum += (BigInt(whole + fraction) * BigInt(units[unit]!)) / 10n ** BigInt(fraction.length);
    left = left.slice(left.indexOf(unit) + 1);
    if (fraction) scanner.expect(/$/y, 'the end, after a number with a fraction');
  }
  return sum;
}

export function parseDuration(text: string): Int {
  const scanner = new Scanner(text, 'duration');
  const sign = scanner.accept(/[+-]/y) === '-' ? -1n : 1n;
  scanner.expect(/p/iy, '`P`');
  scanner.expect(/(?=[\dt])/iy, 'a number or `T`');
  let length = sumIn(scanner, DATE_UNITS);
  if (scanner.accept(/t/iy)) {
    scanner.expect(/(?=\d)/y, 'a number');
    length += sumIn(scanner, TIME_UNITS);
  }
  scanner.expect(/$/y, 'the end');
  length *= sign;
  return BigInt.asIntN(64, length) === length ? normalise(length) : scanner.fail('it is too long for an int', 0);
}
