// Random records and data are compared, ordered, hashed and shown as a model in JavaScript says, and also from a package.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { encorec, program, runSource } from '../support/cli.js';
import { concurrentSuite } from '../support/concurrent.js';
import { folderWith } from '../support/files.js';
import { build, manifest } from '../support/projects.js';
import { settings } from '../support/properties.js';

const test = concurrentSuite('content');

const DECLARATIONS = `
import Collections.Immutable (List)
import Hash.Key
record Flat(n : int, text : String, letter : Maybe[char]) : Ord[Flat]
data Value : Ord[Value]
case Leaf() : Value
case Real(x : real) : Value
case Boxed(flat : Flat) : Value
case Pair(both : (Value, bool)) : Value
case Many(items : List[Value]) : Value
fun same[t](a : t, b : t) : bool
  a == b
end
`;

/** A value has its source text, which is also how it is shown but for lists, and a key whose order is the value's. */
const value = (text, key, source = text) => ({ text, key, source });
const flats = fc
  .tuple(fc.integer({ min: 0, max: 1 }), fc.constantFrom('', 'a', '"\n'), fc.option(fc.constant('c')))
  .map(([n, text, letter]) =>
    value(`Flat(n = ${n}, text = ${JSON.stringify(text)}, letter = ${letter ? "Just('c')" : 'Nothing'})`, [
      n,
      text,
      letter ?? '',
    ]),
  );
const { values } = fc.letrec((tie) => ({
  values: fc.oneof(
    { maxDepth: 2 },
    fc.constant(value('Leaf', [0])),
    fc.constantFrom(0.5, 2.25).map((x) => value(`Real(x = ${x})`, [1, x])),
    flats.map(({ text, key }) => value(`Boxed(flat = ${text})`, [2, key])),
    fc
      .tuple(tie('values'), fc.boolean())
      .map(([{ text, key, source }, flag]) =>
        value(`Pair(both = (${text}, ${flag}))`, [3, key, flag], `Pair((${source}, ${flag}))`),
      ),
    fc
      .array(tie('values'), { maxLength: 2 })
      .map((items) =>
        value(
          `Many(items = List[${items.map(({ text }) => text).join(', ')}])`,
          [4, items.map(({ key }) => key)],
          `Many(List.of[Value](${items.map(({ source }) => source).join(', ')}))`,
        ),
      ),
  ),
}));

function order(a, b) {
  if (!Array.isArray(a)) return a < b ? -1 : Number(a > b);
  const at = a.findIndex((part, index) => index < b.length && order(part, b[index]) !== 0);
  return at < 0 ? Math.sign(a.length - b.length) : order(a[at], b[at]);
}

test('==, compare, hash keys and text agree with a model', async () => {
  const groups = [flats, values].map((each) => fc.sample(each, settings(30)));
  const statements = groups.map(
    (group, index) => `
      val make${index} = fun () => [${group.map(({ source }) => source).join(',\n')}]
      for a <- make${index}() do
        println(f"{a}")
        for b <- make${index}() do
          val hashes = hash_key(a, 1) == hash_key(b, 1)
          println(f"{a == b} {same(a, b)} {same_key(a, b) && hashes} {a.compare(b)}")
        end
      end`,
  );
  const { stdout, stderr } = await runSource(program(statements.join('\n'), DECLARATIONS));
  const expected = groups.flatMap((group) =>
    group.flatMap((a) => [
      a.text,
      ...group.map((b) => order(a.key, b.key)).map((sign) => `${`${sign === 0} `.repeat(3)}${sign}`),
    ]),
  );
  assert.is(stderr, '');
  assert.fixture(stdout, `${expected.join('\n')}\n`);
});

test('a package’s records keep their defaults, methods and content through its interface file', async () => {
  const folder = folderWith({
    'seats/package.json': manifest('seats', { encore: { entry: 'Seats.enc' } }),
    'seats/Seats.enc': `module Seats(Seat, Box, describe)
record Seat(row : int, letter : char = 'A') : Ord[Seat] + Show
record Box[t](value : t)
  def emptied() : Box[unit]
    Box(())
  end
end
record Hidden(n : int)
fun describe[t](value : t) : String
  f"{Box(value)} {Hidden(1)}"
end
`,
    'main.enc': program(
      `val seat = S.Seat(4).copy(letter = 'B')
       match S.Box(seat) with
         case S.Box(S.Seat(row, _)) => println("{} {} {}", row, seat == S.Seat(4, 'B'), seat.compare(S.Seat(5)))
       end
       println("{} {} {}", seat, S.Box(1).emptied(), S.describe(Just('c')))`,
      'import qualified "seats" as S\n',
    ),
  });
  await build(join(folder, 'seats'));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(join(folder, 'seats'), join(folder, 'node_modules', 'seats'), 'junction');
  const { stdout, stderr } = await encorec(['run', 'main.enc'], { cwd: folder });
  assert.is(stderr, '');
  assert.is(stdout, "4 true -1\nSeat(row = 4, letter = 'B') Box(value = ()) Box(value = Just('c')) Hidden(n = 1)\n");
});

test.run();
