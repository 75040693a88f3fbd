// Bytes, dates, text and paths against JavaScript's own.
import { isUtf8 } from 'node:buffer';
import { deepStrictEqual as same, ok, throws } from 'node:assert/strict';
import { join, resolve } from 'node:path';
import { load } from 'encorec';
import fc from 'fast-check';
import { suite } from 'uvu';
import { settings } from '../support/properties.js';

const test = suite('bytes, dates, text and paths');
let encore;

test.before(async () => {
  encore = await load(join(import.meta.dirname, 'Scripts.enc'), { int: 'bigint' });
});

function holds(name, arbitraries, check, runs = 150) {
  test(name, () =>
    fc.assert(
      fc.property(...arbitraries, (...values) => void check(...values)),
      settings(runs),
    ),
  );
}

const plain = (bytes) => new Uint8Array(bytes);
const bytes = fc.uint8Array({ maxLength: 150, size: 'max' });
const among = (items, maxLength) => fc.array(fc.constantFrom(...items), { maxLength, size: 'max' });
const within = (min, max) => fc.integer({ min, max });

holds('bytes are encoded and decoded as Buffer does it', [bytes, fc.string({ unit: 'binary' })], (data, text) => {
  const formats = ['hex', 'base64', 'base64url'];
  const expected = [...formats, 'utf8'].map((format) => Buffer.from(data).toString(format));
  same(encore.encodings(data), expected);
  formats.forEach((format, at) => same(encore.decode(format, expected[at]), plain(data)));
  same(encore.decode('hex', expected[0].toUpperCase()), plain(data));
  same(encore.decode('utf8', `\ufeff${text}`), plain(Buffer.from(`\ufeff${text}`)));
  same(encore.text_of(Buffer.from(`\ufeff\ufffd${text}`)), `\ufeff\ufffd${text}`);
});

const edges = [0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xe0, 0xe1, 0xed, 0xf0, 0xf4, 0xf5];
holds(
  'malformed UTF-8 is refused after its longest valid start',
  [among(edges, 5)],
  (items) => {
    const data = Buffer.from(items);
    const valid = items.map((_, at) => at).findLast((at) => isUtf8(data.subarray(0, at)));
    if (isUtf8(data)) same(encore.text_of(data), data.toString());
    else throws(() => encore.text_of(data), { name: 'BadArgument', message: new RegExp(`at position ${valid} `) });
  },
  600,
);

holds(
  'base 64 is accepted where `atob` accepts it',
  [among([...'QUz+/= \n!'], 9)],
  (letters) => {
    const text = letters.join('');
    const outcome = (decode) => {
      try {
        return decode();
      } catch (error) {
        return error.name === 'BadArgument' || error.name === 'InvalidCharacterError' ? 'refused' : error;
      }
    };
    const isPadded = /^(\S{4})*(\S\S==|\S{3}=)$/.test(text.replace(/\s/g, '')) && !/=\s*[^=\s]|(=\s*){3}/.test(text);
    const expected =
      text.includes('=') && !isPadded ? 'refused' : outcome(() => plain(Buffer.from(atob(text), 'latin1')));
    same(
      outcome(() => encore.decode('base64', text)),
      expected,
    );
  },
  600,
);

test('bad bytes and bad text are refused with their place', () => {
  throws(() => encore.decode('hex', '00f😀'), /not hexadecimal: unexpected "😀" at position 3$/);
  throws(() => encore.decode('hex', '00f'), /the digit at position 2 is only half a byte$/);
  throws(() => encore.decode('base64', 'aGk=aGk='), /not base 64: unexpected "a" at position 4$/);
  throws(() => encore.decode('base64', 'aGkha'), /ends too early, at position 5$/);
  throws(() => encore.bytes_of([0, 256]), /a byte is from 0 to 255, but item 1 is 256$/);
  throws(() => encore.numbers(128, 0, 0, 1, true), /128 does not fit in 1 byte, signed$/);
  throws(() => encore.numbers(0, 65_536, 0, 2, true), /65536 does not fit in 2 bytes, unsigned$/);
  throws(() => encore.numbers(0, 0, 0, 9, true), /from 1 to 8 bytes wide, not 9$/);
  throws(() => encore.int_at(Buffer.alloc(5), 2, 4), /4 bytes from index 2 are out of bounds for length 5$/);
});

holds(
  'bytes are searched and compared as by Buffer',
  [among([1, 2], 200), among([1, 2], 8), fc.nat(9)],
  (a, b, start) => {
    const [data, part, from] = [Buffer.from(a), Buffer.from(b), Math.min(start, a.length)];
    const [text, wanted] = [data.toString(), part.toString()];
    same(encore.search(data, part, from), [
      BigInt(data.indexOf(part, from)),
      BigInt(data.lastIndexOf(part)),
      text.startsWith(wanted),
      text.endsWith(wanted),
      BigInt(data.compare(part)),
      data.equals(part),
      text.split(wanted).map((piece) => plain(Buffer.from(piece))),
      plain(data),
    ]);
  },
);

holds('bytes are sliced as a Uint8Array is', [bytes, within(-160, 160), within(-160, 160)], (data, from, to) => {
  const slice = data.slice(from, to);
  const items = [...slice].map(BigInt);
  const sum = items.reduce((a, b) => a + b, 0n);
  same(encore.slices(data, from, to), [slice, plain([...slice, ...data.slice(from)]), items, sum]);
});

const wide = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
holds(
  'numbers are laid out as by Buffer',
  [wide, fc.double({ noNaN: true }), within(1, 8), fc.boolean()],
  (n, x, width, little) => {
    const [signed, unsigned] = [BigInt.asIntN(8 * width, n), BigInt.asUintN(8 * width, n)];
    const parts = [8, 4, 8].map((size) => Buffer.alloc(size));
    parts[0].writeBigInt64LE(n);
    parts[1].writeFloatLE(x);
    parts[2].writeDoubleLE(x);
    const [integer, ...reals] = [parts[0].subarray(0, width), parts[1], parts[2]].map((part) =>
      little ? part : part.reverse(),
    );
    const expected = plain(Buffer.concat([integer, integer, ...reals]));
    same(encore.numbers(signed, unsigned, x, width, little), [expected, signed, unsigned, Math.fround(x), x]);
  },
);

const DAY = 86_400_000;
const times = fc.oneof(within(-8.6e15, 8.6e15), within(-7e13, 5e12));

holds('instants have the fields and the text that a Date has', [times, within(-1439, 1439)], (time, minutes) => {
  const [text, fields, weekday, day, returns] = encore.calendar(time, minutes);
  const local = new Date(time + minutes * 60_000);
  const parts = ['FullYear', 'Month', 'Date', 'Hours', 'Minutes', 'Seconds', 'Milliseconds'];
  same(
    Object.values(fields).map(Number),
    parts.map((part) => local[`getUTC${part}`]() + Number(part === 'Month')),
  );
  same(
    [Number(weekday), Number(day), returns],
    [local.getUTCDay() || 7, (local - new Date(local).setUTCMonth(0, 1)) / DAY + 1, true],
  );
  same([Date.parse(text), encore.parse_instant(text)], [time, new Date(time)]);
  same(encore.calendar(time, 0)[0], new Date(time).toISOString());
});

holds('instants are subtracted and ordered as numbers are', [within(-4e15, 4e15), within(-4e15, 4e15)], (a, b) => {
  const [days, order] = [BigInt(Math.abs(a - b)) / BigInt(DAY), BigInt(Math.sign(a - b))];
  same(encore.arithmetic(new Date(a), new Date(b)), [days, new Date(b), new Date(a), order, a < b, a > b]);
});

holds('a duration is read back from its text', [wide], (n) => same(encore.parse_duration(encore.show_duration(n)), n));

test('ISO 8601 is read in its other forms, and refused with the place', () => {
  const instants = {
    '2024-02-29': '2024-02-29T00:00:00.000Z',
    '20240229T130509-0130': '2024-02-29T14:35:09.000Z',
    '0050-01-01 13:05+01': '0050-01-01T12:05:00.000Z',
    '2024-12-31T24:00:00z': '2025-01-01T00:00:00.000Z',
    '2024-02-29T13:05:09,123999Z': '2024-02-29T13:05:09.123Z',
  };
  for (const [text, expected] of Object.entries(instants)) same(encore.parse_instant(text).toISOString(), expected);
  throws(() => encore.parse_instant('2023-02-29'), /the day must be from 1 to 28, but it is 29 \(position 8\)$/);
  throws(
    () => encore.parse_instant('2023-02-01T10:00'),
    /expected `Z` or an offset such as `\+01:00` \(position 16\)$/,
  );
  throws(() => encore.parse_instant('2023-02-01T10:00Z!'), /expected the end \(position 17\)$/);
  throws(() => encore.parse_instant('+275760-09-13T00:00:00.001Z'), /outside the years/);
  throws(() => encore.calendar(2n ** 62n, 0), /outside the calendar/);
  same(['P1W2DT3H4M5.5S', '-PT1.5M', 'PT0S'].map(encore.parse_duration), [788_645_500n, -90_000n, 0n]);
  same(
    [93_600_500, -60_000, 0].map((n) => encore.show_duration(n)),
    ['PT26H0.5S', '-PT1M', 'PT0S'],
  );
  throws(() => encore.parse_duration('P1M'), /years and months have no fixed length \(position 2\)$/);
  for (const text of ['', 'P', 'PT', 'P1DT', 'PT1S2M', 'PT1.5H1M', 'PT9999999999999999999H'])
    throws(() => encore.parse_duration(text), /is not an ISO 8601 duration/);
  const later = (count) =>
    Object.values(encore.months_later({ year: 2024, month: 1, day: 31 }, count))
      .slice(0, 3)
      .join('-');
  same([1, 13, -1, -2].map(later), ['2024-2-29', '2025-2-28', '2023-12-31', '2023-11-30']);
  throws(
    () => encore.months_later({ year: 2024, month: 13, day: 1 }, 0),
    /the month must be from 1 to 12, but it is 13$/,
  );
  ok(Math.abs(encore.now() - Date.now()) < 60_000);
});

// JavaScript counts UTF-16 units, so it is given one unit in place of the character that has two.
const astral = (text) => text.replaceAll('x', '😀');
const words = (maxLength) => among([...'ax '], maxLength).map((letters) => letters.join(''));

holds(
  'text is padded, sliced and trimmed as in JavaScript',
  [words(8), words(2), within(-9, 12), within(-9, 9)],
  (text, part, a, b) => {
    const expected = [
      text.padStart(a, part),
      text.padEnd(a, part),
      text.slice(a, b),
      text.repeat(2),
      [...text].reverse().join(''),
      text.trimStart(),
      text.trimEnd(),
      text.replace(new RegExp(`^${part}`), ''),
      text.replace(new RegExp(`${part}$`), ''),
      part ? text.replace(part, '$$&') : text,
    ];
    same(encore.texts(astral(text), astral(part), a, b), [expected.map(astral), BigInt(text.lastIndexOf(part))]);
  },
);

test('text is split into lines and words, and too long a result is refused', () => {
  same(encore.pieces(' a b\r\n\nc\n'), [
    [' a b', '', 'c'],
    ['a', 'b', 'c'],
  ]);
  same(encore.pieces(''), [[], []]);
  throws(() => encore.texts('a', 'b', 2n ** 62n, 0), { name: 'BadArgument', message: /longer than a string can be/ });
});

const piece = fc.constantFrom('', 'a', 'bc', '😀d', '\ud83d', '\ude00', 'e😀'.repeat(500));
holds(
  'a growing string has the length and the characters of its code points',
  [fc.array(fc.tuple(fc.boolean(), piece, fc.nat()), { maxLength: 25, size: 'max' })],
  (steps) => {
    const start = `\ude00${'z'.repeat(1020)}\ud83d`;
    let text = start;
    const expected = steps.map(([isAtFront, added, at]) => {
      const points = [...(text = isAtFront ? added + text : text + added)];
      return [BigInt(points.length), points[at % points.length]];
    });
    same(encore.grow(start, steps), expected);
  },
  60,
);

test('measuring a string while it grows is not quadratic', () => {
  const before = process.cpuUsage();
  for (const each of ['x', '😀']) same(encore.grow_to(200_000, each), 199_999n);
  // Copying the string at each step takes over a hundred times as long as these do.
  ok(process.cpuUsage(before).user < 5e6);
});

holds(
  'items are copied as by `copyWithin`',
  [fc.nat(8), within(-1, 8), within(-1, 4), within(2, 9)],
  (length, at, from, to) => {
    const items = Array.from({ length }, (_, index) => BigInt(index));
    if (from < 0 || from > to || to > length || at < 0 || at + to - from > length)
      return throws(() => encore.copied(items, at, from, to), /there is no slice from/);
    const other = items.map(() => -1n).toSpliced(at, to - from, ...items.slice(from, to));
    same(encore.copied(items, at, from, to), [items.slice().copyWithin(at, from, to), other]);
  },
);

test('paths are taken apart and put together', () => {
  const [c, changed, whole, relative] = ['a/c', 'a/b.tar.md', 'a/b.tar.gz', '../a/b.tar.gz'].map((path) => join(path));
  same(encore.paths('./a//b.tar.gz').toSpliced(1, 1), [
    c,
    'b.tar.gz',
    'b.tar',
    '.gz',
    changed,
    whole,
    relative,
    resolve(whole),
  ]);
  same(encore.paths('x'), ['c', '.', 'x', 'x', '', 'x.md', 'x', '.', resolve('x')]);
});

test.run();
